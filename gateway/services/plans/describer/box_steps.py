"""The steps over a centre's boxes that are presumed, and not yet proved."""

from collections.abc import Collection
from typing import NamedTuple

from gateway.services.plans.describer.tables import Facts, Judge
from statemachines.machines.plans import box_step

# A box's section that has failed never clears, so this many further steps prove one as well.
_MOST_UNPROVED = 4


class Presumed(NamedTuple):
    number: str
    left: str | None
    berth: str
    at_utc_s: float


class BoxSteps:
    def __init__(self, judge: Judge) -> None:
        self._judge = judge
        self._steps: dict[str, list[Presumed]] = {}
        """By the berth that the number has got to, the earliest first."""
        self.proved: list[Presumed] = []
        """For the caller to take."""

    def overwrite(self, berth: str) -> None:
        for step in self._steps.pop(berth, ()):
            if self._stands(step, {box_step.overwritten: True}):
                self._steps.setdefault(berth, []).append(step)

    def presume(self, step: Presumed) -> None:
        steps = [*self._steps.pop(step.left or "", ()), step]
        self.overwrite(step.berth)
        standing, came_back = [], False
        for one in steps:
            came_back |= one.left == step.berth
            facts = {box_step.came_back: came_back, box_step.from_nowhere: one.left is None}
            if self._stands(one, facts):
                standing.append(one)
        self._steps[step.berth] = standing

    def vacated(self, clear: Collection[str]) -> None:
        for berth, steps in self._steps.items():
            standing: list[Presumed] = []
            for place, step in enumerate(steps):
                facts = {
                    box_step.earliest: not standing,
                    box_step.left_clear: step.left in clear,
                    box_step.outrun: len(steps) - place > _MOST_UNPROVED,
                }
                if self._stands(step, facts):
                    standing.append(step)
            self._steps[berth] = standing

    def _stands(self, step: Presumed, facts: Facts) -> bool:
        answer = self._judge.ask(step, facts)
        if box_step.timed in answer:
            self.proved.append(step)
        return box_step.settled not in answer
