"""The ways that a train may have gone from a section, judged by the spells of those around it."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

from gateway.services.plans.describer.track.joints import Joints
from gateway.services.plans.describer.track.occupancy_spells import Spell, Spells
from statemachines.machines.inputs import section

# A train that is moving has left one section by this long after its head came into the next.
PASSING_S = 30.0
_MOST_SECTIONS = 12

Way = tuple[Spell, ...]
"""From the section that was left. One that never detected the train has a spell made up for it."""


@dataclass(frozen=True)
class Search:
    joints: Joints
    spells: Spells
    settle_s: float
    """What lasts less than this may be a fault."""
    is_open: Callable[[Spell, Spell], bool]
    """No other described train has the second, for a train that comes from the first."""
    followed: list[Spell]
    """Those that this train's head was seen to enter."""
    came: str | None
    last_seen: Collection[str]
    """The sections ahead in which its head vanished."""

    def ways(self, way: Way, skipped: bool = False) -> Iterator[Way]:
        """Each ends at the first section that reads occupied, at an edge that is clear again, or
        where the head has lost its shunt."""
        last = way[-1]
        for name in sorted(self.joints.onward(way[-2].name if way[1:] else None, last.name)):
            if len(way) > _MOST_SECTIONS or any(name == one.name for one in way):
                continue
            spell = self.spells.latest.get(name)
            if spell and self._leads_on(way, spell):
                if not self.may_enter(last, spell):
                    continue
                free_to_pass = len(way) == 1 or not self.joints.has_signal(last.name, name)
                if spell.state == section.OCCUPIED:
                    yield (*way, spell)
                elif spell.seen or free_to_pass or last.name in spell.routed:
                    if (spell.over and name in self.joints.edges) or self._head_lost(way, spell):
                        yield (*way, spell)
                    yield from self.ways((*way, spell), skipped)
            elif not skipped and self._may_be_dead(way, name):
                dead = Spell(name, last.last_s, last.last_s, section.CLEAR)
                for found in self.ways((*way, dead), skipped=True):
                    beyond = found[len(way) + 1]
                    if beyond.seen and beyond.since_s > max(last.since_s, last.last_s - PASSING_S):
                        yield found

    def may_enter(self, left: Spell, spell: Spell) -> bool:
        """Nothing shows that it holds some other train, described or not."""
        if spell.name in left.let_into and left.state != section.OCCUPIED and not spell.over:
            return True  # It was let in to join what stands there.
        if not self.is_open(left, spell):
            return False
        if spell in self.followed:
            return True
        if spell.routed and left.name not in spell.routed and not spell.over:
            return False
        unexplained = left not in spell.sources and not spell.over
        if unexplained and any(source.shows and spell.follows(source) for source in spell.sources):
            return self._locked(left.name, spell.name)
        return not any(self._came_from(s, spell, left) for s in spell.sources if s is not left)

    def _head_lost(self, way: Way, spell: Spell) -> bool:
        is_head = len(way) > 1 and self.followed[-1:] == [spell]
        return way[0].over and is_head and spell.state == section.CLEARING

    def _came_from(self, source: Spell, spell: Spell, left: Spell) -> bool:
        """A train ran from the source into it, with a better claim than ours."""
        lasted = source.last_s - source.since_s >= self.settle_s
        if not (source.over and lasted and spell.follows(source) and source.last_s < spell.last_s):
            return False
        if source.name in spell.routed:
            return True
        if left.name in spell.routed or self._locked(left.name, spell.name):
            return False
        return left not in spell.sources or source.last_s < left.last_s

    def _locked(self, left: str, entered: str) -> bool:
        return left in self.joints.locked_from(entered, self.spells.states)

    def _may_be_dead(self, way: Way, name: str) -> bool:
        """The train was free to run on into it, and may have done so with no shunt."""
        joints, last = self.joints, way[-1]
        if not (last.over and last.watched):
            return False
        if self._locked(last.name, name):
            return True
        came = way[-2].name if way[1:] else self.came
        return name in joints.onward(came, last.name) and not joints.has_signal(last.name, name)

    def _leads_on(self, way: Way, spell: Spell) -> bool:
        last = way[-1]
        if last.permissive and spell.last_s < last.last_s - self.settle_s:
            return False  # An engine came or went that way, and the rest stayed.
        if spell.last_s < last.last_s:
            # A train may run on under a dip, whose sections come back in any order.
            forward = way[1:] or spell.name in self.joints.onward(self.came, last.name)
            lately = spell.last_s >= max(last.since_s, last.last_s - PASSING_S)
            return spell.seen and (spell.follows(last) or bool(forward and lately))
        # A train with no shunt may stand for any time, but on its way it is soon seen again.
        unseen = len(way) == 1 or not last.seen or spell.name in self.last_seen
        return unseen or spell.since_s <= last.last_s + PASSING_S
