#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
# runs: icount timeout=900
"""rtu-panel's API and its guards, against the module."""

import json
import socket
import time
from http.client import HTTPConnection

from rig import Bridge, apply, has, main, same, sh, test, until, write

MAP = """\
name,address,type,scale,unit,access,min,max,low,high
Voltage,holding:0,u16,0.1,V,r,,,207,253
Power limit,holding:1,u16,1,W,rw,100,5000,,
Pump,coil:0,bit,1,,rw,,,,
"""
PLANT = """
[bus line1]
port = /dev/ttyVL0
timeout = 50ms
[slave meter]
bus = line1
unit = 1
points = meter.csv
period = 250ms
"""
PASSWORD = "correct hörse"
LOCKED = "password-hash = " + sh(f"echo '{PASSWORD}' | rtu-panel --hash")
LIMIT = {"point": "meter.power_limit", "value": 200}


def panel(keys=""):
    daemon = Bridge("rtu-panel", f"{PLANT}\n[panel]\n{keys}\n")
    daemon.says("listening")
    return daemon


def call(path, body=None, method=None, source="127.0.0.1", **headers):
    connection = HTTPConnection("127.0.0.1", 8080, timeout=60, source_address=(source, 0))
    headers = {"Content-Type": "application/json",
               **{key.replace("_", "-"): value for key, value in headers.items()}}
    connection.request(method or ("GET" if body is None else "POST"), f"/api/v1/{path}",
                       json.dumps(body) if isinstance(body, dict) else body, headers)
    reply = connection.getresponse()
    text = reply.read()
    connection.close()
    return reply.status, json.loads(text) if text[:1] == b"{" else text


def voltage(*keys):
    point = call("points?match=volt&trend=1")[1]["points"][0]
    return [point[key] for key in keys]


def unlock():
    return "Bearer " + call("session", {"password": PASSWORD})[1]["token"]


def outcome(body, token):
    status, reply = call("write", body, Authorization=token)
    return status, reply.get("result")


def writes():
    return int(sh("vline writes 1"))


def reset():
    sh("vline slave 1 dead=0 exception=0; vline put 1 holding:0 2300 1000")
    time.sleep(3)


@test
def it_listens_on_loopback_only():
    panel()
    same(sh("awk '$4 == \"0A\" { print $2 }' /proc/net/tcp /proc/net/tcp6"), "0100007F:1F90")


@test
def a_value_alarms_past_its_threshold_and_is_withheld_when_stale():
    panel("trend = 12s")
    same(voltage("value", "unit", "quality", "alarm"), [230, "V", "good", "none"])
    time.sleep(1)
    sh("vline put 1 holding:0 2000")
    until(lambda: voltage("value", "alarm"), [200, "low"])
    same((call("status")[1]["alarms"], call("points?alarm=1")[1]["total"]), (1, 1))
    time.sleep(1)
    sh("vline slave 1 dead")
    until(lambda: voltage("value", "text", "quality", "alarm"), [None, None, "stale", "none"])
    time.sleep(1)
    trend = voltage("trend")[0]
    same([b for a, b in zip(trend, trend[1:]) if a != b], [230, 200, None])
    same(call("status")[1]["slaves"][0]["state"], "offline")


@test
def the_line_load_is_what_the_scan_needs():
    panel()
    bus = until(lambda: (bus := call("status")[1]["buses"][0])["load"] and bus)
    # Four times a second: requests of 8 and 8 characters, replies of 9 and 6, and four t3.5.
    assert abs(bus["load"] - 4 * 45 * 11 / 19200) < 0.015, bus
    same((bus["state"], bus["baud"], bus["format"]), ("running", 19200, "8E1"))
    assert bus["counters"]["requests"] > 20


@test
def points_come_in_pages_and_a_wrong_query_is_refused():
    panel()
    page = call("points?offset=1&limit=1")[1]
    same((page["total"], [point["label"] for point in page["points"]]), (3, ["Power limit"]))
    same(call("points?match=meter.p*")[1]["total"], 2)
    for path, status in ("points?limit=1001", 400), ("points?x", 400), ("write", 405), ("x", 404):
        same(call(path)[0], status)


@test
def it_survives_the_loss_of_its_bus_and_of_the_module():
    panel()
    sh("rtuctl bus del line1")
    until(lambda: voltage("value", "quality"), [None, "unknown"])
    until(lambda: sh("rmmod modbus_rtu || :"), "")
    same(call("status")[1]["buses"][0]["state"], "missing")
    sh("modprobe modbus_rtu")
    apply(PLANT)
    until(lambda: voltage("value"), [230])
    same(call("status")[1]["buses"][0]["state"], "running")


@test
def writes_are_off_without_a_password():
    panel()
    before = writes()
    same(call("session", {"password": ""})[0], 403)
    same(outcome(LIMIT, "Bearer "), (403, "forbidden"))
    same(writes(), before)


@test
def a_write_needs_a_token_that_is_neither_locked_nor_old():
    panel(LOCKED + "\nlock-after = 20s")
    before, first, second = writes(), unlock(), unlock()
    call("session", method="DELETE", Authorization=first)
    for token in "", "Bearer ", first, second[:-1]:
        same(outcome(LIMIT, token), (401, None))
    same(outcome(LIMIT, second), (200, "accepted"))
    time.sleep(21)
    same(outcome(LIMIT, second), (401, None))
    same((writes(), sh("vline get 1 holding:1")), (before + 1, "200"))


@test
def a_write_keeps_to_the_map_and_reports_the_devices_answer():
    daemon = panel(LOCKED)
    before, token = writes(), unlock()
    for value in 99, 5001, "lots", None, [200], 2**70:
        same(outcome({**LIMIT, "value": value}, token), (422, "invalid"))
    same(outcome({"point": "meter.voltage", "value": 1}, token), (403, "forbidden"))
    same(outcome({"point": "meter.nothing", "value": 1}, token), (422, "invalid"))
    for body, status in ("", 400), ("[]", 400), ("{" * 4000, 400), (" " * 5000, 413):
        same(call("write", body, Authorization=token)[0], status)
    same(writes(), before)
    sh("vline slave 1 exception=3")
    same(outcome(LIMIT, token), (502, "refused"))
    sh("vline slave 1 dead")
    same(outcome(LIMIT, token), (504, "unknown"))
    has(daemon.log(), "meter.power_limit = 200: unknown")


@test
def five_wrong_passwords_lock_that_address_out_for_a_minute():
    panel(LOCKED)
    same([call("session", {"password": f"guess{n}"})[0] for n in range(6)], [401] * 5 + [429])
    same(call("session", {"password": PASSWORD})[0], 429)
    same(call("session", {"password": PASSWORD}, source="127.0.0.2")[0], 200)
    time.sleep(60)
    unlock()


@test
def other_sites_names_and_addresses_are_refused():
    panel(LOCKED + "\nhosts = panel.example\nallow = 127.0.0.1")
    before, token = writes(), unlock()
    for headers, status in (({"Origin": "http://other.example"}, 403), ({"Origin": "null"}, 403),
                            ({"Origin": "http://127.0.0.1:8081"}, 403),
                            ({"Host": "other.example", "Origin": "http://other.example"}, 403),
                            ({"Content_Type": "text/plain"}, 415), ({"source": "127.0.0.2"}, 403)):
        same(call("write", LIMIT, Authorization=token, **headers)[0], status)
    same(writes(), before)
    same(call("status", Host="panel.example:8080")[0], 200)
    same(call("write", LIMIT, Authorization=token, Origin="https://panel.example")[0], 200)


@test
def a_client_that_leaves_in_mid_write_does_no_harm():
    daemon = panel(LOCKED)
    connection = HTTPConnection("127.0.0.1", 8080)
    sh("vline slave 1 dead")
    connection.request("POST", "/api/v1/write", json.dumps(LIMIT),
                       {"Content-Type": "application/json", "Authorization": unlock()})
    connection.close()
    daemon.says("= 200: unknown")
    same(call("status")[0], 200)


@test
def a_page_that_stays_open_costs_no_more_memory_with_time():
    daemon, peaks = panel(), []
    connection = HTTPConnection("127.0.0.1", 8080)
    for rounds in 20, 200:
        for path in ["/api/v1/status", "/api/v1/points?trend=1", "/metrics"] * rounds:
            connection.request("GET", path)
            connection.getresponse().read()
        peaks.append(daemon.memory_kib())
    assert peaks[1] - peaks[0] < 48, peaks


@test
def idle_and_deaf_clients_take_bounded_memory_and_are_dropped():
    daemon = panel()
    deaf = socket.create_connection(("127.0.0.1", 8080), timeout=2)
    try:
        while True:
            deaf.sendall(b"GET /panel.js HTTP/1.1\r\n\r\n" * 1000)
    except TimeoutError:
        pass
    idle = [socket.create_connection(("127.0.0.1", 8080)) for _ in range(200)]
    time.sleep(5)
    assert 100 < int(sh(f"ls /proc/{daemon.process.pid}/fd | wc -l")) < 150
    assert daemon.memory_kib() < 8192, daemon.memory_kib()
    same(idle[0].recv(1), b"")
    same(call("status")[0], 200)


write("meter.csv", MAP)
sh("vline slave 1")
apply(PLANT)
main(reset)
