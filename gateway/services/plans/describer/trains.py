"""Where each described train is. No I/O and no clock.

Occupancy ahead of a train suggests that it has moved, and only its leaving a section proves it. So
a train is held by its rear section, and its head is a guess that is taken back if it proves false.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from gateway.services.plans.describer.joints import Joints
from gateway.services.plans.describer.occupancy_spells import APART_S, Spell, Spells
from gateway.services.plans.describer.ways import PASSING_S, Search, Way
from statemachines.machines.inputs import section
from statemachines.wiring.station.locks import Locks

# After this long, a train found further along the line may be the next one.
_SAME_TRAIN_S = 120.0


@dataclass(frozen=True)
class Step:
    description: str
    left: str
    entered: str
    at_utc_s: float


@dataclass(frozen=True)
class Trail:
    """What a restart must not forget of a train, besides its berth."""

    sections: tuple[str, ...]
    """From its rear to its head."""
    came: str | None = None
    missing: bool = False
    moved_utc_s: float | None = None
    """When its head came into the last of them."""


@dataclass(eq=False)
class Followed:
    number: str
    berth: str
    """Where its number is shown."""
    rear: Spell
    ahead: list[Spell] = field(default_factory=list)
    came: str | None = None
    missing: bool = False
    """Its section is clear, and nothing has shown it leaving."""
    regained: bool = False
    """It was missing, so what occupies its section now may be another train."""
    turned_back: bool = False
    """It ran out to an edge, and only occupancy with no route says that it came in again."""


class Trains:
    def __init__(
        self, locks: Locks, berths: Mapping[str, str], trails: Mapping[str, Trail]
    ) -> None:
        self._site, self._joints = locks.site, Joints(locks)
        self._spells, self._platforms = Spells(self._joints), locks.site.platform_stations
        self._settle_s = locks.site.interlocking.clear_confirm_s
        self._stored = {b: (n, trails.get(b, Trail((b,)))) for b, n in berths.items()}
        """Until the first reading."""
        self._trains: list[Followed] = []

    def berths(self) -> dict[str, str]:
        stored = {berth: number for berth, (number, _) in self._stored.items()}
        return stored | {train.berth: train.number for train in self._trains}

    def trails(self) -> dict[str, Trail]:
        trails = {berth: trail for berth, (_, trail) in self._stored.items()}
        for train in self._trains:
            way = (train.rear, *train.ahead)
            names = tuple(spell.name for spell in way)
            trails[train.berth] = Trail(names, train.came, train.missing, way[-1].since_s)
        return trails

    def extents(self, now_s: float) -> Iterator[tuple[str, str, str]]:
        """Each train's number, its rear, and its head as far as that can be relied on."""
        for train in self._trains:
            sure = takewhile(lambda spell: spell.steady(self._settle_s, now_s), train.ahead)
            way = [train.rear, *sure]
            yield train.number, train.rear.name, way[0 if self._in_doubt(way) else -1].name

    def detects(self, name: str) -> bool:
        return bool((spell := self._spells.going(name)) and spell.seen)

    def cancel(self, berth: str) -> None:
        self._stored.pop(berth, None)
        self._trains = [train for train in self._trains if train.berth != berth]

    def describe(self, number: str, berth: str) -> None:
        spell = self._spells.latest[berth]
        self._trains = [t for t in self._trains if not (t.missing and t.number == number)]
        for train in self._trains:
            if berth == train.berth or spell is train.rear:
                train.number = number
                return
            if spell in train.ahead:
                del train.ahead[train.ahead.index(spell) :]
                train.berth = (train.rear, *train.ahead)[-1].name
        for source in (source for source in spell.sources if not source.over):
            source.sources = []  # It may hold this train's tail.
        came = [one.name for one in spell.sources if spell.follows(one)]
        self._trains.append(
            Followed(number, berth, spell, came=came[0] if len(came) == 1 else None)
        )

    def follow(
        self, reads: Mapping[str, str], states: Mapping[str, str], now_s: float
    ) -> list[Step]:
        """Returns the steps that are now proved."""
        self._spells.take(reads, states, now_s)
        self._restore(now_s)
        for train in self._trains:
            self._look_again(train)
        steps: list[Step] = []
        # One that has left its section has first claim, and the best is that of a route.
        for train in sorted(self._trains, key=lambda t: (not t.rear.over, not t.ahead)):
            if train in self._trains:
                steps += self._move(train, now_s)
        for train in self._trains:
            while spell := self._next_ahead(train):
                train.ahead.append(spell)
            train.berth = self._shown(train, now_s)
        return steps

    def _restore(self, now_s: float) -> None:
        for berth, (number, trail) in self._stored.items():
            if set(trail.sections) <= self._site.sections.keys():
                rear, *ahead = (
                    self._spells.going(name) or Spell(name, now_s, now_s, section.CLEAR)
                    for name in trail.sections
                )
                if trail.missing:
                    rear = Spell(rear.name, now_s, now_s, section.CLEAR, watched=True)
                elif not rear.seen:
                    rear.entered_s = now_s
                if rear.over and not trail.missing:
                    self._spells.may_have_passed(self._run_unwatched(trail, now_s), now_s)
                self._trains.append(Followed(number, berth, rear, ahead, trail.came, trail.missing))
        self._stored = {}

    def _run_unwatched(self, trail: Trail, now_s: float) -> set[str]:
        """Where a train that was lately moving may have run, short of the next signal."""
        came, head = (trail.came, *trail.sections)[-2:]
        if not (came and head) or trail.moved_utc_s is None:
            return set()
        if not 0 <= now_s - trail.moved_utc_s <= _SAME_TRAIN_S:
            return set()
        return {*trail.sections[1:], *self._joints.up_to_a_signal(came, head)}

    def _look_again(self, train: Followed) -> None:
        if train.rear.over and (again := self._spells.going(train.rear.name)) and again.shows:
            train.rear, train.missing, train.regained = again, False, True
        if not train.rear.over:
            train.ahead = list(takewhile(lambda spell: not spell.over, train.ahead))

    def _move(self, train: Followed, now_s: float) -> list[Step]:
        rear = train.rear
        ways = [w for w in self._search(train).ways((rear,)) if self._proved(train, w, now_s)]
        ranks = [self._rank(train, way) for way in ways]
        best = [way for way, rank in zip(ways, ranks, strict=True) if rank == max(ranks)]
        if len({way[-1].name for way in best}) != 1:
            if rear.over:
                self._miss(train, now_s)
            return []
        way, end = best[0], best[0][-1]
        if end.over:
            self._trains.remove(train)
        else:
            self._trains = [t for t in self._trains if t is train or t.rear.name != end.name]
            train.ahead = train.ahead[train.ahead.index(end) + 1 :] if end in train.ahead else []
            outward = train.turned_back or self._runs_out(train)
            train.turned_back = outward and rear.name not in way[1].routed
            train.rear, train.came, train.missing, train.regained = end, way[-2].name, False, False
        return [Step(train.number, a.name, b.name, self._when(a, b)) for a, b in pairwise(way)]

    def _miss(self, train: Followed, now_s: float) -> None:
        rear, train.missing = train.rear, True
        train.ahead = [spell for spell in train.ahead if not spell.over]
        if not rear.watched:
            self._trains.remove(train)  # It has had time to go anywhere.
        elif not train.ahead:
            lapsed = now_s - rear.last_s > self._site.plan.patience_s
            at_edge = rear.name in self._joints.edges
            if train.turned_back or self._runs_out(train) or (at_edge and lapsed):
                self._trains.remove(train)

    def _runs_out(self, train: Followed) -> bool:
        name = train.rear.name
        return bool(train.came) and name in self._joints.edges and name not in self._platforms

    def _proved(self, train: Followed, way: Way, now_s: float) -> bool:
        rear, first, end = way[0], way[1], way[-1]
        in_order = all(b.seen and b.follows(a) for a, b in pairwise(way))
        lasted = end.last_s - max(first.since_s, rear.since_s) >= self._settle_s
        if not rear.over:
            # Its section may have failed under it. Only a whole passage beyond shows that.
            ours = all(a.name in b.routed or b.sources == [a] for a, b in pairwise(way))
            passed = sum(spell.over for spell in way)
            if not (in_order and ours and first.over and way[2:]):
                return False
            if end.over:
                return end.last_s - end.since_s >= self._settle_s
            return end.steady(self._settle_s if passed > 1 else PASSING_S, now_s)
        if end.over:
            still_there = any(not spell.over for spell in (*way, *train.ahead))
            went_last = end.last_s >= rear.last_s
            return not still_there and (in_order or (went_last and (lasted or not rear.watched)))
        return lasted or not rear.watched

    def _rank(self, train: Followed, way: Way) -> tuple[bool, ...]:
        rear, first = way[:2]
        return (
            not way[-1].over,
            rear.name in first.routed,
            all(spell.seen for spell in way[1:]) or (rear.over and not rear.watched),
            first.name in self._joints.onward(train.came, rear.name),
            first.since_s > rear.since_s,
        )

    def _when(self, left: Spell, entered: Spell) -> float:
        """When its head went in or, if the section was already showing something, its tail."""
        if entered.entered_s is None:
            return min(left.last_s, entered.last_s)
        early = entered.entered_s < left.last_s - PASSING_S and self._in_doubt([left, entered])
        if entered.last_s >= left.last_s and (early or entered.entered_s < left.since_s):
            return left.last_s
        return entered.entered_s

    def _search(self, train: Followed) -> Search:
        def is_open(left: Spell, spell: Spell) -> bool:
            for other in (other for other in self._trains if other is not train):
                if spell is other.rear:
                    ran_in = left.over and spell.since_s <= left.last_s <= spell.since_s + PASSING_S
                    return other.regained and ran_in
                if spell in other.ahead and not (other.regained and left is other.rear):
                    return False
            return True

        return Search(self._joints, self._spells, self._settle_s, is_open, train.ahead, train.came)

    def _next_ahead(self, train: Followed) -> Spell | None:
        """Where its head has gone by a route or, with no signal in the way, straight on."""
        way, joints = [train.rear, *train.ahead], self._joints
        head, came = way[-1], way[-2].name if train.ahead else train.came
        soonest_s = train.ahead[0].since_s + APART_S if train.ahead else head.since_s
        found = [
            spell
            for name in joints.onward(None, head.name)
            if (spell := self._spells.going(name)) and spell.shows and spell not in way
            if spell.since_s >= soonest_s and self._search(train).may_enter(head, spell)
            if head.name in spell.signalled or not joints.has_signal(head.name, name)
            if head.name in spell.routed
            or (name in joints.onward(came, head.name) and (came or spell.since_s > head.since_s))
        ]
        found = [spell for spell in found if head.name in spell.routed] or found
        return found[0] if len(found) == 1 and not head.over else None

    def _shown(self, train: Followed, now_s: float) -> str:
        way = [train.rear, *train.ahead]
        while way[1:] and not way[-1].shows:
            way.pop()
        if not way[-1].shows and any(spell.name == train.berth for spell in train.ahead):
            return train.berth
        stands = way[0].shows and way[-1].steady(PASSING_S, now_s)
        return way[0 if stands and self._in_doubt(way) else -1].name

    def _in_doubt(self, way: list[Spell]) -> bool:
        """One failed section would look the same, with the train standing short of it."""
        if len(way) != 2:
            return False
        rear, head = way
        if self._joints.has_signal(rear.name, head.name):
            return not (head.name in self._joints.too_short and rear.name in head.signalled)
        return rear.name not in head.routed and head.name not in self._joints.too_short
