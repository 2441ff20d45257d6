"""Trains as they were stored, until the first reading finds their sections again."""

from collections.abc import Mapping

from gateway.services.plans.describer.consist import Consist, numbers_in
from gateway.services.plans.describer.followed import Followed, Trail
from gateway.services.plans.describer.following.roll import Roll
from gateway.services.plans.describer.tables import Tables
from gateway.services.plans.describer.track.joints import Joints
from gateway.services.plans.describer.track.occupancy_spells import APART_S, Spell, Spells
from specs.site import Site
from statemachines.machines.inputs import section
from statemachines.machines.plans import train_number

# After this long, a train found further along the line may be the next one.
_SAME_TRAIN_S = 120.0


class Restart:
    def __init__(
        self, roll: Roll, tables: Tables, berths: Mapping[str, str], trails: Mapping[str, Trail]
    ) -> None:
        self._roll = roll
        self.trails: dict[Followed, Trail] = {}
        """Of those that have had no reading yet."""
        for berth, description in berths.items():
            trail = trails.get(berth, Trail((berth,)))
            life = tables.life(trail.missing, trail.shunting)
            consist = trail.consist or Consist(numbers_in(description))
            train = Followed(life, consist, berth, Spell(berth, 0, 0), came=trail.came)
            roll.add(train)
            self.trails[train] = trail

    def find(self, site: Site, joints: Joints, spells: Spells, now_s: float) -> None:
        stored, self.trails = self.trails, {}
        for train, trail in (one for one in stored.items() if one[0] in self._roll):
            off_site = not set(trail.sections) <= site.sections.keys()
            self._roll.ask(train, {train_number.off_site: off_site})
            if train in self._roll:
                _place(train, trail, spells, now_s)
                if train.rear.over and not trail.missing:
                    spells.may_have_passed(_run_unwatched(trail, joints, now_s), now_s)


def _place(train: Followed, trail: Trail, spells: Spells, now_s: float) -> None:
    rear, *ahead = (
        spells.going(name) or Spell(name, now_s, now_s, section.CLEAR) for name in trail.sections
    )
    if trail.missing:
        rear = Spell(rear.name, now_s, now_s, section.CLEAR, watched=True)
    elif not rear.seen:
        rear.entered_s = now_s
    if ahead and rear.permissive:
        ahead[0].since_s -= APART_S  # Whatever shows beyond it came later.
    train.rear, train.ahead = rear, ahead
    train.way[-1].let_into.update(trail.let_into)


def _run_unwatched(trail: Trail, joints: Joints, now_s: float) -> set[str]:
    """Where a train that was lately moving may have run, short of the next signal."""
    came, head = (trail.came, *trail.sections)[-2:]
    if not (came and head) or trail.moved_utc_s is None:
        return set()
    if not 0 <= now_s - trail.moved_utc_s <= _SAME_TRAIN_S:
        return set()
    return {*trail.sections[1:], *joints.up_to_a_signal(came, head)}
