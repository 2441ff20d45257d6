"""What a site's wiring tells one machine, given the facts that hold."""

from collections import defaultdict

from specs.site.channels import Channel
from statemachines.notation.guards import Fact


def holds(guard, *high):
    """All other facts are false. One that is written with @before held in the last step."""
    return guard.holds(defaultdict(bool, dict.fromkeys(high, True)))


def told(network, machine, name, *high):
    return holds(network.machine[machine].inputs[Fact(name)], *high)


def reading(source, level, when=""):
    """The facts of an input at 1, at 0, at "changing" for a pair, or at "unknown"."""
    if isinstance(source, Channel):
        return [] if level == "unknown" else [f"{source}={level}{when}"]
    outputs = {1: ["one"], 0: ["zero", "settled_zero"], "changing": ["zero"], "unknown": []}[level]
    pair = f"contact-pair/{source.normally_open}+{source.normally_closed}"
    return [f"{pair}:{output}{when}" for output in outputs]
