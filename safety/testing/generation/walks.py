"""Seeded random walks: mostly near normal service, with faults, commands and restarts mixed in."""

import random
from collections.abc import Mapping

from safety.gate.notation import Invariants
from safety.testing.events import Cut, Event, Give, Restart, Restore, Run, SetInputs, Wait
from safety.testing.model import Model
from safety.testing.search import waits
from specs.site.channels import Channel
from statemachines.notation.network import Network


def random_walk(network: Network, rest: Mapping[Channel, bool], seed: int, length: int) -> Run:
    chance, model = random.Random(seed), Model(network, Invariants(), rest)
    # On a large site, events spread over everything would never build on each other.
    first = chance.randrange(len(rest)) if rest else 0
    nearby = list(rest)[max(0, first - 12) : first + 12]
    events = []
    for _ in range(length):
        events.append(event := _next_event(model, rest, nearby, chance))
        model.apply(event)
    return Run(f"random walk with seed {seed}", rest, tuple(events))


def _next_event(
    model: Model, rest: Mapping[Channel, bool], nearby: list[Channel], chance: random.Random
) -> Event:
    choices: list[tuple[float, Event]] = [(1, Restart()), (0.3, Restart(damaged=True))]
    if wait := next(waits(model), None):
        # Long timers would otherwise end most of what the walk has begun.
        choices.append((30 if wait.seconds < 30 else 3, wait))
        choices.append((4, Wait(round(wait.seconds * chance.uniform(0.1, 1.5), 3) + 0.001)))
    if nearby:
        for weight, count in ((25, 1), (4, min(2, len(nearby)))):
            flipped = {c: not model.wires[c] for c in chance.sample(nearby, count)}
            choices.append((weight, SetInputs(flipped)))
    if astray := [channel for channel in nearby if model.wires[channel] != rest[channel]]:
        channel = chance.choice(astray)
        choices.append((8 * len(astray), SetInputs({channel: rest[channel]})))
    if model.network.commands:
        choices.append((6, Give(chance.choice(model.network.commands))))
    if working := sorted({channel.panel for channel in nearby} - model.cut):
        choices.append((1.5, Cut(chance.choice(working))))
    if model.cut:
        choices.append((40, Restore(chance.choice(sorted(model.cut)))))
    weights, events = zip(*choices, strict=True)
    chosen: Event = chance.choices(events, weights)[0]
    return chosen
