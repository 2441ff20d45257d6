"""The way that a described train is proved to have gone from its rear section."""

from itertools import pairwise

from gateway.services.plans.describer.followed import Followed
from gateway.services.plans.describer.following.claims import Claims
from gateway.services.plans.describer.tables import Facts, Tables
from gateway.services.plans.describer.track.joints import Joints
from gateway.services.plans.describer.track.ways import PASSING_S, Way
from statemachines.machines.inputs import section
from statemachines.machines.plans import proved_way as proved


class Passages:
    def __init__(self, tables: Tables, claims: Claims, joints: Joints, settle_s: float) -> None:
        self._judge, self._claims = tables.proved_way, claims
        self._joints, self._settle_s = joints, settle_s

    def best(self, train: Followed, now_s: float) -> Way | None:
        """None unless the best of those that the table proves all end in one section."""
        ways = [
            way
            for way in self._claims.search(train).ways((train.rear,))
            if proved.proves in self._judge.ask(train, self._facts(train, way, now_s))
        ]
        ranks = [self._rank(train, way) for way in ways]
        best = [way for way, rank in zip(ways, ranks, strict=True) if rank == max(ranks)]
        return best[0] if len({way[-1].name for way in best}) == 1 else None

    def _facts(self, train: Followed, way: Way, now_s: float) -> Facts:
        rear, first, end, settle_s = way[0], way[1], way[-1], self._settle_s
        return {
            proved.rear_clear: rear.over,
            proved.unwatched: not rear.watched,
            proved.permissive: rear.permissive,
            proved.in_order: all(b.seen and b.follows(a) for a, b in pairwise(way)),
            proved.its_own: all(a.name in b.routed or b.sources == [a] for a, b in pairwise(way)),
            proved.carried: any(spell.carried for spell in way[1:]),
            proved.head_lost: end.state == section.CLEARING,
            proved.passed_one: first.over and len(way) > 2,
            proved.passed_two: sum(spell.over for spell in way[1:]) > 1,
            proved.lasted: _occupied_s(way) >= settle_s,
            proved.end_clear: end.over,
            proved.end_lasted: end.last_s - end.since_s >= settle_s,
            proved.end_steady: end.steady(settle_s, now_s),
            proved.end_stood: end.steady(PASSING_S, now_s),
            proved.went_last: end.last_s >= rear.last_s,
            proved.all_clear: all(spell.over for spell in (*way, *train.ahead)),
        }

    def _rank(self, train: Followed, way: Way) -> tuple[float, ...]:
        rear, first = way[:2]
        return (
            not way[-1].over,
            way[-1].shows,
            rear.name in first.routed,
            first.name in rear.let_into,
            # What left a permissive section last took the last of its vehicles.
            first.since_s if rear.permissive and rear.name in first.routed else 0,
            all(spell.seen for spell in way[1:]) or (rear.over and not rear.watched),
            first.name in self._joints.onward(train.came, rear.name),
            first.since_s > rear.since_s,
        )


def _occupied_s(way: Way) -> float:
    """For how long something has been ahead of the rear. Gaps between spells do not count."""
    total_s, counted_to_s = 0.0, way[0].since_s
    for spell in sorted(way[1:], key=lambda spell: spell.since_s):
        total_s += max(0, spell.last_s - max(spell.since_s, counted_to_s))
        counted_to_s = max(counted_to_s, spell.last_s)
    return total_s
