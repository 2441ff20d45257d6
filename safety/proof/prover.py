"""Proves any network against any invariants. This is the package's way in."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Container, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from safety.gate.notation import Invariants
from safety.proof import usefulness
from safety.proof.circuit.encoding import Model
from safety.proof.parts import parts_of
from safety.proof.random_runs import RandomRuns
from safety.proof.results import Kind, Result, Trace, Verdict
from safety.proof.solver.induction import Induction, Searches
from safety.proof.solver.one_step import never_true
from safety.proof.solver.sat import OutOfTime
from safety.proof.solver.witness import Run, Setting, shortest_runs
from statemachines.notation import facts
from statemachines.notation.network import Network

Progress = Callable[[int, int], None]
"""Is told how many parts are done, and of how many."""
_AFTER_A_FAULT_S = 30


@dataclass
class _Findings:
    """What is known of one circuit. A question that is missing here is undecided."""

    possible: dict[int, bool] = field(default_factory=dict)
    """By literal: whether any run makes it true."""
    runs: dict[int, Run] = field(default_factory=dict)
    dead_ends: dict[int, list[str]] = field(default_factory=dict)
    """By the machine's place in the step order."""


def prove(
    network: Network,
    rules: Invariants,
    limit_s: float = math.inf,
    progress: Progress = lambda done, total: None,
    energised: Container[str] = (),
) -> list[Result]:
    """Every invariant and restart obligation, and the checks that the proof is not empty.

    What is not settled in `limit_s` is undecided. `energised` are coils seen on in real runs.
    """
    prover = Prover(time.monotonic() + limit_s)
    parts, results = parts_of(network, rules), []
    for done, (part, its_rules) in enumerate(parts):
        progress(done, len(parts))
        # A network with no panel to drive is there for its machines' own outputs.
        coils = [facts.coil(channel).name for channel in part.coils]
        wanted = coils if network.panels else part.output_facts
        results += prover.results(Model(part, its_rules), [n for n in wanted if n not in energised])
        results += (
            Result(usefulness.CAN_ENERGISE, name, Kind.NOT_EMPTY, Verdict.PROVED)
            for name in wanted
            if name in energised
        )
    return results


class Prover:
    """Remembers its answers, so a part that is the same circuit as an earlier one costs little."""

    def __init__(self, deadline: float = math.inf) -> None:
        self._deadline = deadline
        self._searches: Searches = {}
        self._findings: dict[Hashable, _Findings] = {}

    def results(self, model: Model, wanted: Sequence[str]) -> list[Result]:
        """`wanted` are the facts that some run must make true."""
        outputs = {name: model.literals[name] for name in wanted}
        question = (
            model.circuit.shape(),
            tuple(goal.broken for goal in model.goals),
            tuple(outputs.values()),
            tuple(model.inputs.faults()),
            tuple(machine.table for machine in model.network.machines),
        )
        if question not in self._findings:
            self._findings[question] = findings = _Findings()
            with suppress(OutOfTime):
                self._find(model, list(outputs.values()), findings)
        return list(_worded(model, outputs, self._findings[question]))

    def _find(self, model: Model, outputs: Sequence[int], findings: _Findings) -> None:
        deadline, possible = self._deadline, findings.possible
        induction = Induction(model.circuit, deadline, self._searches)
        bads, kinds = [goal.broken for goal in model.goals], defaultdict(list)
        for goal in model.goals:
            kinds[goal.invariant.rule].append(goal.broken)
        possible.update(
            dict.fromkeys(never_true(model.circuit, [*kinds.values()], deadline), False)
        )
        if unsettled := [bad for bad in bads if bad not in possible]:
            raised = RandomRuns(model, deadline).raised(model.circuit, unsettled)
            possible.update(dict.fromkeys(raised, True))
            # First, since a fault can make the rest too hard to settle in time.
            self._find_runs(model, findings)
        self._settle(model, bads, possible)
        self._find_runs(model, findings)

        possible.update(dict.fromkeys(usefulness.seen_true(model, outputs, deadline), True))
        induction.decide([output for output in outputs if output not in possible], possible)
        for order, machine in enumerate(model.network.machines):
            ends = usefulness.dead_ends(model, machine, deadline)
            # A state that this wiring never enters needs no way back.
            states = model.states[machine.name]
            induction.decide([states[end] for end in ends], possible)
            findings.dead_ends[order] = [end for end in ends if possible[states[end]]]

    def _settle(self, model: Model, bads: Sequence[int], possible: dict[int, bool]) -> None:
        """Those that leant on a broken invariant can be very slow, and it must be mended first."""
        until_s = time.monotonic() + _AFTER_A_FAULT_S if any(possible.values()) else math.inf
        induction = Induction(model.circuit, min(self._deadline, until_s), self._searches)
        with suppress(OutOfTime):
            induction.rule_out_nearby([bad for bad in bads if bad not in possible], possible)
            induction.decide([bad for bad in bads if bad not in possible], possible)

    def _find_runs(self, model: Model, findings: _Findings) -> None:
        bads = (goal.broken for goal in model.goals if goal.broken not in findings.runs)
        violated = [bad for bad in bads if findings.possible.get(bad)]
        setting = Setting(steady=frozenset(model.inputs.zero.values()))
        findings.runs |= shortest_runs(model.circuit, violated, setting, self._deadline)


def _worded(model: Model, outputs: dict[str, int], findings: _Findings) -> Iterator[Result]:
    for goal in model.goals:
        invariant, run = goal.invariant, findings.runs.get(goal.broken)
        yield Result(
            invariant.rule,
            invariant.subject,
            Kind.INVARIANT,
            _verdict(findings.possible.get(goal.broken), wanted=False),
            Trace(model.network, tuple(map(model.inputs.stimulus, run))) if run else None,
        )
    for name, literal in outputs.items():
        possible = findings.possible.get(literal)
        detail = "no run energises it" if possible is False else ""
        verdict = _verdict(possible, wanted=True)
        yield Result(usefulness.CAN_ENERGISE, name, Kind.NOT_EMPTY, verdict, detail=detail)
    for order, machine in enumerate(model.network.machines):
        ends = findings.dead_ends.get(order)
        yield Result(
            usefulness.RETURNS_TO_SERVICE,
            machine.name,
            Kind.NOT_EMPTY,
            _verdict(None if ends is None else bool(ends), wanted=False),
            detail=f"nothing leads back from {', '.join(ends)}" if ends else "",
        )


def _verdict(found: bool | None, wanted: bool) -> Verdict:
    if found is None:
        return Verdict.UNDECIDED
    return Verdict.PROVED if found == wanted else Verdict.VIOLATED
