"""Works out which routes the committed plan calls for. It only requests; the locking decides."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

from gateway.services.plans.describer.consist import numbers_in
from gateway.services.plans.outlook.holdups import Hindrance, in_the_way, undetected
from gateway.services.plans.timetable import Timetable, way_of
from specs.formats.timetables.plan import Train
from specs.formats.timetables.stretches import Run
from statemachines.machines.inputs import section
from statemachines.machines.station import route
from statemachines.wiring.station.locks import Locks

WHO = "route setting"
RETRY_S = 10.0
_MOST_ROUTES_BETWEEN_STATIONS = 12
_LOOK_BACK_S = 6 * 3600
_ONLY_REPORTED = "only the real-time feed knows it; add it to the plan, or route it by hand"
_SET = (route.CALLING, route.SETTING, route.LOCKED)


@dataclass(frozen=True)
class _Move:
    """What a train is due to do next."""

    due_s: float
    choices: list[str]
    """The routes that would serve."""
    waits: str | None = None
    """Why none of them is to be asked for."""


@dataclass
class _Turn:
    """What has been done for a train in one berth."""

    not_before_s: float = 0
    refusal: Hindrance | None = None
    given: str | None = None
    """The route that was last seen set for it, by anybody."""
    setting_s: float = float("inf")
    """Since when that has been waiting for its points."""


class RouteSetter:
    def __init__(self, locks: Locks) -> None:
        self._locks, self._site, self._rules = locks, locks.site, locks.site.plan
        self._station_at = self._site.platform_stations
        self._turns: dict[tuple[str, str], _Turn] = {}
        self._origins: dict[str, object] = {}
        self._start_utc_s = 0.0
        self.hindered: dict[str, Hindrance] = {}
        """By train, why it has not got the route that it is due, as of the last `wanted`."""
        # Where vehicles may stand in the way, shunting and calling on are left to a person.
        shunts = not any(spec.permissive for spec in self._site.sections.values())
        self._routes = {
            name: spec
            for name, spec in locks.routes.items()
            if spec.kind == "main" or (shunts and spec.kind == "shunt")
        }

    def wanted(
        self,
        timetable: Timetable,
        berths: Mapping[str, str],
        states: Mapping[str, str],
        now_s: float,
        leaving: Mapping[str, str] | None = None,
    ) -> list[tuple[str, str]]:
        """Routes, each with its train, earliest in the plan first.

        `leaving` gives, by number, a station that a train's head has left, though it has no
        departure time yet.
        """
        own = {berth: number for berth, number in berths.items() if "/" not in berth}
        numbers = ((n, berth) for berth, shown in own.items() for n in numbers_in(shown))
        where = {key: berth for n, berth in numbers if (key := timetable.described(n, now_s))}
        self._carry_turns(timetable, where)
        hindered: list[Hindrance | None] = []
        moves = defaultdict[str, list[tuple[float, str, _Move]]](list)
        for key, berth in where.items():
            behind = (leaving or {}).get(own[berth])
            if not (move := self._next_move(timetable, key, berth, behind, where, now_s)):
                continue
            # One that nothing detects keeps its turn, but it may not be there to take a route.
            if states.get(f"{section.TABLE.name}/{berth}") == section.CLEAR:
                move = _Move(move.due_s, move.choices, f"it is not detected in section {berth}")
            if timetable.only_reported(key):
                move = _Move(move.due_s, move.choices, _ONLY_REPORTED)
            if move.waits:
                hindered.append(self._hindrance(key, berth, move, states, own, now_s))
            else:
                moves[berth].append((move.due_s, key, move))
        found = []
        for berth, due in moves.items():
            # Of the trains that share a section, only the first that is due is given a route.
            due_s, key, move = min(due, key=lambda one: one[:2])
            hindered.append(self._hindrance(key, berth, move, states, own, now_s))
            name = next((name for name in move.choices if self._may_ask(name, states)), None)
            if name and now_s >= (turn := self._turns[key, berth]).not_before_s:
                turn.not_before_s = now_s + RETRY_S
                found.append((due_s, name, key))
        self.hindered = {one.train: one for one in hindered if one}
        return [(name, key) for _, name, key in sorted(found)]

    def granted(self, key: str) -> None:
        """It is not asked for again, so an operator who cancels it has the last word."""
        self.hindered.pop(key, None)
        for turn in self._turns_of(key):
            turn.not_before_s, turn.refusal = float("inf"), None

    def refused(self, key: str, name: str, reason: str) -> None:
        self.hindered[key] = Hindrance(key, name, reason)
        for turn in self._turns_of(key):
            turn.refusal = self.hindered[key]

    def _carry_turns(self, timetable: Timetable, where: Mapping[str, str]) -> None:
        """As the running day changes, a train gets another name and the times another start."""
        turns = {(self._origins[key], berth): turn for (key, berth), turn in self._turns.items()}
        for turn in turns.values():
            turn.not_before_s += self._start_utc_s - timetable.start_utc_s
            turn.setting_s += self._start_utc_s - timetable.start_utc_s
        self._origins = {key: timetable.origin(key) for key in where}
        self._turns = {(k, b): turns.get((self._origins[k], b), _Turn()) for k, b in where.items()}
        self._start_utc_s = timetable.start_utc_s

    def _turns_of(self, key: str) -> list[_Turn]:
        return [turn for (train, _), turn in self._turns.items() if train == key]

    def _hindrance(
        self,
        key: str,
        berth: str,
        move: _Move,
        states: Mapping[str, str],
        numbers: Mapping[str, str],
        now_s: float,
    ) -> Hindrance | None:
        turn, routes = self._turns[key, berth], self._locks.routes
        entries = {routes[name].entry for name in move.choices or self._from(berth)}
        onward = {
            name: states.get(f"{route.TABLE.name}/{name}")
            for name, spec in routes.items()
            if spec.entry in entries
        }
        given = next((name for name, state in onward.items() if state in _SET), None)
        if given and onward[given] == route.SETTING:
            turn.setting_s = min(turn.setting_s, now_s)
            if now_s - turn.setting_s > RETRY_S:
                return Hindrance(key, given, undetected(self._locks, given, states))
        else:
            turn.setting_s = float("inf")
        turn.given = given or turn.given
        # Its own route stays in use for a while after it has passed the signal.
        taken = turn.given and onward.get(turn.given) == route.ENTERED
        if given or taken or turn.not_before_s == float("inf"):
            turn.refusal = None
            return None
        first = next(iter(move.choices), None)
        if move.waits or first is None:
            return Hindrance(key, first, move.waits or "")
        if any(self._may_ask(name, states) for name in move.choices):
            return turn.refusal
        return Hindrance(key, first, next(in_the_way(self._locks, first, states, numbers)))

    def _next_move(
        self,
        timetable: Timetable,
        key: str,
        berth: str,
        behind: str | None,
        described: Collection[str],
        now_s: float,
    ) -> _Move | None:
        train, runs = timetable.plan.trains[key], timetable.runs[key]
        way = way_of(runs)
        left = timetable.progress(key, way) // 2
        left += way[left : left + 1] == [behind and timetable.station(behind)]
        here, ours = self._station_at.get(berth), self._stations(timetable, train)
        if here is None:
            ahead = next((one for one in way[left:] if one in ours), None)
            if ahead and (choices := list(self._towards(berth, ours[ahead], _at(train, ahead)))):
                return _Move(0, choices)
            # Most sections end at no signal, and a train in one of those wants no route.
            if ahead and any(self._towards(berth, ours[ahead], [])):
                return _Move(0, [], f"no route leads to its platform at {timetable.name(ahead)}")
            return None
        run = next((run for run in runs[left:] if run.origin == timetable.station(here)), None)
        due_s = run.enter_s if run else train.calls[-1].depart_s
        if now_s < due_s - self._rules.lead_s:
            return None
        if run and run.to in ours:
            choices = list(self._towards(berth, ours[run.to], _at(train, run.to)))
        else:  # It is leaving our line, by the end that has the name of where it is going.
            going = run.to if run else train.destination
            exits = {name: self._routes[name].exit for name in self._from(berth)}
            choices = [
                name for name, end in exits.items() if going in (end, timetable.station(end))
            ]
        if not choices:
            lacking = run and self._from(berth) and f"no route leads on to {timetable.name(run.to)}"
            return _Move(due_s, [], lacking) if lacking else None
        first = run and self._goes_first(timetable, key, run, described, now_s)
        return _Move(due_s, choices, f"{first} is planned to go first" if first else None)

    def _stations(self, timetable: Timetable, train: Train) -> dict[str, str]:
        """The site's, by the plan's id. Where the site has one for each stop, the train's own."""
        used = {(call.station, call.platform) for call in train.calls}
        in_turn = sorted(self._site.stations, key=lambda key: timetable.stops.get(key) in used)
        return {timetable.station(key): key for key in in_turn}

    def _goes_first(
        self, timetable: Timetable, key: str, run: Run, described: Collection[str], now_s: float
    ) -> str | None:
        """Another train that is planned onto the stretch first, and has not yet gone."""
        near = timetable.near(run.stretch, run.enter_s - _LOOK_BACK_S, run.enter_s)
        for other in sorted(near - {key}):
            runs = timetable.runs[other]
            for theirs in runs[timetable.progress(other, way_of(runs)) // 2 :]:
                first = theirs.stretch == run.stretch and (theirs.enter_s, other) < (
                    run.enter_s,
                    key,
                )
                awaited = now_s < theirs.enter_s + self._rules.patience_s
                awaited &= not (timetable.cancelled(other) or timetable.only_reported(other))
                if first and (other in described or awaited):
                    return other
        return None

    def _towards(self, berth: str, station: str, planned: list[str]) -> Iterator[str]:
        """The first routes of the ways to those platforms there; with none, to any."""
        platforms = self._site.stations[station].platforms
        goals = {platforms[one] for one in planned if one in platforms} or set(platforms.values())
        for first in self._from(berth):
            ends = {self._locks.routes[first].sections[-1]}
            for _ in range(_MOST_ROUTES_BETWEEN_STATIONS):
                if ends & goals:
                    yield first
                    break
                ends = self._beyond(first, ends)

    def _beyond(self, first: str, ends: set[str]) -> set[str]:
        """One route further on, short of any station, and never back the way that it came."""
        routes = self._locks.routes
        onward = (
            routes[name] for end in ends - self._station_at.keys() for name in self._from(end)
        )
        return {r.sections[-1] for r in onward if routes[first].sections[0] not in r.sections}

    def _from(self, berth: str) -> list[str]:
        return [n for n, r in self._routes.items() if berth in self._locks.in_rear(r.entry)]

    def _may_ask(self, name: str, states: Mapping[str, str]) -> bool:
        """Only to spare the journal requests that are sure to be refused."""
        return not any(in_the_way(self._locks, name, states, {}))


def _at(train: Train, station: str) -> list[str]:
    return [call.platform for call in train.calls if call.station == station]
