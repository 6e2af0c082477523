# SPDX-License-Identifier: GPL-2.0
"""The Modbus side of the end-to-end tests: a libmodbus slave, unit 10, on the bus line1."""

import importlib
import sys
import time
from pathlib import Path
from typing import Callable

sys.path.append(str(Path(__file__).resolve().parents[1] / "net"))
rig = importlib.import_module("rig")

BUS = "[bus line1]\nport = /dev/ttyVL0\ntimeout = 100ms\n"
WAIT_S = 20


def start_slave() -> None:
    rig.sh("peer libmodbus /dev/ttyVL1 10 --size 200 >/dev/null 2>&1")


def reset() -> None:
    """Leaves no bus, and a slave that holds 7 in the registers that the tests write."""
    rig.sh("rtuctl bus del line1; peer start 10 && peer put 10 holding:0 7 7 7 7 &&"
           "peer put 10 holding:50 10050")


def values(address: str, count: int = 1) -> list[int]:
    return [int(word) for word in rig.sh(f"peer get 10 {address} {count}").split()]


def writes() -> int:
    return int(rig.sh("peer writes 10"))


def words(*numbers: int) -> bytes:
    return b"".join(number.to_bytes(2, "big") for number in numbers)


class Controller:
    """A PLC that runs only while a test waits on it."""

    def cycle(self) -> None:
        raise NotImplementedError

    def run(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            self.cycle()
            time.sleep(0.1)

    def until(self, probe: Callable[[], object], wanted: object) -> None:
        end = time.monotonic() + WAIT_S
        self.cycle()
        while (got := probe()) != wanted:
            assert time.monotonic() < end, f"still {got!r}, wanted {wanted!r}"
            self.run(0.1)


def stays_unwritten(controller: Controller | None, seconds: float = 1.5) -> None:
    before = writes()
    (controller.run if controller else time.sleep)(seconds)
    rig.same(writes(), before)
