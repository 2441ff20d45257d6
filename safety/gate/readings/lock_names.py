"""All that the gate takes from the wiring: what the machines of each route's locks are called.

A wrong name cannot hide a fault. The machine that it names is held to all that its place asks.
"""

from specs.site import Site
from statemachines.wiring.station.locks import Locks


def lock_names(site: Site) -> dict[str, list[str]]:
    """By route: one for each section in running order, and then one for any overlap."""
    wired = Locks(site)
    return {route: [wired.names[lock] for lock in locks] for route, locks in wired.of.items()}
