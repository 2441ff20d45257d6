"""Shows that the proof is not empty: in the very model that is proved, a train runs each route."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from safety.accidents.finding.field import Field
from safety.accidents.finding.many_runs import ManyRuns, written_out
from safety.accidents.railway import Railway
from safety.reuse.kept import digest
from safety.testing.crossing_keeper import crossing_orders
from safety.testing.enactment import Happening
from safety.testing.events import Give, Wait
from safety.trains.moves import Move, Verb
from specs.site.station import Setting
from specs.track.running.legs import Leg
from statemachines.notation.network import Command
from statemachines.wiring.working.permits import lines_under

# A signal may wait for amber, the lights, two sets of barriers and then a delay.
_WAITS_FOR_A_SIGNAL = 5


def names_of_runs(railway: Railway) -> list[str]:
    """One for each route or, at a site with none, for each end at which trains come in."""
    return list(railway.site.routes) or [f"from {end}" for end in railway.legs.entering]


class RunsThrough:
    """One run for each route or, on a site with none, for each open end."""

    def __init__(self, railway: Railway) -> None:
        self._railway, self._field, routes = railway, Field(railway), railway.site.routes
        ends = () if routes else tuple(railway.legs.entering)
        self.names = names_of_runs(railway)
        self._count = max(1, len(self.names))
        self._setting_up = list(_setting_up(railway, ends, (1 << self._count) - 1))
        self._advance = _everywhere(railway, Verb.ADVANCE, (1 << self._count) - 1)
        heads, stopped_by = railway.trains.head, defaultdict[str, list[int]](list)
        for leg in (leg for leg in heads if not leg.overran):
            if name := leg.signal or (leg.way.end.name if leg.way.end else ""):
                stopped_by[name].append(heads[leg])
        self._goals = [stopped_by[route.exit] for route in routes.values()]
        """By run: the latches of which its train's head must reach one."""
        self._goals += [[x for some in stopped_by.values() for x in some]] * len(ends)

    def key(self) -> str:
        """Of the whole trial: the circuit, all that is played on it, and what is looked for."""
        played = written_out(self._field, [*self._setting_up, self._advance])
        heads, routed = [*self._railway.trains.head.values()], bool(self._railway.site.routes)
        return digest("runs through", played, heads, self._goals, routed)

    def faults(self) -> Iterator[tuple[str, str]]:
        """Each of `names`, with what went wrong if anything did."""
        railway, runs = self._railway, ManyRuns(self._field, self._count)
        for happenings in self._setting_up:
            runs.play(happenings)
        heads = {head: runs.lanes.latch(head) for head in railway.trains.head.values()}
        reached = dict.fromkeys(heads, 0)
        for _ in reached.copy():
            runs.play(self._advance)
            before, heads = heads, {head: runs.lanes.latch(head) for head in heads}
            if heads == before:
                break
            reached = {x: lanes | heads[x] & ~before[x] for x, lanes in reached.items()}
        for lane, (name, goal) in enumerate(zip(self.names, self._goals, strict=True)):
            harmed, fault = runs.harmed >> lane & 1, ""
            arrived = any(reached[head] >> lane & 1 for head in goal)
            there = [leg.place for leg, x in railway.trains.head.items() if heads[x] >> lane & 1]
            if not (route := railway.site.routes.get(name)):
                fault = "" if arrived or there or harmed else "no train comes"
            elif harmed:
                fault = "a train that takes it has an accident"
            elif not arrived:
                fault = (
                    f"a train for {route.exit} gets to {there[0]}" if there else "no train comes"
                )
            yield name, fault


def _setting_up(
    railway: Railway, ends: Sequence[str], every: int
) -> Iterator[dict[Happening, int]]:
    """Round by round, until each run has a train that is free to go."""
    site, legs, routes = railway.site, railway.legs, railway.site.routes
    calls, pulls, appears, sets = (defaultdict[Happening, int](int) for _ in range(4))
    for lane, (name, route) in enumerate(routes.items()):
        sets[Give(Command(f"route/{name}", "set"))] = 1 << lane
        under: tuple[Setting, ...] = ()
        if standing := legs.standing.get(route.entry):
            appears[Move(Verb.STAND, route.entry)] |= 1 << lane
            berth = min(standing, key=_reversed)
            for road in (name for name in berth.roads if railway.site.crossings[name].warning):
                calls[Give(Command(road, "close"))] |= 1 << lane
            under = berth.settings
        elif end := legs.end_behind(route.entry):
            appears[Move(Verb.ENTER, end)] |= 1 << lane
        for setting in (*under, *route.settings):
            if site.points[setting.points].drives:
                if setting in under:
                    calls[Give(Command(f"points/{setting.points}", setting.lie))] |= 1 << lane
            elif setting.lie == "reverse":
                pulls[Move(Verb.PULL, setting.points)] |= 1 << lane
                if frame := site.frame_of.get(setting.points):
                    calls[Give(Command(f"ground-frame/{frame}", "unlock"))] |= 1 << lane
        for end in (end for end in lines_under(site, route) if not site.single_lines[end].token):
            calls[Give(Command(f"line/{end}", "offer"))] |= 1 << lane
    for lane, end in enumerate(ends):
        appears[Move(Verb.ENTER, end)] |= 1 << lane

    # No train can be put on the track of an automatic signal that is off.
    for name in (n for n, route in routes.items() if site.signals[route.entry].automatic):
        yield {Give(Command(f"route/{name}", "cancel")): every}
        yield {Wait(math.inf): every}
    throws = [_everywhere(railway, Verb.THROW, every)] * 2
    yield from (calls, pulls, pulls, *throws, appears, sets, *throws)
    for _ in range(_WAITS_FOR_A_SIGNAL if site.crossings else 0):
        yield {Wait(math.inf): every}
        yield dict.fromkeys(crossing_orders(railway.network), every)


def _everywhere(railway: Railway, verb: Verb, every: int) -> dict[Happening, int]:
    return {move: every for move in railway.trains.moves if move.verb is verb}


def _reversed(leg: Leg) -> int:
    return sum(setting.lie == "reverse" for setting in leg.settings)
