"""What a template needs to draw a site: from its layout if it has one, and else from its routes."""

from gateway.services.console.drawing.bands import BAND_WIDTH
from gateway.services.console.drawing.sheets import left_over, sheets_of
from gateway.services.console.track_plan import figures_of
from statemachines.wiring.station.locks import Locks


def diagram_of(locks: Locks, wrapped: bool = False) -> dict[str, object]:
    sheets = sheets_of(locks.site, wrapped)
    return {
        "interlocked": frozenset(locks.sections),
        "exits": frozenset(route.exit for route in locks.routes.values()),
        "sheets": sheets,
        "wide": len(sheets) == 1 and sheets[0].width > BAND_WIDTH,
        "figures": left_over(locks.site, sheets) if sheets else figures_of(locks),
    }
