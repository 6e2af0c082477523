# SPDX-License-Identifier: GPL-2.0
"""The benchmark's figures as tables, and beside their targets."""

from dataclasses import astuple, replace

from cases import (CPU, DRIVERS, LOADED, LONG_LIST, MANY_BUSES, MAPPED, MEMORY, ONE_BUS, Case,
                   Figures)

Results = dict[Case, Figures]
Row = tuple[object, ...]


def table(head: Row, rows: list[Row]) -> str:
    """A simple table of reStructuredText."""
    widths = [max(len(str(cell)) for cell in column) for column in zip(head, *rows)]
    rule = tuple("=" * width for width in widths)
    return "\n".join("  ".join(f"{cell!s:{width}}" for cell, width in zip(row, widths)).rstrip()
                     for row in [rule, head, rule, *rows, rule]) + "\n"


def us(ns: float) -> str:
    return f"{ns / 1000:.0f}"


def timing(results: Results) -> str:
    def order(case: Case) -> Row:
        return (*astuple(replace(case, driver="")), list(DRIVERS).index(case.driver))

    return table(
        ("Role", "Baud", "Delivery", "Load", "Raised", "Program", "Frames", "Early", "Share",
         "p50 us", "p99 us", "max us"),
        [(case.role, f"{case.baud}{' exact' * case.exact_t35}", case.delivery,
          case.load, case.raised, DRIVERS[case.driver], f"{f['frames']:.0f}",
          f"{f['early']:.0f}", f"{f['share_ppm'] / 1e4:.2f}%", us(f["p50_ns"]), us(f["p99_ns"]),
          us(f["max_ns"]))
         for case in sorted((case for case in results if case.figure == "timing"), key=order)
         for f in [results[case]]])


def cpu(results: Results) -> str:
    def above_port(case: Case) -> str:
        port = results.get(replace(case, driver="nobody"))
        return us(results[case]["cpu_ns"] - port["cpu_ns"]) if port else ""

    return table(
        ("Baud", "Delivery", "Buses", "Entries", "Program", "CPU us", "Above the port"),
        [(case.baud, case.delivery, case.buses, case.entries,
          DRIVERS.get(case.driver, "the port alone"), us(figures["cpu_ns"]), above_port(case))
         for case, figures in results.items() if case.figure == "cpu"])


def targets(results: Results) -> str:
    def cpu_ratio(case: Case, other: Case) -> float:
        return results[case]["cpu_ns"] / results[other]["cpu_ns"]

    def at_most(name: str, value: float, limit: float, form: str = ".0f") -> Row:
        return name, f"{value:{form}}", f"{limit:{form}} or less", value <= limit

    def at_least(name: str, value: float, limit: float, form: str = ".0f") -> Row:
        return name, f"{value:{form}}", f"{limit:{form}} or more", value >= limit

    early = sum(f.get("early", 0) for case, f in results.items() if case.driver == "kernel")
    rows = [at_most("Early frames, in all cases", early, 0),
            at_least("Share of the limit", results[LOADED]["share_ppm"] / 1e6, 0.995, ".2%")]
    for role in ("master", "slave"):
        ours, theirs = (results[replace(LOADED, role=role, driver=driver)]["p99_ns"]
                        for driver in ("kernel", "libmodbus-fifo"))
        rows += [at_most(f"p99 lateness as {role}, us", ours / 1000, 50),
                 at_least(f"As {role}, times better than SCHED_FIFO", theirs / max(ours, 1), 50)]
    rows += [
        at_most("CPU, of libmodbus's", cpu_ratio(CPU, replace(CPU, driver="libmodbus")), 0.5,
                ".0%"),
        at_most("CPU with 32 buses, of one's", cpu_ratio(MANY_BUSES, ONE_BUS), 1.2, ".0%"),
        at_most("CPU with 4096 entries, of 8's", cpu_ratio(LONG_LIST, ONE_BUS), 1.2, ".0%"),
        at_most(f"A mapped read ({results[MAPPED]['read_ns']:.0f} ns): system calls",
                1 - results[MAPPED]["without_calls"], 0),
        at_most("Memory a bus, with its tty, KiB", results[MEMORY]["bus_bytes"] / 1024, 64),
        at_most("Memory an entry, bytes", results[MEMORY]["entry_bytes"], 256),
    ]
    return table(("Figure", "Measured", "Target", "Met"),
                 [(*row[:3], "yes" if row[3] else "NO") for row in rows])


def report(kernel: str, results: Results) -> str:
    parts = {"timing": timing, "CPU a transaction": cpu}
    if not kernel.endswith("-rt"):
        parts["targets (loaded, 115200, byte-wise)"] = targets
    return "\n".join(f"Linux {kernel}, emulated at 250 MIPS: {title}\n\n{part(results)}"
                     for title, part in parts.items())
