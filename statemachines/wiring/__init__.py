"""Builds a site's network. Wiring names facts and joins them up; it keeps no state."""

from specs.site import Site
from statemachines.network import Network
from statemachines.wiring.chain import wire_chain
from statemachines.wiring.loom import Loom
from statemachines.wiring.road import wire_road


def network_for(site: Site) -> Network:
    loom = Loom(site)
    for name, crossing in site.crossings.items():
        if crossing.obstruction:
            wire_chain(loom, name, crossing, crossing.obstruction)
        if crossing.warning:
            wire_road(loom, name, crossing, crossing.warning)
    return loom.network()
