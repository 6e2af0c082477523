# SPDX-License-Identifier: GPL-2.0
"""What the benchmark measures. A case is one call of "measure" in a guest."""

from dataclasses import asdict, dataclass, replace
from itertools import product

DRIVERS = {
    "kernel": "modbus_rtu",
    "libmodbus": "libmodbus",
    "libmodbus-sleep": "libmodbus, sleep",
    "libmodbus-fifo": "libmodbus, sleep, FIFO",
}
RATES = (9600, 115200, 921600)
DELIVERIES = ("bytewise", "fifo")


@dataclass(frozen=True)
class Case:
    figure: str
    driver: str = "kernel"
    role: str = "master"
    baud: int = 115200
    delivery: str = "bytewise"
    loaded: int = 0
    exact_t35: int = 0
    buses: int = 1
    entries: int = 8

    def transactions(self, quick: bool) -> int:
        """Load is slow to emulate, and a slow line needs more of it for each transaction."""
        if self.figure == "cpu":
            return (800 if self.buses > 1 else 200) // (2 if self.baud < 115200 else 1)
        if self.baud < 115200:
            return 100
        return 2000 if not quick and replace(self, driver="kernel", role="master") == LOADED \
            else 400

    def command(self, quick: bool) -> str:
        keys = {**asdict(self), "transactions": self.transactions(quick)}
        return f"measure {keys.pop('figure')} " + " ".join(f"{k}={v}" for k, v in keys.items())


Figures = dict[str, float]

LOADED = Case("timing", loaded=1)
CPU = Case("cpu")
ONE_BUS = Case("cpu", baud=19200)
MANY_BUSES = replace(ONE_BUS, buses=32)
LONG_LIST = replace(ONE_BUS, entries=4096)
MEMORY = Case("memory")
MAPPED = Case("mapped")


def cases(quick: bool) -> list[Case]:
    timing = [replace(LOADED, role=role, driver=driver)
              for role, driver in product(("master", "slave"), DRIVERS)
              if not quick or role == "master" or driver in ("kernel", "libmodbus-fifo")]
    if not quick:
        timing += [Case("timing", driver, "master", baud, delivery, loaded) for
                   baud, delivery, loaded, driver in product(RATES, DELIVERIES, (0, 1), DRIVERS)]
        timing += [Case("timing", driver, "slave") for driver in DRIVERS]
        timing += [replace(LOADED, baud=baud, exact_t35=1) for baud in RATES[1:]]
    cpu = [replace(CPU, driver=driver, delivery=delivery) for delivery, driver in
           product(DELIVERIES, ("kernel", "libmodbus", "libmodbus-sleep", "nobody"))]
    return list(dict.fromkeys([*timing, *cpu, ONE_BUS, MANY_BUSES, LONG_LIST, MEMORY, MAPPED]))
