#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
# runs: icount timeout=900
"""A DP master on one virtual wire, through rtu-profibus and the kernel, to libmodbus on another."""

import os
import signal
import time

import plant
from dp_master import GET_CFG, RD_INP, RD_OUTP, Gsd, Master
from plant import stays_unwritten, values, words, writes
from rig import Daemon, has, main, same, sh, test, until, write

STOP, RUN, READS, WRITES, CLEAR_ERRORS, SKIP, RESTART = (
    bytes([control]) for control in (0x00, 0x01, 0x03, 0x05, 0x21, 0x41, 0x81))
CLEAR, OPERATE, FREEZE, SYNC = 0x02, 0x00, 0x08, 0x20
SECTION = "[profibus]\nport = {}\naddress = 19\nident = 0x1234\nbus = line1\n"


def at(name, address, unit=10, **more):
    return name, {"Modbus unit": unit, "Start": address, **more}


READ = at("Read 1 holding register", 50)
WRITE = at("Write 2 holding registers", 0)
SAFE_WRITE = at("Write 2 holding registers", 0, When="use the safe value", Safe=1150)


def gateway(bus="", port="/dev/ttyVL10", apply=True):
    write("plant.ini", plant.BUS + bus + SECTION.format(port))
    if apply:
        sh("rtuctl apply plant.ini")
    bridge = Daemon("rtu-profibus", "-c", "plant.ini")
    bridge.says("waiting for a master")
    return bridge


def running(module=SAFE_WRITE, bus="", **options):
    bridge = gateway(bus)
    plc.start([READ, module], **options)
    plc.outputs = RUN + words(1, 2)
    plc.until(lambda: values("holding:0", 2), [1, 2])
    return bridge


def fault():
    return plc.gsd.fault(plc.diagnosis())


@test
def the_worked_example_goes_there_and_back():
    gateway()
    sh("vline -w 1 port 0 delivery=fifo echo; peer put 10 coil:16 0 0 0 0 0 0 0 0")
    modules = [at("Read 24 coils", 0), at("Read 4 input registers", 0), at("Write 16 coils", 0),
               at("Write 4 holding registers", 0), at("Force one coil", 23),
               at("Set one register", 39), at("Read 40 holding registers", 0)]
    before = writes()
    plc.start(modules)
    same(plc.ask(GET_CFG), plc.gsd.configure(modules, {})[1])
    time.sleep(0.5)
    same(writes(), before)

    plc.outputs = RUN + b"\xaa\x55" + words(0x99aa, 0xbbcc, 0xddee, 0xff11) + b"\x10" + words(4040)
    plc.until(lambda: plc.inputs[1:],
              b"\xaa\x55\x80" + words(*range(10500, 10504), 0x99aa, 0xbbcc, 0xddee, 0xff11,
                                      *range(10004, 10039), 4040))
    same(plc.inputs[0] & 0xfe, 0)
    same(plc.ask(RD_INP)[1:], plc.inputs[1:])
    same(plc.ask(RD_OUTP), plc.outputs)
    same(writes(), before + 4)
    same({frame.split()[1] for frame in sh("vline frames 0").splitlines()},
         {"01", "03", "04", "05", "06", "0F", "10"})
    stays_unwritten(plc)


@test
def the_control_byte_chooses_what_the_line_does():
    gateway()
    plc.start([READ, WRITE])
    plc.outputs = STOP + words(1, 2)
    requests = sh("peer requests 10")
    plc.run(0.5)
    same((sh("peer requests 10"), plc.inputs), (requests, b"\x01\0\0"))

    plc.outputs = READS + words(3, 4)
    plc.until(lambda: plc.inputs[1:], words(10050))
    same(values("holding:0", 2), [7, 7])
    before = writes()
    plc.outputs = WRITES + words(5, 6)
    plc.until(lambda: values("holding:0", 2), [5, 6])
    same(writes(), before + 1)

    for control in WRITES, RESTART:
        plc.outputs = control + words(5, 6)
        plc.run(0.3)
        requests = sh("peer requests 10")
        plc.run(0.5)
        same(sh("peer requests 10"), requests)


@test
def skip_ends_an_unlimited_wait():
    gateway()
    plc.start([at("Read 1 holding register", 0, unit=11), READ], {"Timeout": 65535})
    plc.outputs = RUN
    plc.run(1)
    same(plc.inputs, bytes(5))
    plc.outputs = SKIP
    plc.until(lambda: plc.inputs[3:], words(10050))


@test
def errors_reach_the_status_byte_the_slave_table_and_the_diagnosis():
    gateway()
    sh("vline slave 12 exception=4")
    table = {"Unit at place 1 ": 12, "Unit at place 2 ": 10, "Unit at place 3 ": 11}
    plc.start([READ, at("Read 8 coils", 0, unit=11), at("Read 8 coils", 0, unit=12),
               ("Slave status, 8 bytes", table)])
    plc.outputs = RUN
    plc.until(lambda: (plc.inputs[0] & 0xfe, plc.inputs[5:8]), (0x20 | 4 << 1, b"\x09\x01\x00"))
    assert plc.news
    same(plc.diagnosis()[9:], b"\x42\x18")
    same(fault(), "Modbus command fails, Slot 3")

    sh("vline slave 11-12 exception=0")
    plc.until(lambda: plc.inputs[5:8], b"\x01\x01\x01")
    plc.until(lambda: plc.diagnosis()[6:], b"")
    same(plc.inputs[0] & 0xfe, 0x28)
    for plc.outputs in CLEAR_ERRORS, RUN:
        plc.run(0.3)
        same(plc.inputs[0] & 0xfe, 0)

    plc.start([READ, at("Read 8 coils", 0, unit=11), ("Slave status, 8 bits", {
        "Unit at place 8 ": 10})])
    plc.until(lambda: (plc.inputs[0] & 0xfe, plc.inputs[4]), (0xf << 1, 0x80))
    sh("vline slave 11-12 dead")


@test
def a_wrong_configuration_is_named_in_the_diagnosis_and_the_log():
    bridge = gateway()
    for modules, text in (([WRITE, at("Set one register", 1)], "Overlaps an earlier module"),
                          ([READ, at("Serve 8 coils", 0)], "Module is for the other role")):
        plc.offer(modules)
        same(plc.verdict()[:4], b"\x0e\x05\x00\xff")
        same(fault(), f"{text}, Slot 3")
        bridge.says(f"slot 3: {text}")

    sh("vline port 0 only_baud=19200")
    plc.offer([READ], {"Modbus rate": "9600"})
    same(plc.gsd.fault(plc.verdict()), "Refused, see the gateway's log")
    bridge.says("cannot load the master's modules")
    sh("vline port 0 only_baud=0")
    plc.start([READ])
    same(fault(), "")


@test
def the_plc_s_line_settings_hold_until_it_drops_them():
    gateway()
    plc.start([], {"Modbus rate": "9600", "Modbus character": "8N2", "Update": "scan",
                   "Timeout": 30, "Request": 50})
    plc.outputs = RUN
    wanted = {"baud = 9600", "format = 8N2", "update = scan", "timeout = 30ms", "interval = 50ms"}
    for _ in range(2):
        plc.until(lambda: wanted - set(sh("rtuctl bus show line1").splitlines()), set())
        sh("rtuctl apply plant.ini")
    plc.start([])
    has(sh("rtuctl bus show line1"), "baud = 19200\nformat = 8E1")
    has(sh("rtuctl bus show line1"), "timeout = 100ms")


@test
def by_default_writing_stops_on_clear_and_no_zero_is_written():
    running(WRITE, station={"Write": "always"})
    before = writes()
    plc.until(lambda: writes() > before + 2, True)
    plc.control(CLEAR)
    plc.outputs = RUN + words(0, 0)
    plc.run(0.2)
    stays_unwritten(plc)
    same(values("holding:0", 2), [1, 2])
    plc.control(OPERATE)
    plc.until(lambda: values("holding:0", 2), [0, 0])


@test
def safe_values_are_written_although_a_zeroed_control_byte_stopped_the_scan():
    running()
    plc.outputs = bytes(5)
    stays_unwritten(plc)
    plc.control(CLEAR)
    plc.until(lambda: values("holding:0", 2), [1150, 1150])
    stays_unwritten(plc)


@test
def a_fail_safe_master_gets_safe_values_and_live_inputs():
    running()
    plc.outputs = b""
    plc.until(lambda: values("holding:0", 2), [1150, 1150])
    sh("peer put 10 holding:50 1")
    plc.until(lambda: plc.inputs[1:], words(1))
    plc.outputs = RUN + words(1, 2)
    plc.until(lambda: values("holding:0", 2), [1, 2])


@test
def outputs_last_as_long_as_the_master_s_watchdog_and_no_longer():
    bridge = running(watchdog_ms=3000)
    plc.cycle()
    stays_unwritten(None, 2.5)
    time.sleep(0.8)
    same(values("holding:0", 2), [1150, 1150])
    bridge.says("watchdog time ran out")


@test
def the_bus_s_watchdog_covers_a_master_that_sets_none():
    running(watchdog_ms=0)
    stays_unwritten(plc)
    until(lambda: values("holding:0", 2), [1150, 1150])
    plc.until(lambda: values("holding:0", 2), [1, 2])


@test
def a_bridge_that_hangs_or_dies_leaves_safe_values():
    bridge = running(watchdog_ms=20000)
    bridge.process.send_signal(signal.SIGSTOP)
    until(lambda: values("holding:0", 2), [1150, 1150])
    bridge.process.send_signal(signal.SIGCONT)
    stays_unwritten(None, 1)
    plc.until(lambda: values("holding:0", 2), [1, 2])
    bridge.kill()
    time.sleep(0.3)
    same(values("holding:0", 2), [1150, 1150])


@test
def no_safe_value_is_written_before_the_first_valid_data():
    bridge = gateway()
    before = writes()
    plc.start([SAFE_WRITE])
    plc.outputs = bytes(5)
    plc.run(0.3)
    plc.control(CLEAR)
    bridge.says("watchdog time ran out")
    bridge.stop()
    time.sleep(0.5)
    same(writes(), before)


@test
def safe_values_go_out_before_a_new_list_replaces_theirs():
    running(station={"Request": 400})
    plc.start([READ])
    same(values("holding:0", 2), [1150, 1150])


@test
def a_slave_that_returns_is_written_again_only_if_the_plc_asks_for_that():
    for choice, wanted in ("wait for a change", [1, 2]), ("write its outputs again", [3, 4]):
        bridge = running(WRITE, station={"When a slave": choice, "Inputs": "read zero"})
        sh("peer stop 10")
        plc.until(lambda: "offline" in sh("rtuctl status line1; true"), True)
        plc.until(lambda: plc.inputs[1:], words(0))
        plc.outputs = RUN + words(3, 4)
        plc.run(0.2)
        sh("peer start 10")
        plc.until(lambda: plc.inputs[1:], words(10050))
        plc.run(0.5)
        same(values("holding:0", 2), wanted)
        bridge.stop()
        plant.reset()


@test
def sync_and_freeze_reach_through_to_modbus():
    running()
    plc.control(SYNC | FREEZE)
    plc.outputs = RUN + words(3, 4)
    sh("peer put 10 holding:50 1")
    stays_unwritten(plc, 0.5)
    same(plc.inputs[1:], words(10050))
    plc.control(SYNC | FREEZE)
    plc.until(lambda: (values("holding:0", 2), plc.inputs[1:]), ([3, 4], words(1)))


@test
def the_station_is_not_ready_without_its_bus():
    gateway(apply=False)
    plc.offer([READ])
    same((plc.diagnosis()[0], fault()), (0x0a, "Modbus bus is not available"))
    sh("rtuctl apply plant.ini")
    same(plc.verdict()[0], 0)
    plc.outputs = RUN
    plc.until(lambda: plc.inputs[1:], words(10050))
    sh("rtuctl bus del line1")
    until(lambda: plc.ask(None, RUN), None)


@test
def a_second_bridge_is_refused_and_an_unplugged_port_is_awaited():
    bridge = running()
    has(sh("rtu-profibus -c plant.ini", 1), "another program has the port")
    sh("vline -w 1 port 0 unplugged")
    bridge.says("is gone")
    until(lambda: values("holding:0", 2), [1150, 1150])
    sh("vline -w 1 port 0 unplugged=0")
    bridge.says("is back")
    plc.start([READ, SAFE_WRITE])
    plc.until(lambda: values("holding:0", 2), [1, 2])


@test
def noise_and_bad_parity_get_no_reply_and_do_no_harm():
    running()
    replies = sh("vline -w 1 total frames 0")
    sh("vline -w 1 wire baud=19200 format=8O1; vline -w 1 inject '10 13 02 49 5E 16'; sleep 0.1")
    sh("vline -w 1 wire format=8E1; vline -w 1 inject '68 F0 F0 68 13 02 7D'; sleep 0.1")
    same(sh("vline -w 1 total frames 0"), replies)
    plc.outputs = RUN + words(0xffff, 0xff00)
    plc.until(lambda: values("holding:0", 2), [0xffff, 0xff00])


@test
def in_the_slave_role_a_modbus_master_meets_the_plc():
    def poll(arguments, written=""):
        return sh(f"mbpoll -1 -0 -q -a 5 {arguments} /dev/ttyVL2 {written}; true")

    gateway("role = slave\n")
    plc.start([at("Accept 2 holding registers", 100, unit=5),
               at("Serve 1 input register", 7, unit=5, When="use the safe value", Safe=99),
               at("Serve 8 discrete inputs", 0, unit=5, Bits=3)])
    plc.outputs = RUN + words(1234) + b"\xfc"
    plc.run(0.2)
    has(poll("-t 3 -r 7"), "1234")
    same(poll("-t 1 -r 0 -c 3").split()[-5::2], ["0", "0", "1"])
    poll("-r 100", "11 22")
    plc.until(lambda: plc.inputs[1:], words(11, 22))
    plc.control(CLEAR)
    has(poll("-t 3 -r 7"), "99")
    has(poll("-t 1 -r 0"), "failure")


@test
def it_runs_on_a_pseudo_terminal():
    ours, theirs = os.openpty()
    gateway(port=os.ttyname(theirs))
    other = Master(ours, plc.gsd)
    other.start([READ])
    other.outputs = RUN
    other.until(lambda: other.inputs[1:], words(10050))


def reset():
    plant.reset()
    sh("vline -w 1 reset")


plant.start_slave()
reset()
write("plant.ini", SECTION.format("/dev/null"))
plc = Master(Master.open("/dev/ttyVL11"), Gsd(sh("rtu-profibus -c plant.ini --gsd")))
main(reset)
