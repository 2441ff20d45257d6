"""Splits a network into parts that share no state, so that each is proved alone.

Parts may share inputs. An input is free in every step, so it ties nothing together.
"""

from collections import defaultdict

from safety.gate.notation import History, Invariant, Invariants
from statemachines.notation import facts
from statemachines.notation.network import Network


def parts_of(network: Network, rules: Invariants) -> list[tuple[Network, Invariants]]:
    """Every machine, coil, alarm, history and invariant is in exactly one."""
    stated = rules.invariants
    reads: dict[object, set[str]] = {
        **{m.name: facts.read_by(m.inputs.values()) for m in network.machines},
        **{name: facts.read_by([guard]) for name, guard in network.derived.items()},
        **{h.fact.name: facts.read_by([h.becomes, h.starts_as]) for h in rules.histories},
        **{number: facts.read_by([invariant.holds]) for number, invariant in enumerate(stated)},
    }
    driver: dict[str, object] = {name: name for name in network.derived}
    driver |= {history.fact.name: history.fact.name for history in rules.histories}
    driver |= network.driver
    driver |= {facts.saved(m.name).name: m.name for m in network.machines}
    part = _components({k: {driver[n] for n in ns if n in driver} for k, ns in reads.items()})

    members: dict[int, list[object]] = defaultdict(list)
    for key in reads:
        members[part[key]].append(key)
    said: dict[object, Invariant | History] = {h.fact.name: h for h in rules.histories}
    said |= dict(enumerate(stated))
    cutter = _Cutter(network)
    return [
        (
            cutter.cut(keys, {name for key in keys for name in reads[key]}),
            Invariants.of(said[key] for key in keys if key in said),
        )
        for keys in members.values()
    ]


class _Cutter:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._panels = {facts.link_up(panel).name: panel for panel in network.panels}
        self._contacts = {
            facts.reads(c, value).name: c for c in network.contacts for value in (True, False)
        }
        self._commands = {command.fact.name: command for command in network.commands}
        self._coils = {facts.coil(channel).name: channel for channel in network.coils}
        self._alarms = {alarm.fact_name: alarm for alarm in network.alarms}
        self._order = {name: order for order, name in enumerate(network.input_facts)}

    def cut(self, keys: list[object], read: set[str]) -> Network:
        whole, names = self._network, [key for key in keys if isinstance(key, str)]
        inputs = sorted(read.intersection(self._order), key=self._order.__getitem__)
        coils = (self._coils[name] for name in names if name in self._coils)
        return Network(
            machines=[whole.machine[name] for name in names if name in whole.machine],
            panels=[self._panels[name] for name in inputs if name in self._panels],
            contacts=list({self._contacts[n]: None for n in inputs if n in self._contacts}),
            commands=[self._commands[name] for name in inputs if name in self._commands],
            coils={channel: whole.coils[channel] for channel in coils},
            alarms=[self._alarms[name] for name in names if name in self._alarms],
        )


def _components(links: dict[object, set[object]]) -> dict[object, int]:
    neighbours = {key: set(others) for key, others in links.items()}
    for key, others in links.items():
        for other in others:
            neighbours[other].add(key)
    part: dict[object, int] = {}
    for number, key in enumerate(links):
        waiting = [key]
        while waiting:
            if (member := waiting.pop()) not in part:
                part[member] = number
                waiting += neighbours[member]
    return part
