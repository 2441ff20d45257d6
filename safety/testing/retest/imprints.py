"""Says when a run that passed through the links need not be played through them again.

A run's imprint is a digest of all that it involves. The run is played on the model of the site as
it now is, behind its gate. Whatever machine, coil or alarm then does more than start up is in the
run's cast. The imprint covers each event, what the cast does in answer, how each of the cast is
wired, and all that the site file says of their sections, signals and so on, and of their panels.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import takewhile
from operator import eq

from safety.gate.interlocking import Outcome
from safety.gate.notation import Invariants
from safety.reuse.kept import digest
from safety.reuse.plain import digest_of
from safety.testing.events import Cut, Event, Give, Restart, Restore, Run, SetInputs, Wait, as_plain
from safety.testing.model import Model
from safety.testing.retest.scope import FOR_EVERY_PANEL
from specs.changes.descriptions import described
from specs.changes.things import Kind, Thing, named_by
from specs.site import Site
from specs.site_file import site_hash
from statemachines.notation import facts
from statemachines.notation.guards import Guard
from statemachines.notation.network import Network
from statemachines.wiring.owners import owner

Effect = tuple[str, object]
"""A machine with the row that it takes, or a coil or alarm with its new value."""


@dataclass(frozen=True)
class Imprint:
    key: str
    cast: frozenset[str]


class Imprints:
    """`start_up` is the run that does no more than start. Its imprint is of the whole site."""

    def __init__(self, site: Site, network: Network, rules: Invariants, start_up: Run) -> None:
        self._site, self._network, self._start_up = site, network, start_up
        self._model = model = Model(network, rules, start_up.start)
        self._power_on = list(_effects_in(Outcome(model.moves)))
        # Most runs begin as this one does, and so need not be played from power-on.
        self._opening: list[tuple[Event, list[Effect]]] = []
        self._marks = [model.bookmark()]
        for event in start_up.events:
            self._opening.append((event, self._effects(event)))
            self._marks.append(model.bookmark())
        self._starts = not model.interlocking.trip
        self._usual = {effect for _, effects in self._opening for effect in effects}
        self._said = described(site)
        self._panel_of = {facts.link_up(panel).name: panel for panel in network.panels}
        for wire in network.contacts:
            self._panel_of |= dict.fromkeys(facts.reading(wire, None), wire.panel)
        self._coils = {facts.coil(channel).name: channel for channel in network.coils}
        self._alarms = {alarm.fact_name: alarm for alarm in network.alarms}
        self._wiring, self._thing = cache(self._wiring_of), cache(self._said_of)

    def of(self, run: Run) -> Imprint | None:
        """None if the gate trips, or the run starts from other inputs."""
        if not self._starts or run.start != self._start_up.start:
            return None
        if run is self._start_up:
            whole = site_hash(self._site), digest_of(self._network)
            return Imprint(digest("start-up", whole), frozenset(self._network.machine))
        shared = sum(takewhile(bool, map(eq, run.events, self._start_up.events)))
        self._model.return_to(self._marks[shared])
        own = [(event, self._effects(event)) for event in run.events[shared:]]
        if self._model.interlocking.trip:
            return None
        cast = frozenset(
            effect[0]
            for event, effects in own
            for effect in effects
            if effect not in self._usual or not isinstance(event, Wait | Restart)
        )

        def of_the_cast(effects: list[Effect]) -> list[Effect]:
            return [effect for effect in effects if effect[0] in cast]

        # The opening's waits are left out, as every timer of the site has a say in them.
        opening = of_the_cast(self._power_on)
        opening += [one for _, effects in self._opening[:shared] for one in of_the_cast(effects)]
        story = [(self._told(event), of_the_cast(effects)) for event, effects in own]
        return Imprint(digest("run", opening, story, list(map(self._wiring, sorted(cast)))), cast)

    def _effects(self, event: Event) -> list[Effect]:
        effects: list[Effect] = []
        self._model.on_outcome = lambda outcome: effects.extend(_effects_in(outcome))
        self._model.apply(event)
        return effects

    def _told(self, event: Event) -> object:
        match event:
            case SetInputs(values):
                return as_plain(event), self._panels(channel.panel for channel in values)
            case Cut(panel) | Restore(panel):
                return as_plain(event), self._panels([panel])
            case Give(command):
                return as_plain(event), self._thing(named_by(command.subject))
            case Wait(seconds):  # Its last digits depend on when it began.
                return as_plain(Wait(round(seconds, 6)))
        return as_plain(event)

    def _wiring_of(self, name: str) -> str:
        guards: Iterable[Guard]
        if machine := self._network.machine.get(name):
            guards, thing, wired = machine.inputs.values(), owner(name), digest_of(machine)
        else:
            guards, wired = [self._network.derived[name]], digest_of(self._network.derived[name])
            coil = self._coils.get(name)
            thing = Thing(Kind.PANEL, coil.panel) if coil else named_by(self._alarms[name].subject)
        read = self._panel_of.keys() & facts.read_by(guards)
        panels = self._panels(self._panel_of[fact] for fact in read)
        return digest(name, wired, self._thing(thing), panels)

    def _panels(self, names: Iterable[str]) -> list[str]:
        return [self._thing(Thing(Kind.PANEL, name)) for name in sorted(set(names))]

    def _said_of(self, thing: Thing | None) -> str:
        things, panels = [thing] if thing else [], self._site.panels
        if thing and thing.kind is Kind.PANEL:
            # One panel's settings bear on all that share its line.
            line = panels[thing.name].link.endpoint
            things = [Thing(Kind.PANEL, n) for n in panels if panels[n].link.endpoint == line]
            things += [Thing(Kind.SETTING, key) for key in FOR_EVERY_PANEL]
        return digest([sorted(map(repr, self._said.get(one, {}).items())) for one in things])


def _effects_in(outcome: Outcome) -> Iterator[Effect]:
    yield from ((m.machine, (m.row.source, m.row.target, m.row.why)) for m in outcome.moves)
    yield from ((facts.coil(channel).name, on) for channel, on in outcome.coils.items())
    yield from ((alarm.fact_name, raised) for alarm, raised in outcome.alarms.items())
