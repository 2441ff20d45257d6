"""Explores a network's behaviour under real timers, nearest first.

The whole state space is far too large, so a place is explored further only if it shows something
new: a machine in a state with inputs that it has not had there, or two machines that read each
other in a new pair of states (a width-limited search).
"""

import heapq
import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, combinations, count, islice

from safety.testing.events import Cut, Event, Give, Restart, Restore, SetInputs, Wait
from safety.testing.model import Bookmark, Model
from statemachines.notation import facts
from statemachines.notation.network import Machine, Network
from statemachines.runner.runner import Move

_WAITS_AHEAD = 2

Choices = Callable[[Model], Iterator[Sequence[Event]]]


@dataclass(frozen=True)
class Place:
    """Where a sequence of events leads."""

    before: "Place | None"
    event: Event | None
    moves: tuple[Move, ...]
    """The rows that the last event made machines take."""

    @property
    def path(self) -> list["Place"]:
        """From the start to here."""
        places, place = [self], self
        while place.before:
            places.append(place := place.before)
        return places[::-1]

    @property
    def events(self) -> tuple[Event, ...]:
        return tuple(place.event for place in self.path if place.event)


def single_events(model: Model) -> Iterator[Sequence[Event]]:
    """One thing at a time."""
    yield from ([wait] for wait in islice(waits(model), 1))
    for channel, value in model.wires.items():
        if channel.panel not in model.cut:
            yield [SetInputs({channel: not value})]
    yield from ([Give(command)] for command in model.network.commands)
    for panel in model.network.panels:
        yield [Restore(panel) if panel in model.cut else Cut(panel)]


def rare_events(model: Model) -> Iterator[Sequence[Event]]:
    """Restarts, timers set off against each other, and inputs that change unseen or together."""
    yield from ([Restart()], [Restart(damaged=True)])
    yield from ([Wait(wait.seconds * 0.9)] for wait in islice(waits(model), 1))
    for channel, value in model.wires.items():
        if channel.panel in model.cut:
            yield [SetInputs({channel: not value}), Restore(channel.panel)]
    for a, b in combinations(model.wires, 2):
        if a.panel == b.panel and a.panel not in model.cut:
            yield [SetInputs({a: not model.wires[a], b: not model.wires[b]})]


def explore(model: Model, *tiers: Choices, focus: Machine | None = None) -> Iterator[Place]:
    """Every place tried, with `model` standing at it. Later tiers are tried when others are spent.

    What is new to the `focus` machine comes first. Nothing is explored beyond a trip of the gate.
    """
    features, order = _Features(model.network), count()
    start = Place(None, None, tuple(model.moves))
    waiting: list[tuple[int, bool, int, Place, Bookmark]] = []
    seen: set[Hashable] = set()

    def offer(place: Place) -> None:
        near = _close_up(model, focus) - seen if focus else set()
        if not model.interlocking.trip and (new := features.of(model) - seen | near):
            seen.update(new)
            heapq.heappush(waiting, (0, not near, next(order), place, model.bookmark()))

    offer(start)
    yield start
    while waiting:
        tier, far, _, before, mark = heapq.heappop(waiting)
        if tier + 1 < len(tiers):
            heapq.heappush(waiting, (tier + 1, far, next(order), before, mark))
        model.return_to(mark)
        for events in list(tiers[tier](model)):
            model.return_to(mark)
            place = before
            # What an event leads to often shows only once the timers that it started have run out.
            for step in chain(events, islice(waits(model), _WAITS_AHEAD)):
                model.moves = []
                model.apply(step)
                offer(place := Place(place, step, tuple(model.moves)))
                yield place


def waits(model: Model) -> Iterator[Wait]:
    """Each time that it is asked: the wait until the next timer runs out."""
    while (left_s := model.interlocking.next_deadline_s - model.now_s) < math.inf:
        yield Wait(left_s)


def _close_up(model: Model, machine: Machine) -> set[Hashable]:
    """Counts the terms of each input too, so that half of a condition met is progress."""
    runner = model.interlocking.runner
    state, values, guards = runner.state(machine.name), runner.values, machine.inputs.values()
    features: set[Hashable] = {(state, tuple(guard.holds(values) for guard in guards))}
    for number, guard in enumerate(guards):
        features.add((state, number, sum(values[fact.name] for fact in guard.facts())))
    return features


class _Features:
    def __init__(self, network: Network) -> None:
        self._machines = network.machines
        self._pairs = {
            (machine.name, network.driver[source])
            for machine in network.machines
            for source in facts.read_by(machine.inputs.values()) & network.driver.keys()
        }

    def of(self, model: Model) -> set[Hashable]:
        runner = model.interlocking.runner
        states, values = runner.states(), runner.values
        features: set[Hashable] = {(a, states[a], b, states[b]) for a, b in self._pairs}
        for machine in self._machines:
            inputs = tuple(guard.holds(values) for guard in machine.inputs.values())
            features.add((machine.name, states[machine.name], inputs))
        deadlines_s: Mapping[str, float] = runner.snapshot().deadlines_s
        due = sorted(deadlines_s, key=deadlines_s.__getitem__)
        features.update((a, states[a], "before", b, states[b]) for a, b in combinations(due, 2))
        return features
