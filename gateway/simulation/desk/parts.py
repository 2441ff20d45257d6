"""The simulation's actions, gathered by the part of the railway that each works on."""

from collections.abc import Iterable, Iterator

from gateway.simulation.actions import Action
from gateway.simulation.desk.messages import InForce, Part, Working

# By the first word of an action's id: its kind of part, the desk's label, and what is then wrong.
_FAULTS = {
    "fail": ("section", "Stick it at occupied", "Track circuit {} is stuck at occupied"),
    "no-shunt": ("section", "Lose its shunt", "Track circuit {} detects no train"),
    "jam-points": ("points", "Jam them", "Points {} are jammed"),
    "detection": ("points", "Lose their detection", "Points {} have lost their detection"),
    "signal-lamp": ("signal", "Fail its lamp", "The lamp of signal {} is out"),
    "cut": ("link", "Cut it", "Link {} is cut"),
    "cut-panel": ("link", "Cut the link to the panel", "The link to panel {} is cut"),
    "obstacle": ("crossing", "", "A lorry has stalled on {}"),
    "weld": ("crossing", "", "ERPR is welded at {}"),
    "jam": ("crossing", "", "The barriers of {} are jammed"),
    "lamp": ("crossing", "", "A road lamp of {} is out"),
    "mains": ("crossing", "", "The mains are off at {}"),
}
_WORKED = {"hand": "points", "cancel": "signal"}
_WORKED |= dict.fromkeys(("button", "reset", "override", "gates-key"), "crossing")
_OTHER = "other"


def parts_of(actions: Iterable[Action]) -> list[Part]:
    """Leaves out the actions that send trains, as the desk has places for those."""
    parts: dict[tuple[str, str], list[Working]] = {}
    for action in (one for one in actions if not one.id.startswith("train/")):
        kind, name, label, _ = _sorted_out(action)
        working = Working(id=action.id, label=label, lasting=action.active is not None)
        parts.setdefault((kind, name), []).append(working)
    return [Part(kind=kind, name=name, actions=some) for (kind, name), some in parts.items()]


def in_force(actions: Iterable[Action]) -> Iterator[InForce]:
    for action in (one for one in actions if one.active):
        kind, name, _, wrong = _sorted_out(action)
        words = wrong or (action.label if kind == _OTHER else f"{name}: {action.label}")
        yield InForce(id=action.id, words=words, part=f"{kind}/{name}", fault=bool(wrong))


def _sorted_out(action: Action) -> tuple[str, str, str, str]:
    verb, _, name = action.id.partition("/")
    if action.id == "cut/block" and "wires" in action.label:
        return "link", name, action.label, "The block wires are cut"
    if verb in _FAULTS:
        kind, label, wrong = _FAULTS[verb]
        return kind, name, label or action.label, wrong.format(name)
    if verb in _WORKED:
        return _WORKED[verb], name, action.label, ""
    return _OTHER, name, action.label, ""
