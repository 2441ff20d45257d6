"""A scenario with its names looked up in a site, and the way back from events to a scenario."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TypeVar, assert_never

from safety.gate.interlocking import Interlocking
from safety.testing.events import Cut, Event, Give, Restart, Restore, Run, SetInputs, Wait
from safety.trains.moves import Move, every_move
from specs.errors import InputError, KeyPath, Problem
from specs.scenario_file import Scenario, ScenarioFile, SingleStep, Step
from specs.site.channels import Channel
from statemachines.notation import facts
from statemachines.notation.network import Alarm, Network
from statemachines.wiring.wire_names import Names, UnknownNameError, alarm_name, command_name

Found = TypeVar("Found")


@dataclass(frozen=True)
class Expected:
    coils: Mapping[Channel, bool] = field(default_factory=dict)
    alarms: Mapping[Alarm, bool] = field(default_factory=dict)
    states: Mapping[str, str] = field(default_factory=dict)

    def misses(self, interlocking: Interlocking, names: Names) -> Iterator[tuple[str, str]]:
        """Each expectation that is not met: its key in the step, and what is wrong."""
        for channel, wanted in self.coils.items():
            if interlocking.coils[channel] != wanted:
                yield "expect", f"{names.with_channel(channel)} is {not wanted:d}, not {wanted:d}"
        for alarm, wanted in self.alarms.items():
            if (alarm in interlocking.alarms) != wanted:
                fault = "is not raised, but should be" if wanted else "is raised, but should not be"
                yield "alarms", f"the alarm {alarm_name(alarm)} {fault}"
        for machine, state in self.states.items():
            if (actual := interlocking.runner.state(machine)) != state:
                yield "states", f"{machine} is {actual}, not {state}"


@dataclass(frozen=True)
class Forced:
    """One `Interlocking.step`."""

    held: Mapping[str, bool]
    """Input facts, which keep their values until given again."""
    commands: Mapping[str, bool]
    elapsed: tuple[str, ...]
    restart: Restart | None
    latches: Mapping[str, str]


@dataclass(frozen=True)
class Script:
    start: Mapping[Channel, bool | None]
    steps: list[tuple[Event | Move | None, Expected]]
    single_steps: list[tuple[Forced, Expected]]

    @property
    def has_trains(self) -> bool:
        return any(isinstance(happening, Move) for happening, _ in self.steps)


def script_of(source: ScenarioFile, network: Network, names: Names) -> Script:
    """Raises InputError for every name that the site does not have."""
    finder, scenario = _Finder(source, network, names), source.scenario
    script = Script(
        finder.inputs(("start",), scenario.start),
        [
            (finder.event(("steps", n), step), finder.expected(("steps", n), step))
            for n, step in enumerate(scenario.steps)
        ],
        [
            (finder.forced(("single_steps", n), step), finder.expected(("single_steps", n), step))
            for n, step in enumerate(scenario.single_steps)
        ],
    )
    if finder.problems:
        raise InputError(finder.problems)
    return script


def scenario_of(run: Run, names: Names, then: Expected, seed: int | None = None) -> Scenario:
    """The scenario that plays this run, and at its end expects `then`."""
    steps = [spelled(event, names) for event in run.events]
    last = {
        "expect": {names.of(channel): value for channel, value in then.coils.items()},
        "alarms": {alarm_name(alarm): value for alarm, value in then.alarms.items()},
        "states": then.states,
    }
    if any(last.values()):
        steps.append(last)
    start = _levels({c: value for c, value in run.start.items() if value is not False}, names)
    return Scenario.model_validate(
        {"format": 1, "name": run.name, "seed": seed, "start": start, "steps": steps}
    )


def spelled(event: Event | Move, names: Names) -> Mapping[str, object]:
    """An event as a step of a scenario file."""
    match event:
        case SetInputs(values):
            return {"set": _levels(values, names)}
        case Wait(seconds):
            return {"wait": f"{seconds:.9f} s"}
        case Cut(panel):
            return {"cut": panel}
        case Restore(panel):
            return {"restore": panel}
        case Give(command):
            return {"command": command_name(command)}
        case Restart(damaged):
            return {"restart": "damaged" if damaged else "intact"}
        case Move():
            return {"railway": str(event)}
        case _:
            assert_never(event)


def _levels(values: Mapping[Channel, bool | None], names: Names) -> dict[str, int | str]:
    return {names.of(c): "unknown" if v is None else int(v) for c, v in values.items()}


class _Finder:
    """Looks names up. What it cannot find is left out, and noted with its line."""

    def __init__(self, source: ScenarioFile, network: Network, names: Names) -> None:
        self.problems: list[Problem] = []
        self._source, self._network, self._names = source, network, names
        self._panel = partial(_among, {panel: panel for panel in network.panels}, "a panel")
        self._command = partial(_among, {command_name(c): c for c in network.commands}, "a command")
        self._alarm = partial(_among, {alarm_name(a): a for a in network.alarms}, "an alarm")
        self._machine = partial(_among, network.machine, "a machine")
        latching = {m.name: m.name for m in network.machines if m.table.latches}
        self._latching = partial(_among, latching, "a latching machine")

    def inputs(self, at: KeyPath, levels: Mapping[str, bool | None]) -> dict[Channel, bool | None]:
        found = self._each(at, levels, lambda name: self._names.setting(name, levels[name]))
        return {channel: value for _, setting in found for channel, value in setting.items()}

    def event(self, at: KeyPath, step: Step) -> Event | Move | None:
        if step.set:
            return SetInputs(self.inputs((*at, "set"), step.set))
        if step.wait_s:
            return Wait(step.wait_s)
        if step.restart:
            return Restart(step.restart == "damaged")
        for _, panel in self._each((*at, "cut"), _one(step.cut), self._panel):
            return Cut(panel)
        for _, panel in self._each((*at, "restore"), _one(step.restore), self._panel):
            return Restore(panel)
        for _, command in self._each((*at, "command"), _one(step.command), self._command):
            return Give(command)
        if step.railway and self._names.site.layout is None:
            self._note((*at, "railway"), "trains need track to run on; give the site a `layout`")
            return None
        for _, move in self._each((*at, "railway"), _one(step.railway), self._move):
            return move
        return None

    def _move(self, words: str) -> Move:
        return _among(self._moves, "a move", " ".join(words.split()))

    @cached_property
    def _moves(self) -> dict[str, Move]:
        return {str(move): move for move in every_move(self._names.site)}

    def forced(self, at: KeyPath, step: SingleStep) -> Forced:
        held: dict[str, bool] = {}
        for channel, value in self.inputs((*at, "set"), step.set).items():
            held |= facts.reading(channel, value)
        for name, panel in self._each((*at, "links"), step.links, self._panel):
            held[facts.link_up(panel).name] = step.links[name]
        for name, machine in self._each((*at, "saved"), step.saved, self._latching):
            held[facts.saved(machine).name] = step.saved[name]
        commands = self._each((*at, "command"), step.command, self._command)
        return Forced(
            held,
            {command.fact.name: True for _, command in commands},
            tuple(name for name, _ in self._each((*at, "elapsed"), step.elapsed, self._machine)),
            Restart(step.restart == "damaged") if step.restart else None,
            self._states((*at, "latches"), step.latches),
        )

    def expected(self, at: KeyPath, step: Step | SingleStep) -> Expected:
        coils = self._each((*at, "expect"), step.expect, self._names.coil)
        alarms = self._each((*at, "alarms"), step.alarms, self._alarm)
        return Expected(
            {channel: step.expect[name] for name, channel in coils},
            {alarm: step.alarms[name] for name, alarm in alarms},
            self._states((*at, "states"), step.states),
        )

    def _states(self, at: KeyPath, states: Mapping[str, str]) -> dict[str, str]:
        for name, machine in self._each(at, states, self._machine):
            if states[name] not in machine.table.state:
                known = ", ".join(machine.table.state)
                self._note((*at, name), f"{name} has no state '{states[name]}'; use one of {known}")
        return dict(states)

    def _each(
        self, at: KeyPath, names: Iterable[str], look_up: Callable[[str], Found]
    ) -> list[tuple[str, Found]]:
        found = []
        for name in names:
            try:
                found.append((name, look_up(name)))
            except UnknownNameError as error:
                self._note((*at, name) if isinstance(names, Mapping) else at, str(error))
        return found

    def _note(self, at: KeyPath, message: str) -> None:
        self.problems.append(Problem(self._source.file, self._source.line_of(at), message))


def _among(known: Mapping[str, Found], kind: str, name: str) -> Found:
    if name not in known:
        raise UnknownNameError(name, kind, known)
    return known[name]


def _one(name: str | None) -> list[str]:
    return [name] if name else []
