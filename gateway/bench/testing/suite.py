"""The generated suite, and users' scenarios, played on simulated devices."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import takewhile

from gateway.bench.testing.passes import Passes
from gateway.bench.testing.player import Mismatch, Played, Player
from gateway.bench.testing.results import Case, Results
from gateway.bench.testing.side_by_side import played_side_by_side
from safety.reuse.kept import NOTHING_KEPT, Kept
from safety.testing.events import Event, Run, SetInputs
from safety.testing.generation.plan import Plan
from safety.testing.generation.shrinking import shrunk
from safety.testing.generation.walks import random_walk
from safety.testing.scenarios import enacted, play
from safety.testing.script import Script, scenario_of, script_of
from specs.scenario_file import Scenario, ScenarioFile

WALK_LENGTH = 60
# One fault usually fails many runs, and each failure costs the wait for the gateway to agree.
MOST_FAILURES = 3
SHRINKING_TRIES = 40
SHRINKING_PATIENCE_S = 0.3

Progress = Callable[[int, int], object]
"""Runs played, and runs in all."""


async def play_generated(
    player: Player,
    plan: Plan,
    seeds: Sequence[int],
    progress: Progress = lambda *_: None,
    kept: Kept = NOTHING_KEPT,
) -> Results:
    results = Results(player.site.name, player.network, plan)
    runs: list[tuple[Run, int | None]] = [(run, None) for run in plan.runs]
    runs += [(random_walk(player.network, plan.rest, seed, WALK_LENGTH), seed) for seed in seeds]
    passes = Passes(kept, player, plan)
    cases: dict[int, Case] = {}
    failures: dict[int, Mismatch] = {}
    disturbed: list[int] = []

    def note(number: int, played: Played) -> None:
        run, seed = runs[number]
        results.taken |= plan.counted(played.moves)
        group = "transitions" if seed is None else "walks"
        cases[number] = Case(group, run.name, played.seconds, played.disturbance, played.reused)
        if played.mismatch:
            failures[number] = played.mismatch
        elif played.disturbance:
            disturbed.append(number)
        progress(len(cases), len(runs))

    def go_on() -> bool:
        return len(failures) < MOST_FAILURES

    for number, played in played_side_by_side(passes.play, [run for run, _ in runs], go_on):
        note(number, played)
    # Alone, a run is not held up by the others.
    for number in takewhile(lambda _: go_on(), list(disturbed)):
        for _, played in played_side_by_side(passes.play, [runs[number][0]], go_on):
            note(number, played)
    shortest = min(failures, key=lambda number: failures[number].step, default=None)
    for number, mismatch in failures.items():
        scenario = None
        if number == shortest:
            scenario = await _shortest_scenario(player, *runs[number], mismatch)
        failure = f"step {mismatch.step}: {mismatch.message}"
        cases[number] = replace(cases[number], failure=failure, scenario=scenario)
    results.cases = [cases[number] for number in sorted(cases)]
    if not failures:
        whose = "" if plan.only is None else " of what changed"
        results.cases.append(
            Case("coverage", f"every reachable row{whose} is taken", 0, _gap(results))
        )
    return results


async def play_scenarios(player: Player, sources: Sequence[ScenarioFile]) -> Results:
    """Each is checked on the machines, and then through the links if links can do what it says."""
    results = Results(player.site.name, player.network)
    scripts = [script_of(source, player.network, player.names) for source in sources]
    for source, script in zip(sources, scripts, strict=True):
        if script.has_trains:
            results.cases.append(await _with_trains(player, source, script, results))
            continue
        began_s, group = time.monotonic(), "scenarios on the machines alone"
        failure = str(found) if (found := play(source, player.site)) else None
        numbered = [
            (n, event) for n, (event, _) in enumerate(script.steps) if isinstance(event, Event)
        ]
        run = Run("", script.start, tuple(event for _, event in numbered))
        if script.steps and not failure and not _sets_unknown(run):
            group, played = "scenarios", await player.play(run)
            results.taken |= played.moves
            failure = played.disturbance
            if mismatch := played.mismatch:
                at = ("steps", numbered[mismatch.step - 1][0]) if mismatch.step else ()
                failure = f"{source.file}:{source.line_of(at)}: {mismatch.message}"
        name = source.scenario.name or str(source.file)
        results.cases.append(Case(group, name, time.monotonic() - began_s, failure))
    return results


async def _with_trains(
    player: Player, source: ScenarioFile, script: Script, results: Results
) -> Case:
    """Even an accident is played through the links, to show that the real gateway allows it."""
    began_s, group = time.monotonic(), "scenarios on the machines alone"
    found, run = enacted(source, script, player.site, player.network, player.rules)
    failure = str(found) if found else None
    if not (found and found.tripped) and not _sets_unknown(run):
        group, played = "scenarios", await player.play(run)
        results.taken |= played.moves
        if differs := played.mismatch.message if played.mismatch else played.disturbance:
            failure = f"{source.file}: {differs}"
        elif failure:
            failure += "\n        The real gateway, through its links, drove every coil just so."
    name = source.scenario.name or str(source.file)
    return Case(group, name, time.monotonic() - began_s, failure)


def _sets_unknown(run: Run) -> bool:
    """No device can make one input unknown while it answers for the others."""
    settings = [run.start, *(event.values for event in run.events if isinstance(event, SetInputs))]
    return any(None in values.values() for values in settings)


def _gap(results: Results) -> str | None:
    faults = [(move, "not taken") for move in results.plan.taken - results.taken]
    faults += [(m, "neither found nor ruled out") for m in results.plan.undecided - results.taken]
    faults += [(m, "taken, though ruled out") for m in results.plan.unreachable & results.taken]
    lines = (f"{m.machine}: {m.row.source} to {m.row.target} is {fault}" for m, fault in faults)
    return "; ".join(sorted(lines)) or None


async def _shortest_scenario(
    player: Player, run: Run, seed: int | None, mismatch: Mismatch
) -> Scenario:
    hasty, last = Player(player.site, SHRINKING_PATIENCE_S), mismatch

    async def still_fails(shorter: Run) -> bool:
        nonlocal last
        found = (await hasty.play(shorter)).mismatch
        if found and found.message == mismatch.message and found.step == len(shorter.events):
            last = found
            return True
        return False

    run = await shrunk(
        replace(run, events=run.events[: mismatch.step]), still_fails, SHRINKING_TRIES
    )
    return scenario_of(run, player.names, last.expected, seed)
