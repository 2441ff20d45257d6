"""Plays a scenario on a real `Interlocking`, with a simulated clock."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from safety.gate.interlocking import Interlocking
from safety.gate.invariants import invariants_for
from safety.gate.notation import Invariants
from safety.testing.model import Model
from safety.testing.script import Expected, Script, script_of
from specs.scenario_file import Scenario, ScenarioFile
from specs.site import Site
from statemachines.notation import facts
from statemachines.notation.network import Network
from statemachines.wiring import network_for
from statemachines.wiring.wire_names import Names


@dataclass(frozen=True)
class Failure:
    file: Path | str
    line: int | None
    step: int
    """Counts from 1; 0 is power-on."""
    message: str
    tripped: bool
    """The gate dropped everything, and `message` says why. Otherwise an expectation failed."""

    def __str__(self) -> str:
        place = str(self.file) if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: step {self.step}: {self.message}"


def play(
    source: ScenarioFile | Scenario,
    site: Site,
    network: Network | None = None,
    rules: Invariants | None = None,
) -> Failure | None:
    """The first failed expectation or gate trip. Raises InputError for names that the site lacks.

    `network` and `rules` stand in for the site's own, so that altered tables can be played.
    """
    if isinstance(source, Scenario):
        source = ScenarioFile(source)
    network, names = network or network_for(site), Names(site)
    script = script_of(source, network, names)
    key, stages = ("steps", _settling) if script.steps else ("single_steps", _stepping)
    for number, interlocking, expected in stages(script, network, rules or invariants_for(site)):
        at = (key, number - 1) if number else (key,)
        if interlocking.trip:
            return Failure(source.file, source.line_of(at), number, interlocking.trip, True)
        for check, message in expected.misses(interlocking, names):
            return Failure(source.file, source.line_of((*at, check)), number, message, False)
    return None


def _settling(
    script: Script, network: Network, rules: Invariants
) -> Iterator[tuple[int, Interlocking, Expected]]:
    model = Model(network, rules, script.start)
    yield 0, model.interlocking, Expected()
    for number, (event, expected) in enumerate(script.steps, 1):
        if event:
            model.apply(event)
        yield number, model.interlocking, expected


def _stepping(
    script: Script, network: Network, rules: Invariants
) -> Iterator[tuple[int, Interlocking, Expected]]:
    interlocking = Interlocking(network, rules)
    held: dict[str, bool] = {}
    for channel, value in script.start.items():
        held |= facts.reading(channel, value)
    for number, (step, expected) in enumerate(script.single_steps, 1):
        if step.restart:
            kept = network.after_damage() if step.restart.damaged else interlocking.runner.latches()
            interlocking = Interlocking(network, rules, {**kept, **step.latches})
        held |= step.held
        # The clock runs backwards, so that not even a timer of no length runs out by itself.
        interlocking.step(-float(number), {**held, **step.commands}, step.elapsed)
        yield number, interlocking, expected
