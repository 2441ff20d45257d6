"""Puts facts to the describer's tables, each behind the gate, and gives back their answers.

None of them has a timer, so every step is taken at time 0.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

from safety.gate.standalone import Fleet, Instance, Standalone, Stored
from safety.gate.standalone.describer import box_step, head_step, number_berth, proved_way
from safety.gate.standalone.describer import train_number as train
from statemachines.machines.plans import train_number, train_trace, train_working
from statemachines.notation.guards import Fact
from statemachines.runner.runner import Move

Facts = Mapping[Fact, bool]

_DONE = (train_number.done,)
_MOST_REMEMBERED_ANSWERS = 4096


class Numbered(Protocol):
    @property
    def number(self) -> str: ...
    @property
    def berth(self) -> str: ...


@dataclass(frozen=True)
class Fault:
    """The gate refused a table's answer, so nothing was done."""

    description: str
    berth: str
    why: str


@dataclass(frozen=True)
class Answer:
    outputs: frozenset[str] = frozenset()
    why: str = ""

    def __contains__(self, output: Fact) -> bool:
        return output.name in self.outputs


_NO_ANSWER = Answer()


class Tables:
    def __init__(self) -> None:
        self.faults: list[Fault] = []
        """For the caller to take."""
        self.head_step = Judge(head_step.STANDALONE, self.faults)
        self.proved_way = Judge(proved_way.STANDALONE, self.faults)
        self.number_berth = Judge(number_berth.STANDALONE, self.faults)
        self.box_step = Judge(box_step.STANDALONE, self.faults)
        self._trains = Fleet(train.STANDALONE)

    def life(self, missing: bool = False, shunting: bool = False) -> "Life":
        latches = {train_trace.TABLE.name: train_trace.MISSING} if missing else {}
        latches |= {train_working.TABLE.name: train_working.SHUNTING} if shunting else {}
        return Life(self._trains, Stored(latches), self.faults)


class Judge:
    """A table that keeps nothing from one question to the next."""

    def __init__(self, standalone: Standalone, faults: list[Fault]) -> None:
        self._fleet, self._faults = Fleet(standalone), faults
        self._run = lru_cache(_MOST_REMEMBERED_ANSWERS)(self._run_afresh)

    def ask(self, about: Numbered, facts: Facts) -> Answer:
        answer, trip = self._run(tuple(fact for fact, holds in facts.items() if holds))
        if trip:
            self._faults.append(Fault(about.number, about.berth, trip))
        return answer

    def _run_afresh(self, facts: tuple[Fact, ...]) -> tuple[Answer, str | None]:
        instance = self._fleet.start()
        answer = _answer(self._fleet, instance, instance.advance(0, {}, facts))
        instance.advance(0, {}, _DONE)
        return _NO_ANSWER if instance.trip else answer, instance.trip


class Life:
    """The machines of one described train. If the gate trips them, they start again as stored."""

    def __init__(self, fleet: Fleet, stored: Stored, faults: list[Fault]) -> None:
        self._fleet, self._faults = fleet, faults
        self._moves_nothing: list[Fact] = []
        """The last news, if no machine moved on it. It is what a standing train has each time."""
        self._start(stored)

    @property
    def missing(self) -> bool:
        return self._instance[train.MISSING]

    @property
    def unsure(self) -> bool:
        return self._instance[train.UNSURE]

    @property
    def shunting(self) -> bool:
        return self._instance[train.SHUNTS]

    def ask(self, about: Numbered, facts: Facts) -> Answer:
        """After a step within the site it waits for `done`, with what is in the new section."""
        instance = self._instance
        holding = [fact for fact, holds in facts.items() if holds]
        if not holding or holding == self._moves_nothing:
            return _NO_ANSWER
        moves = instance.advance(0, {}, holding)
        self._moves_nothing = [] if moves or instance.trip else holding
        answer = _answer(self._fleet, instance, moves)
        if answer.outputs and instance.state != train_number.STEPPING:
            instance.advance(0, {}, _DONE)
        if not instance.trip:
            return answer
        self._faults.append(Fault(about.number, about.berth, instance.trip))
        self._start(instance.stored())
        return _NO_ANSWER

    def _start(self, stored: Stored) -> None:
        self._instance = self._fleet.start(stored)
        self._instance.advance(0, {})


def _answer(fleet: Fleet, instance: Instance, moves: list[Move]) -> Answer:
    """That of the first machine."""
    name = fleet.standalone.name
    rows = [move.row for move in moves if move.machine == name]
    if not rows:
        return _NO_ANSWER
    outputs = fleet.machines[name].table.state[instance.state].energises
    return Answer(frozenset(one.name for one in outputs), rows[-1].why)
