"""Plays a scenario on a real `Interlocking`, with a simulated clock."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from safety.gate.interlocking import Interlocking
from safety.gate.invariants import invariants_for
from safety.gate.notation import Invariants
from safety.testing.enactment import Enactment
from safety.testing.events import Event, Run
from safety.testing.model import Model
from safety.testing.script import Expected, Script, script_of
from specs.scenario_file import Scenario, ScenarioFile
from specs.site import Site
from specs.track.graph import Graph
from specs.track.running.legs import Legs
from specs.track.running.stops import Stops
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
    if script.has_trains:
        return enacted(source, script, site, network, rules or invariants_for(site))[0]
    key, stages = ("steps", _settling) if script.steps else ("single_steps", _stepping)
    for number, interlocking, expected in stages(script, network, rules or invariants_for(site)):
        if failure := _failure(source, key, number, interlocking, expected, names):
            return failure
    return None


def enacted(
    source: ScenarioFile, script: Script, site: Site, network: Network, rules: Invariants
) -> tuple[Failure | None, Run]:
    """A scenario with trains also fails at an accident. A move that cannot be made is left out,
    as when the signal of a mended site stays at red. The run is what the gateway was given."""
    assert site.layout
    stops, names = Stops(site, Legs(Graph(site.layout))), Names(site)
    stage = Enactment(site, stops, network, rules, script.start)
    for number, (happening, expected) in enumerate([(None, Expected()), *script.steps]):
        scene = stage.scene(happening) if happening else None
        failure = _failure(source, "steps", number, stage.model.interlocking, expected, names)
        if mishap := stage.traffic.mishap:
            line, message = source.line_of(("steps", number - 1)), f"{mishap.accident}: {scene}"
            failure = Failure(source.file, line, number, message, False)
        if failure:
            return failure, stage.run
    return None, stage.run


def _failure(
    source: ScenarioFile,
    key: str,
    number: int,
    interlocking: Interlocking,
    expected: Expected,
    names: Names,
) -> Failure | None:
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
        if isinstance(event, Event):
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
