#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
# runs: icount timeout=900
"""A scanner on vcan, through rtu-devicenet and the kernel, to libmodbus on the virtual line."""

import signal
import time
from pathlib import Path

import plant
from dn_scanner import ACK, CHANGE, CHECK, COS, CYCLIC, POLL_RESPONSE, UNCONNECTED, Scanner
from plant import stays_unwritten, values, words, writes
from rig import Daemon, main, same, sh, test, until, write

BUS_OFF, RESTARTED = 0x20000040, 0x20000100
LEDS = ("module-green", "module-red", "network-green", "network-red")
SECTION = "[devicenet]\ninterface = can0\nmac = 9\nvendor = 1234\nbus = line1\n"
SLAVE = "[slave drive]\nbus = line1\nunit = 10\n"
SAFE = "read = holding:50 1 every 100ms\nwrite = holding:0 2 safe 1150 3\n"
OUTPUTS = words(1, 2, 0, 0)


def gateway(entries=SAFE, section="", bus="", online=True):
    write("plant.ini", plant.BUS + bus + SLAVE + entries + SECTION + section)
    sh("rtuctl apply plant.ini")
    scanner = Scanner("can0")
    bridge = Daemon("rtu-devicenet", "-c", "plant.ini")
    if online:
        bridge.says("online as MAC ID 9")
    return bridge, scanner


def running(entries=SAFE, rate_ms=500, **options):
    bridge, scanner = gateway(entries, **options)
    scanner.connect(rate_ms=rate_ms)
    scanner.outputs = OUTPUTS
    scanner.until(held, [1, 2])
    return bridge, scanner


def held():
    return values("holding:0", 2)


def lit():
    """The LEDs that are on, and with a "?" those that flash."""
    samples = []
    for _ in range(3):
        samples.append({led for led in LEDS if int(Path(led, "brightness").read_text())})
        time.sleep(0.3)
    steady = set.intersection(*samples)
    return steady | {f"{led}?" for led in set.union(*samples) - steady}


@test
def the_worked_example_goes_there_and_back():
    sh("peer put 10 coil:16 0 0 0 0 0 0 0 0")
    before = writes()
    _, scanner = gateway("read = coil:0 24\nread = input:0 4\nwrite = coil:0 16\n"
                         "write = holding:0 4\nwrite = coil:23\nwrite = holding:39\n"
                         "read = holding:0 40\n")
    scanner.connect()
    same((scanner.input_size, scanner.get("05 02 08"), writes()), (96, 16, before))
    scanner.outputs = b"\xaa\x55" + words(0x99aa, 0xbbcc, 1, 2) + b"\x01" + words(4040) + bytes(3)
    scanner.until(lambda: scanner.inputs, b"\0\xaa\x55\x80" + words(
        *range(10500, 10504), 0x99aa, 0xbbcc, 1, 2, *range(10004, 10039), 4040, 0, 0))
    same(writes(), before + 4)
    same(scanner.ask("0e 04 78 03"), "8e " + scanner.inputs.hex(" "))
    stays_unwritten(scanner)


@test
def the_largest_assemblies_get_through_a_short_queue():
    sh("tc qdisc add dev can0 root tbf rate 20kbit burst 64 limit 320")
    try:
        _, scanner = gateway("read = holding:100 79 offset 1\nwrite = holding:0 2 offset 4\n")
        scanner.connect()
        scanner.outputs = words(0, 0, 1, 2)
        scanner.until(lambda: (scanner.inputs, held()), (words(0, *range(10100, 10179)), [1, 2]))
        assert "dropped 0" not in sh("tc -s qdisc show dev can0")
    finally:
        sh("tc qdisc del dev can0 root")


@test
def the_first_byte_numbers_the_failing_command_whose_inputs_read_zero():
    sh("vline slave 11 dead=0")
    _, scanner = gateway(SAFE + "[slave meter]\nbus = line1\nunit = 11\nread = holding:1 2\n")
    scanner.connect()
    scanner.until(lambda: scanner.inputs, b"\0" + words(10050, 11001, 11002) + b"\0")
    sh("vline slave 11 dead")
    scanner.until(lambda: scanner.inputs, b"\3" + words(10050, 0, 0) + b"\0")
    same(scanner.get("a2 01 64"), 3)


@test
def blocked_outputs_are_not_written_and_the_newest_go_when_allowed():
    _, scanner = running()
    same(scanner.ask("10 a2 01 67 00"), "90")
    for scanner.outputs in words(3, 4, 0, 0), words(5, 6, 0, 0):
        stays_unwritten(scanner, 0.7)
    same(scanner.get("a2 01 67"), 0)
    before = writes()
    same(scanner.ask("10 a2 01 67 01"), "90")
    scanner.until(held, [5, 6])
    same(writes(), before + 1)


@test
def by_default_writing_stops_when_the_scanner_idles():
    _, scanner = running("read = holding:50\nwrite = holding:0 2 always\n")
    scanner.outputs = b""
    scanner.run(0.2)
    stays_unwritten(scanner)
    same((held(), scanner.inputs[:3]), ([1, 2], b"\0" + words(10050)))


@test
def idling_a_timeout_and_a_release_each_bring_the_safe_values():
    _, scanner = running(rate_ms=600)
    scanner.outputs = b""
    scanner.until(held, [1150, 3])
    scanner.outputs = OUTPUTS
    scanner.until(held, [1, 2])
    scanner.cycle()
    stays_unwritten(None, 2)
    time.sleep(0.7)
    same((held(), scanner.get("05 02 01")), ([1150, 3], 4))

    scanner.ask("4c 03 01 03")
    scanner.connect(rate_ms=5000)
    scanner.until(held, [1, 2])
    scanner.ask("4c 03 01 03", UNCONNECTED)
    time.sleep(0.3)
    same(held(), [1150, 3])


@test
def the_bus_can_be_set_to_hold_its_outputs():
    _, scanner = running("write = holding:0 2 always safe 9 9\n", bus="watchdog-action = hold\n")
    scanner.outputs = b""
    scanner.run(0.2)
    sh("peer put 10 holding:0 7 7")
    scanner.until(held, [1, 2])


@test
def a_bridge_that_hangs_or_dies_leaves_safe_values():
    bridge, scanner = running(rate_ms=5000)
    bridge.process.send_signal(signal.SIGSTOP)
    until(held, [1150, 3])
    bridge.process.send_signal(signal.SIGCONT)
    stays_unwritten(None, 1)
    scanner.until(held, [1, 2])
    bridge.kill()
    time.sleep(0.3)
    same(held(), [1150, 3])


@test
def nothing_is_written_before_the_first_valid_data():
    before = writes()
    bridge, scanner = gateway()
    scanner.connect()
    scanner.run(0.3)
    scanner.outputs = b"\1\2\3\4"
    scanner.send_outputs()
    same(scanner.hear(POLL_RESPONSE, 0.3), None)
    bridge.says("the master sends 4 bytes, but the connection takes 8")
    bridge.stop()
    time.sleep(0.5)
    same(writes(), before)


@test
def a_change_of_state_is_sent_unasked_and_acknowledgements_keep_outputs_alive():
    _, scanner = gateway()
    scanner.connect(COS, 1500)
    scanner.send(ACK)
    same(scanner.ask("10 2b 01 01 e8 03"), "90")  # a second for each acknowledgement
    scanner.take_inputs(CHANGE)
    scanner.send(ACK)
    scanner.outputs = OUTPUTS
    scanner.send_outputs()
    same(scanner.expect(POLL_RESPONSE), b"")
    sh("peer put 10 holding:50 1")
    same(scanner.hear(CHANGE, 0.5), b"\0\0\1" + bytes(5))
    for _ in range(5):
        scanner.send(ACK)
        scanner.take_inputs(CHANGE)
    same(held(), [1, 2])
    until(held, [1150, 3])


@test
def cyclic_data_keeps_its_rate():
    _, scanner = gateway()
    scanner.connect(CYCLIC | 0x40, 200)
    scanner.take_inputs(CHANGE)
    start = time.monotonic()
    for _ in range(10):
        scanner.take_inputs(CHANGE)
    same((round(time.monotonic() - start, 1), scanner.inputs[1:3]), (2.0, words(10050)))


@test
def outputs_meant_for_one_list_do_not_reach_another():
    bridge, scanner = running()
    sh("sed -i 's/write = holding:0 2/write = holding:2 2/' plant.ini; rtuctl apply plant.ini")
    bridge.says("its list is not the one in our file")
    until(lambda: values("holding:2", 2), [1150, 3])
    scanner.connect()
    stays_unwritten(scanner)
    same(scanner.inputs, b"\xff" + bytes(7))
    bridge.process.send_signal(signal.SIGHUP)
    bridge.says("online", 2)
    scanner.connect()
    scanner.until(lambda: values("holding:2", 2), [1, 2])


@test
def it_comes_back_from_bus_off_and_from_a_lost_interface():
    bridge, scanner = running(section="bus-off = restart\n", rate_ms=5000)
    scanner.send(BUS_OFF, bytes(8))
    time.sleep(0.3)
    same(held(), [1150, 3])
    bridge.says("online", 2)
    scanner.connect(rate_ms=5000)
    scanner.until(held, [1, 2])
    same(scanner.get("03 01 04"), 1)

    sh("ip link del can0; sleep 0.3")
    same(held(), [1150, 3])
    sh("ip link add can0 type vcan; sleep 1; ip link set can0 up")
    bridge.says("online", 3)
    Scanner("can0").connect()


@test
def the_leds_show_each_state():
    for led in LEDS:
        sh(f"mkdir {led}; echo 0 >{led}/brightness")
    bridge, scanner = gateway(section="".join(f"{led} = {led}\n" for led in LEDS))
    same(lit(), {"module-green", "network-green?"})
    scanner.connect(rate_ms=0)
    sh("peer stop 10")
    until(lit, {"module-red?", "network-green"})
    sh("rtuctl bus del line1")
    scanner.send(BUS_OFF, bytes(8))
    time.sleep(4)
    same(lit(), {"module-green?", "network-red"})
    scanner.send(RESTARTED, bytes(8))
    bridge.says("online", 2)
    bridge.stop()
    same(lit(), set())


@test
def of_two_bridges_with_one_mac_id_the_second_stays_off():
    first, scanner = gateway()
    write("second.ini", SECTION.replace("line1", "line2"))
    Daemon("rtu-devicenet", "-c", "second.ini").says("another node has MAC ID 9")
    scanner.connect()
    same(scanner.ask("10 03 01 01 0a"), "90")
    first.says("online as MAC ID 10")
    scanner.send(CHECK + 8, bytes(7))
    until(lambda: scanner.expect(CHECK + 8)[0], 0x80)


sh("modprobe vcan && modprobe can-raw && ip link add can0 type vcan && ip link set can0 up")
plant.start_slave()
main(plant.reset)
