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
    load: str = "idle"
    raised: str = "none"
    exact_t35: int = 0
    buses: int = 1
    entries: int = 8

    def transactions(self, quick: bool) -> int:
        """Load is slow to emulate, and a slow line needs more of it for each transaction."""
        if self.figure == "cpu":
            return (800 if self.buses > 1 else 200) // (2 if self.baud < 115200 else 1)
        if self.baud < 115200:
            return 100
        headline = replace(self, driver="kernel", role="master", raised="none") == LOADED
        return 2000 if headline and not quick else 400

    def command(self, quick: bool) -> str:
        keys = {**asdict(self), "transactions": self.transactions(quick)}
        return f"measure {keys.pop('figure')} " + " ".join(f"{k}={v}" for k, v in keys.items())


Figures = dict[str, float]

LOADED = Case("timing", load="loaded")
RAISED = replace(LOADED, raised="workers")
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
    timing += [replace(RAISED, role=role, driver=driver)
               for role, driver in product(("master", "slave"), ("kernel", "libmodbus-fifo"))]
    if not quick:
        timing += [Case("timing", driver, "master", baud, delivery, load) for
                   baud, delivery, load, driver in
                   product(RATES, DELIVERIES, ("idle", "loaded"), DRIVERS)]
        timing += [Case("timing", load="real-time", raised=raised)
                   for raised in ("none", "workers", "timers-too")]
        timing += [Case("timing", driver, "slave") for driver in DRIVERS]
        timing += [replace(LOADED, baud=baud, exact_t35=1) for baud in RATES[1:]]
    cpu = [replace(CPU, driver=driver, delivery=delivery) for delivery, driver in
           product(DELIVERIES, ("kernel", "libmodbus", "libmodbus-sleep", "nobody"))]
    return list(dict.fromkeys([*timing, *cpu, ONE_BUS, MANY_BUSES, LONG_LIST, MEMORY, MAPPED]))
