"""Proves any network against any invariants. This is the package's way in."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cache

from safety.gate.notation import Invariants
from safety.proof import usefulness
from safety.proof.circuit.encoding import Model
from safety.proof.parts import parts_of
from safety.proof.random_runs import RandomRuns
from safety.proof.results import Kind, Result, Trace, Verdict
from safety.proof.solver.induction import Induction, Searches
from safety.proof.solver.one_step import never_true
from safety.proof.solver.recall import Recall
from safety.proof.solver.sat import OutOfTime
from safety.proof.solver.witness import Run, Setting, shortest_runs
from safety.reuse.kept import digest
from statemachines.notation import facts
from statemachines.notation.network import Network

Progress = Callable[[int, int], None]
"""Is told how many parts are done, and of how many."""
_AFTER_A_FAULT_S = 30
# A fault can make a proof very slow. It gets this, or as long as all before it took.
_BEFORE_RANDOM_RUNS_S = 3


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
    energised: Callable[[], Container[str]] = tuple,
    recall: Recall | None = None,
) -> list[Result]:
    """Every invariant and restart obligation, and the checks that the proof is not empty.

    What is not settled in `limit_s` is undecided. `energised` gives the coils that real runs are
    seen to energise, and is called only if some part has to be proved.
    """
    prover = Prover(time.monotonic() + limit_s, recall)
    energised = cache(energised)
    parts, results = parts_of(network, rules), []
    for done, (part, its_rules) in enumerate(parts):
        progress(done, len(parts))
        # A network with no panel to drive is there for its machines' own outputs.
        coils = [facts.coil(channel).name for channel in part.coils]
        wanted = coils if network.panels else part.output_facts
        results += prover.results(Model(part, its_rules), wanted, energised)
    return results


class Prover:
    """Remembers its answers, so a part that is the same circuit as an earlier one costs little."""

    def __init__(self, deadline: float = math.inf, recall: Recall | None = None) -> None:
        self._deadline, self._recall = deadline, recall or Recall()
        self._searches: Searches = {}
        self._findings: dict[str, _Findings] = {}

    def results(
        self, model: Model, wanted: Sequence[str], seen: Callable[[], Container[str]] = tuple
    ) -> list[Result]:
        """`wanted` are the facts that some run must make true, as one has for those in `seen`."""
        outputs = {name: model.literals[name] for name in wanted}
        key = _question(model, list(outputs.values()))
        if self._recall.proved_before(key):
            found = _worded(model, outputs, _all_proved(model, list(outputs.values())))
            return [replace(result, reused=True) for result in found]
        if key in self._findings:
            return list(_worded(model, outputs, self._findings[key]))
        findings = self._findings[key] = _Findings()
        findings.possible = {x: True for name, x in outputs.items() if name in seen()}
        with suppress(OutOfTime):
            self._find(model, list(outputs.values()), findings)
        results = list(_worded(model, outputs, findings))
        if all(result.proved for result in results):
            self._recall.put(key)
        return results

    def _find(self, model: Model, outputs: Sequence[int], findings: _Findings) -> None:
        deadline, possible, recall = self._deadline, findings.possible, self._recall
        induction = Induction(model.circuit, deadline, self._searches, recall)
        bads, kinds = [goal.broken for goal in model.goals], defaultdict(list)
        for goal in model.goals:
            kinds[goal.invariant.rule].append(goal.broken)
        began_s = time.monotonic()
        never = never_true(model.circuit, [*kinds.values()], deadline, recall)
        possible.update(dict.fromkeys(never, False))

        def unsettled() -> list[int]:
            return [bad for bad in bads if bad not in possible]

        # On a sound site this settles them, and spares the random runs of the whole circuit.
        limit_s = max(_BEFORE_RANDOM_RUNS_S, time.monotonic() - began_s)
        with self._for_at_most(limit_s, model) as brief:
            brief.rule_out_nearby(unsettled(), possible)
        if unsettled():
            raised = RandomRuns(model, deadline).raised(model.circuit, unsettled())
            possible.update(dict.fromkeys(raised, True))
            # First, since a fault can make the rest too hard to settle in time.
            self._find_runs(model, findings)
        # Those that leant on a broken invariant can be very slow, and it must be mended first.
        limit_s = _AFTER_A_FAULT_S if any(map(possible.get, bads)) else math.inf
        with self._for_at_most(limit_s, model) as last:
            last.rule_out_nearby(unsettled(), possible)
            last.decide(unsettled(), possible)
        self._find_runs(model, findings)

        unseen = [output for output in outputs if not possible.get(output)]
        possible.update(dict.fromkeys(usefulness.seen_true(model, unseen, deadline), True))
        induction.decide([output for output in outputs if output not in possible], possible)
        for order, machine in enumerate(model.network.machines):
            ends = usefulness.dead_ends(model, machine, deadline)
            # A state that this wiring never enters needs no way back.
            states = model.states[machine.name]
            induction.decide([states[end] for end in ends], possible)
            findings.dead_ends[order] = [end for end in ends if possible[states[end]]]

    @contextmanager
    def _for_at_most(self, limit_s: float, model: Model) -> Iterator[Induction]:
        until_s = min(self._deadline, time.monotonic() + limit_s)
        with suppress(OutOfTime):
            yield Induction(model.circuit, until_s, self._searches, self._recall)

    def _find_runs(self, model: Model, findings: _Findings) -> None:
        bads = (goal.broken for goal in model.goals if goal.broken not in findings.runs)
        violated = [bad for bad in bads if findings.possible.get(bad)]
        setting = Setting(steady=frozenset(model.inputs.zero.values()))
        findings.runs |= shortest_runs(model.circuit, violated, setting, self._deadline)


def _question(model: Model, outputs: Sequence[int]) -> str:
    """All that is claimed of a circuit. No name of the site's is in it, and no timer's length."""
    ways = [
        (
            machine.table.in_service,
            list(model.states[machine.name].items()),
            [(row.source, row.target, taken) for row, taken in model.taken[machine.name]],
        )
        for machine in model.network.machines
    ]
    bads = [goal.broken for goal in model.goals]
    return digest("part", model.circuit.shape(), bads, outputs, model.inputs.faults(), ways)


def _all_proved(model: Model, outputs: Sequence[int]) -> _Findings:
    never = dict.fromkeys((goal.broken for goal in model.goals), False)
    no_ends = {order: list[str]() for order in range(len(model.network.machines))}
    return _Findings(never | dict.fromkeys(outputs, True), dead_ends=no_ends)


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
