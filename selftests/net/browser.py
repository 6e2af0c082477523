#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
# runs: host 6.12 timeout=1200
"""
The page in Chromium and /metrics in promtool, with rtu-panel and the module in a guest.
Screenshots are left in the build's logs/.
"""

import os
import subprocess
import time
from http.client import HTTPConnection
from pathlib import Path

from chromium import Chromium
from rig import free_port, has, main, same, sh, test, until, write

HERE = Path(__file__).resolve().parent
LOGS = Path(os.environ["RTU_BUILD"]) / "logs"
PORT = free_port()
URL = f"http://127.0.0.1:{PORT}/"
MARKUP = "<img src=x onerror=alert(1)><b>\"&amp;\\"
HEAD = "name,address,type,scale,unit,access,min,max,high,states\n"
MAPS = {
    "meter": """Voltage,holding:0,u16,0.1,V,r,,,253,
Current,holding:1,u16,0.01,A,r,,,,
Active power,holding:2,u16,0.01,kW,r,,,,
Frequency,holding:3,u16,0.01,Hz,r,,,,
Energy,holding:4,u32,0.1,kWh,r,,,,
""",
    "pump": """Speed,holding:0,u16,1,rpm,r,,,,
Speed setpoint,holding:1,u16,1,rpm,rw,300,2900,,
Motor temperature,holding:2,i16,0.1,°C,r,,,80,
Pressure,holding:3,u16,0.01,bar,r,,,,
Mode,holding:4,u16,1,,rw,,,,0=off|1=auto|2=hand
""",
    "tank": "Level,holding:0,u16,0.1,%,r,,,,\nInlet valve,coil:0,bit,1,,r,,,,0=closed|1=open\n",
    "boiler": "Flow,holding:0,i16,0.1,°C,r,,,,\nReturn,holding:1,i16,0.1,°C,r,,,,\n",
}
PLANT = f"""
[bus line1]
port = /dev/ttyVL0
timeout = 300ms
[panel]
listen = 10.0.2.15:8080
title = Pump house
trend = 12s
password-hash = {sh("echo secret | rtu-panel --hash")}
""" + "".join(f"[slave {name}]\nbus = line1\nunit = {unit}\npoints = {name}.csv\nperiod = 250ms\n"
              for unit, name in enumerate(MAPS, 1))
PROCESS = """
n=0
while n=$((n + 1)); do
    wave=$((n % 14 < 7 ? n % 14 : 14 - n % 14)) noise=$((n * n * 7 % 11))
    vline put 1 holding:0 $((2296 + noise)) $((1210 + 9 * wave)) $((830 + 6 * wave + noise)) \\
        $((4998 + noise / 3)) 7 $((23000 + n))
    vline put 2 holding:0 $((1445 + noise))
    vline put 2 holding:2 $((n < 99 ? 801 + n : 900)) $((412 + wave))
    vline put 3 holding:0 $((n < 600 ? 700 - n : 100))
    sleep 0.4
done
"""


def guest(command):
    write("next", command)
    os.rename("next", "command")
    until(lambda: not os.path.exists("command"))
    return Path("output").read_text().strip()


def start_panel():
    guest("rtu-panel -c plant.ini >/tmp/log 2>&1 & echo $! >/tmp/pid")
    until(lambda: "listening" in guest("cat /tmp/log"))


def row(name, part):
    return browser.text(f'[data-name="{name}"] {part}')


def trend_length():
    return browser.evaluate(
        "document.querySelector('path').getAttribute('d').split(/[LM]/).length - 1")


def focused():
    return browser.evaluate("(e => e.ariaLabel || e.id)(document.activeElement)")


def tab_to(name):
    until(lambda: focused() == name or browser.press("Tab"))


def write_by_keyboard(value, password=None):
    tab_to("Set pump.speed_setpoint")
    browser.press("Enter")
    same(focused(), "write-value")
    browser.type(value)
    if password:
        browser.press("Tab")
        browser.type(password)
    browser.press("Enter")
    result = until(lambda: (text := browser.text("#write-result")) != "Writing…" and text)
    browser.screenshot(LOGS / "panel-write.png")
    browser.press("Escape")
    return result


def metrics():
    connection = HTTPConnection("127.0.0.1", PORT, timeout=90)
    connection.request("GET", "/metrics")
    return connection.getresponse().read().decode()


@test
def live_values_have_units_trends_and_alarms():
    browser.resize(1340, 650)
    browser.call("Page.navigate", url=URL)
    until(lambda: row("boiler.flow", ".value"), "68.5")
    same((row("boiler.flow", ".unit"), row("pump.mode", ".value")), ("°C", "auto"))
    energy = row("meter.energy", ".value")
    until(lambda: row("meter.energy", ".value") not in (energy, "unknown"))
    until(lambda: row("pump.motor_temperature", ".alarm"), "HIGH")
    until(lambda: trend_length() > 55)
    until(lambda: row("line1", ".load b").endswith("%"))


@test
def a_dead_slave_shows_unknown_in_place_of_its_numbers():
    guest("vline slave 4 dead")
    until(lambda: (row("boiler", ".badge"), row("boiler.flow", ".value")), ("offline", "unknown"))
    until(lambda: browser.text("#summary"), "3 of 4 slaves online, 1 alarm")
    same(row("boiler", ".where"), "line1 · unit 4")
    browser.screenshot(LOGS / "panel.png")


@test
def the_keyboard_alone_makes_a_write_and_learns_its_outcome():
    has(write_by_keyboard("1500", "wrong"), "Wrong password")
    has(write_by_keyboard("3000", "secret"), "2900")
    same(guest("vline writes 2"), "0")
    same(write_by_keyboard("1500"), "The device accepted 1500.")
    same(guest("vline get 2 holding:1"), "1500")
    until(lambda: row("pump.speed_setpoint", ".value"), "1500")
    same(focused(), "Set pump.speed_setpoint")


@test
def the_filter_narrows_the_points():
    count = "document.querySelectorAll('.point').length"
    tab_to("Filter points")
    browser.type("speed")
    until(lambda: browser.evaluate(count), 2)
    browser.press("Escape")
    until(lambda: browser.evaluate(count), 14)


@test
def without_the_gateway_every_value_is_unknown():
    guest("kill $(cat /tmp/pid)")
    until(lambda: browser.text("#lost"))
    same(set(browser.evaluate("[...document.querySelectorAll('.value')].map(e => e.innerText)")),
         {"unknown"})


@test
def markup_in_a_points_name_and_unit_stays_text():
    cell = '"' + MARKUP.replace('"', '""') + '"'
    write("odd.csv", f"{HEAD}{cell},holding:0,u16,1,{cell},rw,,,,\n")
    write("plant.ini", PLANT + "[slave odd]\nbus = line1\nunit = 5\npoints = odd.csv\nperiod = 1s")
    same(guest("vline slave 5; rtuctl apply plant.ini >/dev/null 2>&1"), "")
    start_panel()
    until(lambda: row("odd", ".value"), "5000")
    same((row("odd", ".name"), row("odd", ".unit")), (MARKUP, MARKUP))
    browser.evaluate("document.querySelector('[data-name=odd] button').click()")
    has(browser.text("#write-name"), MARKUP)
    browser.press("Escape")
    same(browser.evaluate("document.querySelectorAll('img, .name *, h2 *').length"), 0)


@test
def a_phone_needs_no_sideways_scrolling():
    browser.resize(360, 780, phone=True)
    browser.call("Emulation.setEmulatedMedia",
                 features=[{"name": "prefers-color-scheme", "value": "dark"}])
    same(browser.evaluate("Math.max(...[...document.querySelectorAll('body *')]"
                          ".map(e => e.getBoundingClientRect().right))"), 360)
    until(lambda: trend_length() > 20)
    browser.screenshot(LOGS / "panel-phone.png")


@test
def the_page_loads_nothing_from_elsewhere_and_has_no_errors():
    urls = {event["request"]["url"] for event in browser.reported("Network.requestWillBeSent")}
    assert URL + "panel.js" in urls
    same([url for url in urls if not url.startswith((URL, "data:"))], [])
    same(browser.reported("Runtime.exceptionThrown"), [])
    same([event for event in browser.reported("Log.entryAdded")
          if event["entry"]["source"] in ("security", "javascript")], [])


@test
def promtool_accepts_the_metrics_and_a_stale_value_is_absent():
    text = until(lambda: 'rtu_slave_up{bus="line1",slave="pump"} 1' in (text := metrics()) and text)
    write("metrics", text)
    same(sh(f"$({HERE}/unpack prometheus usr/bin/promtool 2>/dev/null) check metrics <metrics"), "")
    has(text, 'rtu_point_value{slave="pump",point="pump.speed_setpoint",unit="rpm"} 1500\n')
    has(text, 'rtu_point_good{slave="boiler",point="boiler.flow",unit="°C"} 0\n')
    assert 'rtu_point_value{slave="boiler"' not in text


for name, rows in MAPS.items():
    write(f"{name}.csv", HEAD + rows)
write("plant.ini", PLANT)
write("process", PROCESS)
machine = subprocess.Popen([HERE.parent / "qemu/run", "--no-build", "--smp", "--timeout=1100",
                            "--share=.", f"--forward={PORT}:8080", "--", HERE / "browser-guest",
                            os.getcwd()])
browser = Chromium()
try:
    while not os.path.exists("started"):
        assert machine.poll() is None, "the guest did not start"
        time.sleep(0.1)
    same(guest("vline slave 1-4; vline put 2 holding:1 1450 0 0 1; vline put 4 holding:0 685 542\n"
               "sh process >/dev/null 2>&1 & rtuctl apply plant.ini >/dev/null"), "")
    start_panel()
    main()
finally:
    browser.close()
    write("end", "")
    same(machine.wait(), 0)
