"""Counts the describer's numbers after all that it does. No I/O and no clock.

It is given only what each section reads, where the numbers are, and what messages and recorded
endings named. It shares no code and no state with the describer, and reads the site for itself.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise

from safety.gate.notation import Rule
from safety.gate.readings.rows import rows_of
from safety.gate.readings.ways import Ways
from specs.site import Site
from statemachines.machines.inputs import section

NEVER_LOST = Rule(
    "number-never-lost",
    "A train number leaves the site's berths only with a recorded reason.",
)
NEVER_DOUBLED = Rule(
    "number-never-doubled",
    "A train number is in one of the site's berths at most, and only a message brings one in.",
)
MOVES_WITH_A_TRAIN = Rule(
    "number-moves-with-a-train",
    "Without a message, a train number moves only to a section that shows a train, over track that "
    "its own could have run on, or back to where it has just been.",
)

_SHOWS_A_TRAIN = (section.OCCUPIED, section.CLEARING)
_Trodden = dict[str, float]
"""The sections that a train may still be in, each with the reading at which it was entered."""


@dataclass(frozen=True)
class Doubt:
    berth: str
    """Where the number was when the doubt arose."""
    why: str
    since_s: float = 0


@dataclass(frozen=True)
class Message:
    """It takes numbers out of one of the site's own berths, or puts them into one, or both."""

    description: str
    left: str | None
    entered: str | None


@dataclass
class _Track:
    """One section's latest time of not being clear, counted in readings."""

    reads: str = section.UNKNOWN
    began: float = 0
    cleared: float = math.inf
    showed: bool = False
    """It has shown a train in that time."""


class Census:
    """`doubts` holds each number that must not be trusted, until a message or its end settles it.

    `berths` are the numbers as stored, and `ways` the sections that the train in each stood on.
    """

    def __init__(
        self, site: Site, berths: Mapping[str, str], ways: Mapping[str, Iterable[str]]
    ) -> None:
        self.doubts: dict[str, Doubt] = {}
        self._beside, self._patience_s = neighbours(site), site.plan.patience_s
        self._track: dict[str, _Track] = defaultdict(_Track)
        self._reads: Mapping[str, str] = {}
        self._reading = 0
        self._shown: Mapping[str, str] | None = None
        self._places = _places_in(berths)
        self._trodden: dict[str, _Trodden] = {
            number: {name: 0 for berth in places for name in (berth, *ways.get(berth, ()))}
            for number, places in self._places.items()
        }
        self._moved: dict[str, int] = {}

    def read(self, reads: Mapping[str, str]) -> None:
        """The state of every section."""
        if reads == self._reads:
            return
        self._reading += 1
        for name, now in reads.items() - self._reads.items():
            track = self._track[name]
            if track.reads == section.CLEAR:
                track.began, track.cleared, track.showed = self._reading, math.inf, False
            elif now == section.CLEAR:
                track.cleared = self._reading
            track.reads, track.showed = now, track.showed or now in _SHOWS_A_TRAIN
        self._reads = dict(reads)

    def count(
        self,
        berths: Mapping[str, str],
        ended: Collection[str],
        now_s: float,
        message: Message | None = None,
    ) -> None:
        """After each reading or message. `ended` are the numbers whose end it gave a reason for."""
        put = self._settle(message, ended) if message else []
        if message or berths != self._shown:
            self._compare(berths, ended, put, bool(message), now_s)
        if message and message.entered:
            for number in (number for number in put if number not in self._places):
                self._fail(NEVER_LOST, number, message.entered, now_s)
        for number, doubt in list(self.doubts.items()):
            # One that is in no berth sets no route, and its train may have gone long since.
            if number not in self._places and now_s - doubt.since_s > self._patience_s:
                del self.doubts[number]

    def doubt(self, description: str, berth: str, why: str, now_s: float) -> None:
        for number in _numbers(description):
            self.doubts.setdefault(number, Doubt(berth, why, now_s))

    def doubt_of(self, description: str) -> Doubt | None:
        return next(filter(None, map(self.doubts.get, _numbers(description))), None)

    def lets_route(self, description: str, berth: str, now_s: float) -> bool:
        """Route setting may take a train to be in another section than shows its number."""
        # No route is set from a section that is clear.
        if self._track[berth].reads != section.CLEAR:
            for number in _numbers(description):
                if berth not in self._trodden.get(number, ()) and not self._way_to(number, berth):
                    self._fail(MOVES_WITH_A_TRAIN, number, berth, now_s)
        return not (self.doubts and self.doubt_of(description))

    def _settle(self, message: Message, ended: Collection[str]) -> list[str]:
        """A person's word ends a doubt. Returns the numbers that it puts into a berth."""
        named = _numbers(message.description)
        put = named if message.entered else []
        for number, doubt in list(self.doubts.items()):
            its_own = number in named or doubt.berth == message.left
            if number in put or number in ended or (its_own and number not in self._places):
                del self.doubts[number]
        return put

    def _compare(
        self,
        berths: Mapping[str, str],
        ended: Collection[str],
        put: Collection[str],
        told: bool,
        now_s: float,
    ) -> None:
        before, places = self._places, _places_in(berths)
        was_in = {berth: self._trodden[n] for n, some in before.items() for berth in some}
        for number in before.keys() - places.keys():
            del self._trodden[number]
            self._moved.pop(number, None)
            self.doubts.pop(number, None)
            if number not in ended:
                self._fail(NEVER_LOST, number, before[number][0], now_s)
        for number, (berth, *others) in places.items():
            if others or not (number in before or number in put):
                self._fail(NEVER_DOUBLED, number, berth, now_s)
            if number in put or number not in before:
                self._trodden[number] = was_in.get(berth, {}) | self._around(berth)
            elif berth not in before[number]:
                self._move(number, berth, told or before[number][0] in berths, now_s)
        self._places, self._shown = places, dict(berths)
        for numbers in (_numbers(description) for description in berths.values()):
            if numbers[1:]:  # Joined trains stand where either did.
                both = {k: v for number in numbers for k, v in self._trodden[number].items()}
                self._trodden.update(dict.fromkeys(numbers, both))

    def _move(self, number: str, berth: str, gives_way: bool, now_s: float) -> None:
        """One that `gives_way` to a message or another number may go back to a clear section."""
        trodden, left = self._trodden[number], self._places[number][0]
        stays_clear = self._track[berth].reads == section.CLEAR != self._track[left].reads
        if berth in trodden and (gives_way or not stays_clear):
            way = [berth]
        elif not (way := self._way_to(number, berth)):
            self._fail(MOVES_WITH_A_TRAIN, number, berth, now_s)
        trodden = trodden | {left: self._track[left].began}
        last, self._moved[number] = self._moved.get(number, 0), self._reading
        still = {k: v for k, v in trodden.items() if self._holds(k, v, last)}
        # Where there were two ways, it may have taken either.
        either = (name for name in self._beside[berth] if way[1:] and self._way_to(number, name))
        entered = {name: self._track[name].began for name in (berth, *way, *either)}
        self._trodden[number] = still | entered

    def _holds(self, name: str, entered: float, reading: int) -> bool:
        """It has not been clear from when the train entered it until that reading."""
        track = self._track[name]
        return track.cleared >= reading and not entered < track.began < reading

    def _around(self, berth: str) -> _Trodden:
        """A message may name any part of a train, so its rest may be in any occupied run."""
        found, waiting = {berth: self._track[berth].began}, [berth]
        while waiting:
            for name in self._beside[waiting.pop()] - found.keys():
                if self._track[name].reads != section.CLEAR:
                    found[name] = self._track[name].began
                    waiting.append(name)
        return found

    def _way_to(self, number: str, berth: str) -> list[str]:
        """The sections over which its train could have got there, if it could."""
        trodden, end = self._trodden.get(number, {}), self._track[berth]
        since = min(trodden.values(), default=0)
        stands = all(self._track[name].reads == section.OCCUPIED for name in trodden)
        if end.reads == section.CLEAR or not end.showed or (stands and end.began < since):
            return []
        # One section on the way may have failed to detect it.
        ways = {(name, False): [name] for name in trodden}
        waiting = list(ways)
        for last, skipped in waiting:
            for name in self._beside[last]:
                if name == berth:
                    return [*ways[last, skipped], name]
                missed = self._track[name].cleared < since
                if (step := (name, skipped or missed)) not in ways and not (skipped and missed):
                    ways[step] = [*ways[last, skipped], name]
                    waiting.append(step)
        return []

    def _fail(self, rule: Rule, number: str, berth: str, now_s: float) -> None:
        self.doubt(number, berth, f"{rule.id} is violated: {rule.sentence}", now_s)


def neighbours(site: Site) -> dict[str, set[str]]:
    ways = Ways(rows_of(site))
    beside = defaultdict(set, {name: set(ways.beside(name)) for name in site.sections})
    for track in (track for crossing in site.crossings.values() for track in crossing.tracks):
        for one, other in pairwise(filter(None, (track.outer_a, *track.sections, track.outer_b))):
            beside[one].add(other)
            beside[other].add(one)
    return beside


def _numbers(description: str) -> list[str]:
    return list(dict.fromkeys(filter(None, description.split(" + ")))) or [description]


def _places_in(berths: Mapping[str, str]) -> dict[str, list[str]]:
    places = defaultdict(list)
    for berth, description in berths.items():
        for number in _numbers(description):
            places[number].append(berth)
    return dict(places)
