"""Where a train in each section can have come from, as far as the site file tells."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from specs.site import Site
from specs.site.layout.entries import RAILS, Kind
from specs.site.layout.keys import Layout
from specs.site.station import OPPOSITE, Setting
from specs.track.graph import Graph, Piece
from statemachines.wiring.station.locks import Locks


class Joints:
    """In doubt, a section counts as one that trains can enter unseen."""

    def __init__(self, locks: Locks) -> None:
        site = locks.site
        self.beside: dict[str, set[str]] = defaultdict(set)
        self.enclosed: set[str] = set()
        """Those that a train can reach only through a section beside them."""
        if site.layout:
            self._from_layout(site.layout)
        else:
            self._from_crossings(site)
            self._from_routes(locks)
        self.signalled = {
            (rear, route.sections[0])
            for route in locks.routes.values()
            for rear in locks.in_rear(route.entry)
        }
        """Each way, from and to, that passes a stop signal."""
        islands = {track.island for one in site.crossings.values() for track in one.tracks}
        passed = {name for route in locks.routes.values() for name in route.sections[:-1]}
        stood_in = {route.sections[-1] for route in locks.routes.values()}
        stood_in |= {*locks.permissive, *site.platform_stations}
        self.run_through = (islands | passed) & self.enclosed - stood_in
        """Those that hold one train at a time, and in which no vehicle is ever left."""

    def _join(self, one: str, other: str) -> None:
        if one != other:
            self.beside[one].add(other)
            self.beside[other].add(one)

    def _from_layout(self, layout: Layout) -> None:
        graph, open_to_trains = Graph(layout), set()
        # With no open end, as on a model railway, trains are put on the track at the buffers.
        closed = all(end.kind is Kind.BUFFER for end in graph.ends.values())
        for piece in graph.pieces:
            if piece.kind in RAILS and piece.section:
                self.enclosed.add(piece.section)
                for other in _next_to(piece):
                    if other.kind in RAILS and other.section:
                        self._join(piece.section, other.section)
                    elif closed or other.kind is not Kind.BUFFER:
                        open_to_trains.add(piece.section)
        self.enclosed -= open_to_trains

    def _from_crossings(self, site: Site) -> None:
        for track in (track for one in site.crossings.values() for track in one.tracks):
            run = [name for name in (track.outer_a, *track.sections, track.outer_b) if name]
            for one, other in pairwise(run):
                self._join(one, other)
            forked = (
                track.approach_a * bool(track.branches_a),
                track.approach_b * bool(track.branches_b),
            )
            self.enclosed |= set(run[1:-1]).difference(*forked)

    def _from_routes(self, locks: Locks) -> None:
        ways, routes = locks.ways, locks.routes.values()
        for name in locks.sections:
            for other in ways.beside(name):
                self._join(name, other)
        entries = {route.entry for route in routes}
        doubtful = {route.sections[0] for route in routes if not ways.in_rear(route.entry)}
        for route in routes:
            self.enclosed.update(route.approach[1:])
            if route.exit not in entries and route.exit not in locks.site.buffers:
                doubtful.add(route.sections[-1])
        self.enclosed |= {name for name in locks.sections if ways.is_routed(name)} - doubtful
        # A leg that no route takes leads to track of which the table says nothing.
        taken = {setting for route in routes for setting in route.points}
        for name, sections in locks.lying_in.items():
            if any(Setting(name, lie) not in taken for lie in OPPOSITE):
                self.enclosed -= set(sections)


def _next_to(piece: Piece) -> Iterator[Piece]:
    """The rails or the end beyond each of its ports, past any signals."""
    for other, come in piece.links.values():
        step = other.ways[come][0]
        while step.piece.kind in (Kind.SIGNAL, Kind.JOINT):
            step = step.onward[0]
        yield step.piece
