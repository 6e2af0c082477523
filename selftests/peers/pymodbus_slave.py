# SPDX-License-Identifier: GPL-2.0
"""The process behind "peer pymodbus", which opens the port and makes the units' files.

pymodbus frames, checks, decodes and answers. It takes everything on the line for a request, so
no other slave should answer there.
"""

import argparse
import logging
import mmap
import os
import select
import time
from typing import Any

from pymodbus.device import ModbusControlBlock, ModbusDeviceIdentification
from pymodbus.factory import ServerDecoder
from pymodbus.framer.ascii_framer import ModbusAsciiFramer
from pymodbus.framer.rtu_framer import ModbusRtuFramer

PORT = 0
ADDRESSES = 65536
STOPPED, REQUESTS, WRITES, SIZE = range(4)
WRITE_FUNCTIONS = (5, 6, 15, 16, 21, 22, 23)
SILENCE_S = 0.2
IDENTITY = {"VendorName": "pymodbus", "ProductCode": "peer", "MajorMinorRevision": "1.0"}


class Unit:
    """A datastore as pymodbus expects it, on peer.h's struct unit."""

    def __init__(self, number: int) -> None:
        with open(f"{os.environ.get('TMPDIR', '/tmp')}/peer-{number}", "r+b") as file:
            view = memoryview(mmap.mmap(file.fileno(), 0))
        self.head = view[:16].cast("I")
        bits, registers = view[16:][:2 * ADDRESSES], view[16:][2 * ADDRESSES:].cast("H")
        self.holding = registers[ADDRESSES:]
        self.tables = {1: bits, 5: bits, 15: bits, 2: bits[ADDRESSES:], 4: registers}

    def validate(self, function: int, address: int, count: int = 1) -> bool:
        return address + count <= self.head[SIZE]

    def getValues(self, function: int, address: int, count: int = 1) -> list[int]:
        return list(self.tables.get(function, self.holding)[address:address + count])

    def setValues(self, function: int, address: int, values: list[int]) -> None:
        for offset, value in enumerate(values):
            self.tables.get(function, self.holding)[address + offset] = int(value)


def receive(framer: Any) -> bytes:
    while not select.select([PORT], [], [], SILENCE_S)[0]:
        framer.resetFrame()
    try:
        return os.read(PORT, 1024)
    except OSError:  # a pty whose other end is closed
        time.sleep(0.01)
        return b""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ascii", action="store_true")
    parser.add_argument("--delay-us", type=int, default=0)
    parser.add_argument("units", type=int, nargs="+")
    args = parser.parse_args()
    logging.disable()
    units = {number: Unit(number) for number in args.units}
    framer = (ModbusAsciiFramer if args.ascii else ModbusRtuFramer)(ServerDecoder())
    ModbusControlBlock().Identity.update(ModbusDeviceIdentification(info_name=IDENTITY))

    def answer(request: Any) -> None:
        for number, unit in units.items():
            if request.unit_id not in (0, number) or unit.head[STOPPED]:
                continue
            unit.head[REQUESTS] += 1
            unit.head[WRITES] += request.function_code in WRITE_FUNCTIONS
            reply = request.execute(unit)
            reply.unit_id = number
            if request.unit_id and reply.should_respond:
                time.sleep(args.delay_us / 1e6)
                os.write(PORT, framer.buildPacket(reply))

    print(flush=True)
    while True:
        if data := receive(framer):
            try:
                framer.processIncomingPacket(data, answer, unit=[0], single=True)
            except Exception:  # as pymodbus's own server does
                framer.resetFrame()


if __name__ == "__main__":
    main()
