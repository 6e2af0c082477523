#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
# runs: icount timeout=600
"""rtu-tcp between clients and slaves that we did not write, and rtuctl as its client."""

from pymodbus.client import ModbusTcpClient
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from pymodbus.mei_message import ReadDeviceInformationRequest

from rig import Bridge, apply, has, main, same, sh, test

URL = "tcp://127.0.0.1:1502"
PYMODBUS, LIBMODBUS = 11, 10


def gateway(keys=""):
    Bridge("rtu-tcp", f"[tcp]\nbus = line1\nmap = 11 line2\n{keys}").says("listening")


def mbpoll(words, status=0):
    return sh(f"mbpoll -1 -0 -o 10 -p 1502 {words}", status)


@test
def mbpoll_reads_and_writes_both_slaves():
    gateway()
    for unit in LIBMODBUS, PYMODBUS:
        has(mbpoll(f"-a {unit} -t 3 -r 7 127.0.0.1"), f"[7]: \t{unit * 1000 + 507}")
        mbpoll(f"-a {unit} -r 20 127.0.0.1 926 927")
        has(mbpoll(f"-a {unit} -r 20 -c 2 127.0.0.1"), "[20]: \t926\n[21]: \t927")
    same(sh("peer get 10 holding:20 2"), "926 927")
    has(mbpoll("-a 12 127.0.0.1", 1), "Target device failed to respond")


@test
def pymodbus_reads_and_writes_both_slaves():
    gateway()
    with ModbusTcpClient("127.0.0.1", 1502, timeout=10) as client:
        for unit in LIBMODBUS, PYMODBUS:
            same(client.write_coils(3, [True, False, True], slave=unit).count, 3)
            same(client.read_coils(3, 3, slave=unit).bits[:3], [True, False, True])
            same(client.read_holding_registers(30, 125, slave=unit).registers,
                 [unit * 1000 + n for n in range(30, 155)])
        identity = client.execute(ReadDeviceInformationRequest(unit=PYMODBUS))
        same(identity.information[0], b"pymodbus")


@test
def pymodbus_speaks_rtu_over_tcp():
    gateway("protocol = rtu")
    with ModbusTcpClient("127.0.0.1", 1502, framer=ModbusRtuFramer, timeout=10) as client:
        same(client.write_registers(8, [1, 2], slave=LIBMODBUS).count, 2)
        same(client.read_holding_registers(7, 3, slave=LIBMODBUS).registers, [10007, 1, 2])


@test
def rtuctl_prints_the_same_through_tcp_as_on_the_bus():
    gateway()
    sh(f"rtuctl write {URL} 10 holding:5 4711")
    same(sh("peer get 10 holding:5"), "4711")
    same(sh(f"rtuctl read {URL} 10 holding:0 140"), sh("rtuctl read line1 10 holding:0 140"))
    has(sh(f"rtuctl diag {URL} 11"), "pymodbus")
    has(sh(f"rtuctl read {URL} 12 holding:0", 1), "exception 11")


sh("vline -w 1 reset")
sh("peer libmodbus /dev/ttyVL1 10 --baud 115200 --size 200 >/dev/null 2>&1")
sh("peer pymodbus /dev/ttyVL11 11 --baud 115200 --size 200 >/dev/null 2>&1")
apply("".join(f"[bus line{n + 1}]\nport = /dev/ttyVL{10 * n}\nbaud = 115200\n" for n in (0, 1)))
main()
