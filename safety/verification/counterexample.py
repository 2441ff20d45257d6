"""Tells a counterexample as the real runner plays it: as a table, and as a scenario."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TypeVar

from safety.proof.circuit.encoding import Stimulus
from safety.proof.results import Trace
from specs.scenario_file import Scenario
from specs.site.channels import Channel
from statemachines.notation import facts
from statemachines.notation.network import Network
from statemachines.runner.runner import Runner, Step
from statemachines.wiring.wire_names import Names, command_name

Key = TypeVar("Key")
Value = TypeVar("Value")

_NOTHING = Stimulus({}, {}, {})


@dataclass(frozen=True)
class Line:
    """One step, in an engineer's words."""

    events: list[str]
    moves: list[str]
    energised: list[str]


def played(trace: Trace) -> Iterator[tuple[Runner, Step]]:
    network = trace.network
    runner = Runner(network)
    for number, stimulus in enumerate(trace.steps):
        if stimulus.restart:
            kept = network.after_damage() if stimulus.damaged else runner.latches()
            runner = Runner(network, kept)
        # The clock runs backwards, so that only the timers that the trace names run out.
        yield runner, runner.step(-float(number), _inputs(stimulus), stimulus.elapsed)


def lines(trace: Trace, names: Names | None) -> list[Line]:
    network = trace.network
    return [
        Line(
            list(_events(network, before, stimulus, names)),
            [
                f"{move.machine}: {move.row.source} -> {move.row.target} ({move.row.why})"
                for move in step.moves
            ],
            [_called(c, names) for c in network.coils if runner.values[facts.coil(c).name]],
        )
        for before, stimulus, (runner, step) in zip(
            (_NOTHING, *trace.steps), trace.steps, played(trace), strict=False
        )
    ]


def scenario(trace: Trace, name: str, names: Names) -> Scenario:
    commands = {command.fact.name: command_name(command) for command in trace.network.commands}
    steps = [
        {
            "restart": _store(now) if now.restart else None,
            "links": _changed(before.links, now.links),
            "set": {
                names.of(channel): _level(value)
                for channel, value in _changed(before.contacts, now.contacts).items()
            },
            "saved": _changed(before.saved, now.saved),
            "command": sorted(commands[source] for source in now.commands),
            "elapsed": sorted(now.elapsed),
        }
        for before, now in zip((_NOTHING, *trace.steps), trace.steps, strict=False)
    ]
    return Scenario.model_validate({"format": 1, "name": name, "single_steps": steps})


def _inputs(stimulus: Stimulus) -> dict[str, bool]:
    inputs = dict.fromkeys(stimulus.commands, True)
    inputs |= {facts.link_up(panel).name: up for panel, up in stimulus.links.items()}
    inputs |= {facts.saved(machine).name: on for machine, on in stimulus.saved.items()}
    for channel, value in stimulus.contacts.items():
        inputs |= facts.reading(channel, value)
    return inputs


def _events(
    network: Network, before: Stimulus, now: Stimulus, names: Names | None
) -> Iterator[str]:
    first = before is _NOTHING
    if first:
        yield "power-on: every input reads 1, except as below"
    if now.restart:
        yield f"restart with the latch store {_store(now)}"
    for panel, up in now.links.items():
        if up != before.links.get(panel, True):
            yield f"panel {panel} {'answers' if up else 'is lost'}"
    for channel, value in now.contacts.items():
        if value != before.contacts.get(channel, True):
            yield f"{_called(channel, names)} = {_level(value)}"
    for machine, saved in now.saved.items():
        if saved != before.saved.get(machine, True):
            yield f"the latch of {machine} is {'' if saved else 'not '}on disk"
    for command in network.commands:
        if command.fact.name in now.commands:
            yield f"command {command_name(command)}"
    yield from (f"the timer of {machine} runs out" for machine in sorted(now.elapsed))


def _changed(before: Mapping[Key, Value], now: Mapping[Key, Value]) -> dict[Key, Value]:
    return {key: value for key, value in now.items() if key not in before or before[key] != value}


def _called(channel: Channel, names: Names | None) -> str:
    return names.with_channel(channel) if names else str(channel)


def _level(value: bool | None) -> int | str:
    return "unknown" if value is None else int(value)


def _store(stimulus: Stimulus) -> str:
    return "damaged" if stimulus.damaged else "intact"
