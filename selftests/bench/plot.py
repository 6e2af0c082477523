# SPDX-License-Identifier: GPL-2.0
"""The lateness plot, as SVG: percentiles against microseconds, both on logarithmic scales."""

from math import log10

WIDTH, HEIGHT = 780, 380
LEFT, RIGHT, TOP, BOTTOM = 70, 560, 64, 330
NINES = 3
TIMES = ("1 µs", "10 µs", "100 µs", "1 ms", "10 ms", "100 ms")
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7")


def x_of(share: float) -> float:
    return LEFT + (RIGHT - LEFT) * min(-log10(1 - share) / NINES, 1)


def y_of(late_ns: float) -> float:
    return BOTTOM - (BOTTOM - TOP) * min(log10(max(late_ns / 1000, 1)) / (len(TIMES) - 1), 1)


def text(x: float, y: float, words: str, more: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {more}>{words}</text>'


def axes() -> list[str]:
    parts = []
    for power, label in enumerate(TIMES):
        y = y_of(1000 * 10 ** power)
        parts += [f'<path d="M{LEFT} {y:.0f}H{RIGHT}" stroke="#ddd"/>',
                  text(LEFT - 8, y + 4, label, 'text-anchor="end"')]
    for share in (0, 0.5, 0.9, 0.99, 0.999):
        parts += [f'<path d="M{x_of(share):.0f} {TOP}V{BOTTOM}" stroke="#ddd"/>',
                  text(x_of(share), BOTTOM + 18, f"{100 * share:g}%", 'text-anchor="middle"')]
    return parts + [text((LEFT + RIGHT) / 2, BOTTOM + 40, "share of the requests that were sooner",
                         'text-anchor="middle"')]


def plot(subtitle: str, curves: dict[str, list[int]]) -> str:
    """Each curve is a sorted list of nanoseconds."""
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" '
        f'width="{WIDTH}" font-family="sans-serif" font-size="13" fill="#333">',
        '<rect width="100%" height="100%" fill="white"/>',
        text(LEFT, 26, "How long after t3.5 a request starts", 'font-size="17" font-weight="bold"'),
        text(LEFT, 46, subtitle), *axes()]
    label_y = float(HEIGHT)
    for colour, (name, late) in zip(COLOURS, sorted(curves.items(), key=lambda c: c[1][-1])):
        points = {round(x_of(rank / len(late))): y_of(ns) for rank, ns in enumerate(late)}
        path = " ".join(f"{x},{y:.1f}" for x, y in points.items())
        label_y = min(y_of(late[-1]) + 4, label_y - 16)
        parts += [f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2.5"/>',
                  text(RIGHT + 8, label_y, name, f'fill="{colour}" font-weight="bold"')]
    return "\n".join([*parts, "</svg>\n"])
