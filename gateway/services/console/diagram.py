"""What a template needs to draw a site: from its layout if it has one, and else from its routes."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from gateway.base.shell.render import filled
from gateway.services.console.drawing.bands import Band, tiles_of, whole
from gateway.services.console.drawing.canvas import Canvas, Stroke
from gateway.services.console.drawing.figures import drawn
from gateway.services.console.drawing.sheets import sheets_of
from gateway.services.console.track_plan import Cell, Figure, Road, figures_of
from statemachines.wiring.station.locks import Locks

_TEMPLATES = Path(__file__).with_name("templates")
_DRAWINGS = {"picture": "signalling.html", "key": "key.html"}
_SMALL, _SHELF = 320, 1200
"""Pieces up to the first width stand side by side, as far as the second."""
_APART = 16


def canvases_of(locks: Locks) -> list[Canvas]:
    site = locks.site
    sheets = sheets_of(site)
    if not sheets:
        return [drawn(site, figure) for figure in figures_of(locks)]
    shown = {(symbol.kind, symbol.name) for sheet in sheets for symbol in sheet.symbols}
    rest = [Figure([Cell(name, 0, 0)]) for name in site.sections if ("section", name) not in shown]
    rest += (Figure(roads=[Road(n, 0, 0, 0)]) for n in site.crossings if ("road", n) not in shown)
    return sheets + [drawn(site, figure) for figure in rest]


def diagram_of(locks: Locks) -> dict[str, object]:
    """Drawn once, as a large layout would hold up every other request each time it was shown."""
    pieces = list(_arranged([whole(canvas) for canvas in canvases_of(locks)]))
    routes_from = defaultdict(list)
    for name, route in locks.routes.items():
        routes_from[route.entry].append(name)
    facts: dict[str, object] = {
        "site": locks.site,
        "interlocked": frozenset(locks.sections),
        "exits": frozenset(route.exit for route in locks.routes.values()),
        "routes_from": dict(routes_from),
        "routes_over": dict(_over_diamonds(locks, [band for band, _, _ in pieces])),
        "pieces": [(tile, x, y) for band, x, y in pieces for tile in tiles_of(band)],
        "size": (
            round(max((x + band.box.right for band, x, _ in pieces), default=1)),
            round(max((y + band.box.bottom for band, _, y in pieces), default=1)),
        ),
    }
    drawings = {name: filled(_TEMPLATES / file, facts) for name, file in _DRAWINGS.items()}
    return {"interlocked": facts["interlocked"], "diagram": drawings}


def _over_diamonds(locks: Locks, bands: list[Band]) -> Iterator[tuple[Stroke, str]]:
    """No points say which way over a diamond or slip is set, so each lists its routes."""
    for stroke in (one for band in bands for one in band.strokes if one.between):
        steps = [{stroke.section, end} for end in stroke.between]
        if all(len(step - {None}) == 2 for step in steps):
            yield (
                stroke,
                " ".join(
                    name
                    for name, route in locks.routes.items()
                    for path in [(*route.approach[-1:], *route.sections, *route.overlap_sections)]
                    if any(set(pair) in steps for pair in pairwise(path))
                ),
            )


def _arranged(bands: list[Band]) -> Iterator[tuple[Band, int, int]]:
    """Each with how far it is moved."""
    x = top = bottom = 0.0
    for band in bands:
        small = band.box.width <= _SMALL
        if x and (not small or x + band.box.width > _SHELF):
            x, top = 0, bottom + _APART
        yield band, round(x - band.box.left), round(top - band.box.top)
        x, bottom = (
            x + band.box.width + _APART if small else _SHELF,
            max(bottom, top + band.box.height),
        )
