"""Plays thousands of seeded random runs. They find the long stories that the solver tires of."""

import random
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import and_

from safety.accidents.finding.field import Field
from safety.accidents.finding.many_runs import ManyRuns
from safety.accidents.finding.scopes import Lead, Scope
from safety.testing.enactment import Happening
from safety.testing.events import Cut, Give, Restart, Restore, Wait
from safety.trains.moves import FAILURES, Accident, Move, Verb

_RUNS, _ROUNDS = 8192, 48
_ROUNDS_AFTER_A_DANGER, _DANGERS_FOLLOWED, _TRIED_IN_A_ROUND = 20, 4, 3
# In each round a run does things of one kind. By kind: how often it is picked, and the odds, as a
# power of two, against each thing of that kind then being done.
_KINDS: dict[str, tuple[int, int]] = {
    Verb.ADVANCE: (6, 1),
    Verb.THROW: (5, 0),
    Verb.CLEAR: (3, 0),
    Verb.OVERRUN: (3, 0),
    Verb.ENTER: (1, 1),
    Verb.TURN: (1, 1),
    "set": (4, 2),
    "cancel": (1, 1),
    "lie": (2, 1),
    "wait": (4, 0),
    "fail": (2, 0),
    "release": (2, 1),
    "link": (1, 1),
    "restart": (2, 0),
}
# Each of the other kinds spoils some stories, so half the runs do without it.
_IN_EVERY_RUN = Verb.ADVANCE, Verb.THROW, Verb.OVERRUN, "set", "wait", "fail"


class ByChance:
    def __init__(self, field: Field) -> None:
        self._field, self._random = field, random.Random(1)

    def runs(
        self, scope: Scope, deadline: float, after: Sequence[Happening] = ()
    ) -> Iterator[Lead]:
        """One fresh batch, from rest or from where that run ends."""
        runs, allowed = ManyRuns(self._field, _RUNS), list(scope.happenings(self._field.railway))
        used = {kind: -1 if kind in _IN_EVERY_RUN else self._one_in(1) for kind in _KINDS}
        used |= {} if scope.unusual and not after else {"link": 0, "restart": 0}
        few, placed = self._one_in(1), (one for one in allowed if _kind(one) == Verb.STAND)
        history: list[dict[Happening, int]] = [{one: runs.lanes.all} for one in after]
        history.append({one: self._one_in(2) & (few | self._one_in(1)) for one in placed})
        flicker = Wait(self._field.railway.site.interlocking.flicker_s)
        for happenings in history:
            runs.play(happenings)
            if any(isinstance(one, Move) and one.verb is Verb.STAND for one in happenings):
                runs.play({flicker: runs.lanes.all})
        dangers = 0 if after else _DANGERS_FOLLOWED
        for _ in range(_ROUNDS_AFTER_A_DANGER if after else _ROUNDS):
            if time.monotonic() > deadline:
                return
            history.append(self._round(allowed, used, runs))
            found: dict[Accident | None, int] = dict(runs.play(history[-1]).items())
            if dangers and (lanes := runs.lanes[self._field.danger] & ~runs.harmed):
                found[None], dangers = 1 << lanes.bit_length() - 1, dangers - 1
            for accident, lanes in found.items():
                for _ in range(min(_TRIED_IN_A_ROUND, lanes.bit_count())):
                    lanes ^= (lane := lanes & -lanes)
                    yield accident, [x for one in history for x in one if one[x] & lane]

    def _round(
        self, allowed: list[Move | Give], used: dict[str, int], runs: ManyRuns
    ) -> dict[Happening, int]:
        kinds = [kind for kind, (weight, _) in _KINDS.items() for _ in range(weight)]
        picked, idle = defaultdict[str, int](int), runs.lanes.all & ~runs.harmed
        for _ in range(2):
            for kind, some in zip(kinds, self._parted(len(kinds)), strict=True):
                picked[kind] |= (some := some & used[kind] & idle)
                idle ^= some
        chosen: dict[Happening, int] = {
            one: picked[kind] & self._one_in(_KINDS[kind][1])
            for one in allowed
            if (kind := _kind(one)) in _KINDS
        }
        waits_s = self._field.waits_s
        for seconds, some in zip(waits_s, self._parted(len(waits_s)), strict=True):
            chosen[Wait(seconds)] = some & picked["wait"]
        for panel, lost in runs.lost.items():
            chosen[Restore(panel)] = lost & picked["link"]
            chosen[Cut(panel)] = ~lost & picked["link"] & self._one_in(1)
        chosen[Restart()] = picked["restart"]
        return chosen

    def _one_in(self, power_of_two: int) -> int:
        draws = (self._random.getrandbits(_RUNS) for _ in range(power_of_two))
        return reduce(and_, draws, (1 << _RUNS) - 1)

    def _parted(self, count: int) -> list[int]:
        """Every run falls in one of that many parts."""
        parts = [self._one_in(0)]
        while len(parts) < 4 * count:
            coin = self._one_in(1)
            parts = [half for part in parts for half in (part & coin, part & ~coin)]
        self._random.shuffle(parts)
        return [sum(parts[n::count]) for n in range(count)]


def _kind(happening: Move | Give) -> str:
    if isinstance(happening, Move):
        return "fail" if happening.verb in FAILURES else happening.verb
    verb = happening.command.verb
    return {"normal": "lie", "reverse": "lie", "reset": "release"}.get(verb, verb)
