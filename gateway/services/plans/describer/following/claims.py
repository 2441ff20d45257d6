"""Which spells are open to a described train, given those that the others have."""

from gateway.services.plans.describer.followed import Followed
from gateway.services.plans.describer.following.roll import Roll
from gateway.services.plans.describer.track.joints import Joints
from gateway.services.plans.describer.track.occupancy_spells import Spell, Spells
from gateway.services.plans.describer.track.ways import PASSING_S, Search


class Claims:
    def __init__(self, roll: Roll, joints: Joints, spells: Spells, settle_s: float) -> None:
        self._roll, self._joints, self._spells, self._settle_s = roll, joints, spells, settle_s

    def search(self, train: Followed) -> Search:
        def is_open(left: Spell, spell: Spell) -> bool:
            for other in self._roll.others(train):
                if spell is other.rear:
                    ran_in = left.over and spell.since_s <= left.last_s <= spell.since_s + PASSING_S
                    return other.life.unsure and ran_in
                if spell in other.ahead and not (other.life.unsure and left is other.rear):
                    return False
            return True

        return Search(
            self._joints,
            self._spells,
            self._settle_s,
            is_open,
            train.ahead,
            train.came,
            train.last_seen,
        )
