#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
# runs: icount timeout=900
"""rtu-mqtt between the module and a real Mosquitto, watched by the Paho client."""

import hashlib
import json
import re
import select
import signal
import time
from base64 import b64encode
from datetime import datetime

import paho.mqtt.client as paho

from rig import NOBODY, Bridge, Daemon, apply, has, listens, main, same, sh, test, until, write

MAP = """\
name,address,type,scale,unit,access,min,max,high,deadband,states
voltage,holding:0,u16,0.1,V,r,,,253,1,
energy,holding:1,u64,1,Wh,r,,,,,
limit,holding:5,u16,1,W,rw,0,5000,,,
mode,holding:6,u16,1,,rw,,,,,0=off|1=auto
"a/b+# {{ 1 }}",holding:7,u16,1,,r,,,,,
pump,coil:0,bit,1,,rw,,,,,
"""
PLANT = """
[bus line1]
port = /dev/ttyVL0
baud = 115200
timeout = 50ms
[slave meter]
bus = line1
unit = 1
points = meter.csv
period = 250ms
"""
BROKER = """
user root
per_listener_settings true
listener 1883 127.0.0.1
allow_anonymous true
listener 8883 127.0.0.1
certfile broker.pem
keyfile broker.key
cafile gateway.pem
require_certificate true
password_file passwords
"""
TLS = """tls = yes
ca-file = broker.pem
cert-file = gateway.pem
key-file = gateway.key
username = gw
password-file = secret
"""
POINTS = "rtu/gw/points/meter/"


def broker():
    daemon = Daemon("mosquitto", "-c", "mosquitto.conf")
    until(lambda: listens(1883))
    return daemon


def bridge(keys="", plant=PLANT):
    return Bridge("rtu-mqtt", f"{plant}\n[mqtt]\nname = gw\n{keys}\n")


class Watcher(paho.Client):
    def __init__(self, topic="#"):
        super().__init__()
        self.seen = {}
        self.on_message = lambda _, __, m: self.seen.setdefault(m.topic, []).append(m.payload)
        self.connect("127.0.0.1")
        self.subscribe(topic)

    def all(self, topic):
        while self.want_write() or self.pending():
            self.loop(0)
        return [json.loads(p) if p[:1] == b"{" else p.decode() for p in self.seen.get(topic, [])]

    def pending(self):
        return select.select([self.socket()], [], [], 0)[0]

    def last(self, topic):
        return (self.all(topic) or [{}])[-1]

    def point(self, name, key="value"):
        return self.last(POINTS + name).get(key)

    def values(self, name):
        return [message["value"] for message in self.all(POINTS + name)]

    def ready(self):
        until(lambda: self.point("pump", "quality"), "good")
        return self

    def set(self, name, payload, retain=False):
        count = len(self.all(f"{POINTS}{name}/result"))
        self.publish(f"{POINTS}{name}/set", payload, retain=retain)
        return until(lambda: self.all(f"{POINTS}{name}/result")[count:])[0]


def started(keys=""):
    broker()
    bridge(keys)
    return Watcher().ready()


def reset():
    sh("vline slave 1 dead=0 exception=0; vline put 1 holding:0 2300 65535 65535 65535 65534 10 0")
    until(lambda: sh("rtuctl -c plant.ini get meter.limit meter.voltage || :").count("230.0"))
    time.sleep(1)


def writes():
    return int(sh("vline writes 1"))


@test
def points_come_exactly_with_unit_quality_and_time():
    watcher = started()
    voltage = watcher.last(POINTS + "voltage")
    assert abs(datetime.fromisoformat(voltage.pop("time")).timestamp() - time.time()) < 10
    same(voltage, {"value": 230, "text": "230.0", "unit": "V", "quality": "good", "reason": None,
                   "alarm": "none"})
    same(watcher.point("energy"), 2**64 - 2)
    same((watcher.point("mode"), watcher.point("mode", "text")), (0, "off"))
    same(watcher.last("rtu/gw/slaves/meter")["state"], "online")
    same(watcher.last("rtu/gw/status"), "online")
    same([topic.count("/") for topic in watcher.seen if topic.startswith(POINTS)], [4] * 6)
    same(Watcher().ready().point("limit"), 10)


@test
def only_changes_past_the_deadband_or_a_threshold_are_published():
    watcher = started("deadband = 50%")
    for volts, watts in (2305, 14), (2309, 15), (2310, 20), (2528, 22), (2531, 22):
        sh(f"vline put 1 holding:0 {volts}; vline put 1 holding:5 {watts}")
        time.sleep(1)
    same(watcher.values("voltage"), [230, 231, 252.8, 253.1])
    same(watcher.point("voltage", "alarm"), "high")
    same(watcher.values("limit"), [10, 15])
    same(len(watcher.values("energy")), 1)


@test
def selected_points_are_refreshed_over_mqtt_3_without_retain():
    watcher = started("points = *.pump, meter.l*\nrefresh = 1s\nprotocol = 3.1.1\nqos = 0\n"
                      "retain = no")
    until(lambda: watcher.values("limit")[:3], [10] * 3)
    same(watcher.values("voltage"), [])
    wrong = bridge("points = meter.volts")
    wrong.says("'meter.volts' fits no point")
    wrong.kill()


@test
def a_dead_slave_or_a_lost_bus_has_no_values_until_it_returns():
    watcher = started()
    sh("vline slave 1 dead")
    until(lambda: watcher.last("rtu/gw/slaves/meter")["state"], "offline")
    until(lambda: (watcher.point("voltage", "quality"), watcher.point("voltage")), ("stale", None))
    sh("vline slave 1 dead=0")
    until(lambda: watcher.point("voltage"), 230)
    sh("rtuctl bus del line1")
    until(lambda: watcher.point("voltage", "quality"), "unknown")
    apply(PLANT)
    until(lambda: watcher.point("voltage"), 230)
    same(watcher.last("rtu/gw/slaves/meter")["state"], "online")


@test
def the_status_follows_a_reload_a_stop_and_a_crash():
    broker()
    watcher, daemon = Watcher("rtu/gw/status"), bridge()
    daemon.says("connected")
    daemon.process.send_signal(signal.SIGHUP)
    daemon.says("connected", 2)
    time.sleep(1)
    daemon.stop()
    daemon = bridge()
    daemon.says("connected")
    time.sleep(1)
    daemon.kill()
    until(lambda: watcher.all("rtu/gw/status"), ["online", "offline"] * 3)


@test
def a_broker_that_starts_late_or_restarts_gets_the_present_state():
    daemon = bridge("writes = yes")
    daemon.says("refused")
    first = broker()
    Watcher().ready()
    first.kill()
    for volts in 2400, 2410:
        sh(f"vline put 1 holding:0 {volts}")
        time.sleep(1)
    broker()
    watcher = Watcher().ready()
    same((watcher.values("voltage"), watcher.values("limit")), ([241], [10]))
    same(watcher.set("limit", "11")["result"], "accepted")


@test
def a_broker_that_hangs_costs_no_memory():
    write("fast.csv", "name,address\n" + "".join(f"p{n},input:{n}\n" for n in range(100)))
    plant = PLANT + "[slave fast]\nbus = line1\nunit = 2\npoints = fast.csv\nperiod = 100ms\n"
    sh("vline slave 2 counting")
    apply(plant)
    server, daemon = broker(), bridge("keepalive = 10s\ninterval = 100ms", plant)
    daemon.says("connected")
    time.sleep(2)
    before = daemon.memory_kib()
    server.process.send_signal(signal.SIGSTOP)
    daemon.says("the broker does not answer (trying again)")
    assert daemon.memory_kib() - before < 400, (before, daemon.memory_kib())
    server.process.send_signal(signal.SIGCONT)
    daemon.says("connected", 2)
    apply(PLANT)


@test
def writes_are_off_by_default():
    watcher, before = started(), writes()
    watcher.publish(POINTS + "limit/set", "11")
    until(lambda: watcher.all(POINTS + "limit/set"))
    time.sleep(2)
    same(writes(), before)


@test
def writes_are_carried_out_in_order_and_acknowledged():
    watcher = started("writes = yes")
    answer = watcher.set("limit", '{"value": 42, "id": "x7"}')
    same((answer["result"], answer["value"], answer["id"]), ("accepted", "42", "x7"))
    same(watcher.set("mode", "auto\n")["result"], "accepted")
    same(watcher.set("pump", '{"value": true}')["result"], "accepted")
    same(sh("vline get 1 holding:5 2; vline get 1 coil:0"), "42 1\n1")
    for watts in range(20):
        watcher.publish(POINTS + "limit/set", watts)
    until(lambda: [(m["value"], m["result"]) for m in watcher.all(POINTS + "limit/result")[1:]],
          [(str(watts), "accepted") for watts in range(20)])
    until(lambda: watcher.point("limit"), 19)


@test
def a_wrong_write_is_answered_and_reaches_no_device():
    watcher, before = started("writes = yes\npoints = *.voltage *.limit *.pump"), writes()
    same(watcher.set("voltage", "1")["result"], "forbidden")
    for name, payload in (("limit", "5001"), ("limit", "1.5"), ("limit", ""), ("limit", b"1\0002"),
                          ("limit", b"\xff"), ("limit", "1" * 5000), ("limit", '{"value": 1} x'),
                          ("limit", '{"value": null}'), ("limit", '{"value": "1\\u00002"}'),
                          ("nothing", "1"), ("mode", "auto")):
        same((payload, watcher.set(name, payload)["result"]), (payload, "invalid"))
    same(writes(), before)


@test
def a_devices_refusal_and_its_silence_are_told_apart():
    watcher = started("writes = yes")
    sh("vline slave 1 exception=4")
    same(watcher.set("limit", "12")["result"], "refused")
    sh("vline slave 1 dead")
    same(watcher.set("limit", "12")["result"], "unknown")


@test
def a_retained_message_never_causes_a_write():
    broker()
    watcher, before = Watcher(), writes()
    watcher.publish(POINTS + "limit/set", "77", retain=True)
    until(lambda: watcher.all(POINTS + "limit/set"))
    bridge("writes = yes")
    until(lambda: watcher.point("limit/result", "result"), "forbidden")
    has(watcher.set("mode", "auto", retain=True)["error"], "retained")
    same(writes(), before)


@test
def home_assistant_gets_an_entity_for_each_point():
    watcher = started("discovery = yes\nwrites = yes")
    entities = {}
    for topic in [topic for topic in watcher.seen if topic.startswith("homeassistant/")]:
        assert re.fullmatch(r"homeassistant/\w+/gw/[\w-]+/config", topic, re.ASCII), topic
        if config := watcher.last(topic):
            assert watcher.all(config["state_topic"])
            entities[config["name"]] = {"component": topic.split("/")[1], **config}
    same([entity["component"] for entity in entities.values()],
         ["sensor", "sensor", "number", "select", "sensor", "switch"])
    same(len({entity["unique_id"] for entity in entities.values()}), 6)
    same([entities["energy"][key] for key in ("device_class", "state_class")],
         ["energy", "total_increasing"])
    same([entities["limit"][key] for key in ("min", "max", "step", "command_topic")],
         [0, 5000, 1, POINTS + "limit/set"])
    same(entities["mode"]["options"], ["off", "auto"])


@test
def tls_with_a_client_certificate_and_a_password_connects():
    same(started(TLS + "writes = yes").set("limit", "13")["result"], "accepted")


@test
def a_wrong_certificate_name_or_password_is_named_and_nothing_is_published():
    broker()
    watcher = Watcher()
    for keys, message in ((TLS.replace("broker.pem", "gateway.pem"), "certificate verify failed"),
                          (TLS + "broker = localhost", "host name verification failed"),
                          (TLS.replace("password-file", "password"), "check 'username'"),
                          (TLS.replace("= secret", "= absent"), "cannot read")):
        daemon = bridge(keys)
        daemon.says(message)
        daemon.kill()
    same(watcher.all("rtu/gw/status"), [])


for name in "broker", "gateway":
    sh(f"openssl req -x509 -newkey ed25519 -nodes -subj /CN={name} -keyout {name}.key "
       f"-addext subjectAltName=IP:127.0.0.1 -out {name}.pem")
write("secret", "pass word\r\n")
sh(f"chgrp {NOBODY} gateway.key secret && chmod 640 gateway.key secret")
SALT = b"twelve bytes"
DIGEST = hashlib.sha512(b"pass word" + SALT).digest()
write("passwords", f"gw:$6${b64encode(SALT).decode()}${b64encode(DIGEST).decode()}\n")
write("mosquitto.conf", BROKER)
write("meter.csv", MAP)
sh("vline slave 1")
apply(PLANT)
main(reset)
