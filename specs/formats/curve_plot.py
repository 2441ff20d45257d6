"""Draws a run curve: speed above and time below, both against distance."""

import math
from collections.abc import Iterator, Sequence
from html import escape

from specs.files.units import KMH
from specs.physics.run_curve import Curve, Leg

WIDTH, HEIGHT, LEFT, TOP, GAP = 820, 220, 60, 56, 56
_MOST_POINTS = 2000
Points = Sequence[tuple[float, float]]


def plot(title: str, curve: Curve, legs: Sequence[Leg]) -> bytes:
    last = len(curve.posts_m) - 1
    picked = sorted(
        {*range(0, last, 1 + last // _MOST_POINTS), last}
        | {n for n, speed in enumerate(curve.speeds_mps) if not speed}
    )
    speeds = [(curve.posts_m[n] / 1000, curve.speeds_mps[n] * KMH) for n in picked]
    times = [(curve.posts_m[n] / 1000, curve.times_s[n]) for n in picked]
    limits = [(m / 1000, leg.limit_mps * KMH) for leg in legs for m in (leg.start_m, leg.end_m)]
    size = f'width="{LEFT + WIDTH + 20}" height="{TOP + 2 * (HEIGHT + GAP)}"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">',
        f'<rect {size} fill="#fff"/>',
        f'<text x="{LEFT}" y="22" font-size="15" font-weight="bold">{escape(title)}</text>',
        *_panel(TOP, "Speed in km/h, with the limit dashed", speeds, limits),
        *_panel(TOP + HEIGHT + GAP, "Time in seconds", times, []),
        "</svg>",
    ]
    return "\n".join(parts).encode()


def _panel(top: int, label: str, points: Points, dashed: Points) -> Iterator[str]:
    first, last = points[0][0], points[-1][0]
    highest = 1.05 * max(value for _, value in (*points, *dashed))

    def x(km: float) -> float:
        return round(LEFT + WIDTH * (km - first) / (last - first), 1)

    def y(value: float) -> float:
        return round(top + HEIGHT * (1 - value / highest), 1)

    yield f'<text x="{LEFT}" y="{top - 8}">{label}</text>'
    for km in _ticks(first, last):
        yield f'<path d="M{x(km)} {top}v{HEIGHT}" stroke="#d6dce2"/>'
        yield f'<text x="{x(km)}" y="{top + HEIGHT + 16}" text-anchor="middle">{km:g} km</text>'
    for value in _ticks(0, highest):
        yield f'<path d="M{LEFT} {y(value)}h{WIDTH}" stroke="#d6dce2"/>'
        yield f'<text x="{LEFT - 6}" y="{y(value) + 4}" text-anchor="end">{value:g}</text>'
    for line, look in ((dashed, '"#b3140e" stroke-dasharray="6 4"'), (points, '"#0b5cad"')):
        listed = " ".join(f"{x(km)},{y(value)}" for km, value in line)
        yield f'<polyline points="{listed}" fill="none" stroke-width="2" stroke={look}/>'


def _ticks(low: float, high: float) -> list[float]:
    unit = 10 ** math.floor(math.log10((high - low) / 5))
    step = next(unit * n for n in (1, 2, 5, 10) if (high - low) / (unit * n) <= 10)
    return [n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
