"""The names of things, and level crossings, which are drawn alike with a layout and without."""

from collections.abc import Iterator

from gateway.services.console.drawing.canvas import (
    BERTH,
    COUNTDOWN,
    RISE,
    TARGET,
    Box,
    Canvas,
    Symbol,
    beside,
    short,
    width_of,
)
from specs.site import Site

ROAD = 18
"""From the middle of a road to the posts of its barriers."""
LIGHTS = 48
"""From there to the far side of its lights."""


def section_width(name: str) -> int:
    return max(COUNTDOWN, 6 + width_of(short(name), 11))


def section_label(name: str, x: float, y: float, side: int) -> Symbol:
    """With room for a countdown."""
    return Symbol("section", name, beside(x, y, section_width(name), side), 1, side, short(name))


def berth(name: str, x: float, y: float) -> Symbol:
    return Symbol("berth", name, Box.around(x, y, BERTH, 16))


def points_width(name: str, tag: str) -> int:
    return 8 + width_of(f"{short(name)} N {tag}".strip())


def points_label(name: str, tag: str, x: float, y: float, side: int) -> Symbol:
    box = Box.around(x, y + side * 21, points_width(name, tag), TARGET)
    return Symbol("points", name, box, 1, side, short(name), tag)


def end_width(name: str) -> int:
    return 26 + width_of(short(name))


def end(name: str, kind: str, x: float, y: float, way: int) -> Symbol:
    box = Box.around(x + way * (end_width(name) / 2 - 3), y, end_width(name), TARGET)
    return Symbol("end", name, box, way, text=short(name), tag=kind)


def place_name(kind: str, name: str, shown: str, x: float, bottom: float) -> Symbol:
    """A crossing's has a line beneath it to say that it has failed."""
    text, height = shown if len(shown) <= 26 else shown[:25] + "…", 20 + 14 * (kind == "crossing")
    box = Box.around(x, bottom - height / 2, max(56, 8 + width_of(text, 14)), height)
    return Symbol(kind, name, box, text=text, tag=shown)


def road_name(site: Site, name: str, x: float, top: float) -> Symbol:
    spec = site.crossings.get(name)
    return place_name("crossing", name, (spec and spec.name) or name, x, top - RISE)


def lay_road(
    canvas: Canvas, site: Site, name: str, x: float, top: float, last: float
) -> Iterator[Symbol]:
    """Across the tracks from `top` to `last`. Gives its labels, which are still to be fitted."""
    canvas.put(Symbol("road", name, Box(x - ROAD, top - RISE, x + ROAD, last + RISE)))
    for side, y in ((-1, top), (1, last)):
        box = beside(x + side * (ROAD + LIGHTS) / 2, y, LIGHTS - ROAD, side)
        canvas.put(Symbol("guard", name, box, side, side))
    spec = site.crossings.get(name)
    yield road_name(site, name, x, top)
    if spec and spec.obstruction:
        yield Symbol("relays", name, Box.around(x, last + RISE + 20, 2 * LIGHTS, 38))
