"""Each section's latest spell of not being clear: when it began and ended, and what led into it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from gateway.services.plans.describer.track.joints import Joints
from specs.site.station import RouteKind
from statemachines.machines.inputs import section

# One supply's relays drop within this of each other. A train takes longer over most sections.
APART_S = 1.0
_MAY_HOLD = (section.OCCUPIED, section.UNKNOWN)


@dataclass(eq=False)
class Spell:
    name: str
    since_s: float
    last_s: float
    """The last time at which it read occupied, or could not be read."""
    state: str = section.UNKNOWN
    entered_s: float | None = None
    """When a train came in, if it was one. None if it has never read occupied."""
    shows: bool = False
    """Its last reading was occupied."""
    shown_since_s: float = 0
    watched: bool = False
    """We saw it end, so no train can have run far unseen."""
    sources: list["Spell"] = field(default_factory=list)
    """Those beside it that may have held a train as it began."""
    routed: set[str] = field(default_factory=set)
    """Those of them from which a route was locked into it."""
    signalled: set[str] = field(default_factory=set)
    """Those of them whose signal had a route ready for a train."""
    kinds: dict[str, RouteKind] = field(default_factory=dict)
    """By source, the kind of route that was set from there."""
    permissive: bool = False
    let_into: dict[str, RouteKind] = field(default_factory=dict)
    """The permissive sections beside it into which its train had a route, and of what kind."""
    carried: bool = False
    """A described train is proved to have passed through it."""

    @property
    def over(self) -> bool:
        return self.state == section.CLEAR

    @property
    def seen(self) -> bool:
        return self.entered_s is not None

    def follows(self, other: "Spell") -> bool:
        """It began as it would under a train that came from the other."""
        return other.since_s + APART_S <= self.since_s <= other.last_s

    def steady(self, for_s: float, now_s: float) -> bool:
        return self.shows and now_s - self.shown_since_s >= for_s


class Spells:
    def __init__(self, joints: Joints) -> None:
        self.latest: dict[str, Spell] = {}
        self._joints = joints
        self.states: Mapping[str, str] = {}
        """Of every machine, as of the last reading that has been taken in whole."""

    def going(self, name: str) -> Spell | None:
        spell = self.latest.get(name)
        return spell if spell and not spell.over else None

    def take(self, reads: Mapping[str, str], states: Mapping[str, str], now_s: float) -> None:
        begun = [
            self._begin(name, now_s)
            for name, state in reads.items()
            if state != section.CLEAR and not self.going(name)
        ]
        going = [spell for spell in self.latest.values() if not spell.over]
        fresh = [
            s for s in going if s in begun or (not s.seen and reads[s.name] == section.OCCUPIED)
        ]
        for spell in fresh:
            self._find_sources(spell, states)
        for spell in going:
            _read(spell, reads[spell.name], now_s)
            if spell.state == section.OCCUPIED:
                self._find_ways_in(spell, states)
        for spell in (spell for spell in going if spell.over):
            # Something has gone on through it, so what is left behind is no longer that train.
            if any(spell in other.sources and other.follows(spell) for other in going):
                for source in (source for source in spell.sources if not source.over):
                    source.sources = []
        self.states = states

    def may_have_passed(self, names: Iterable[str], now_s: float) -> None:
        """A train may have run through those that are clear, before we began to watch."""
        for name in names:
            self.latest.setdefault(name, Spell(name, now_s, now_s, section.CLEAR))

    def _begin(self, name: str, now_s: float) -> Spell:
        if old := self.latest.get(name):
            old.sources = []  # Or each would keep all before it in memory.
        self.latest[name] = Spell(name, now_s, now_s, permissive=name in self._joints.permissive)
        return self.latest[name]

    def _find_sources(self, spell: Spell, states: Mapping[str, str]) -> None:
        joints, name = self._joints, spell.name
        spell.sources = [s for n in joints.onward(None, name) if (s := self.going(n)) and s.seen]
        names = {source.name for source in spell.sources}
        spell.routed = names & joints.locked_from(name, states)
        spell.signalled = {n for n in names if joints.may_pass(n, name, self.states)}
        for source in spell.routed:
            before, now = (joints.kind_of_route(source, name, s) for s in (self.states, states))
            if kind := before or now:
                spell.kinds[source] = kind

    def _find_ways_in(self, spell: Spell, states: Mapping[str, str]) -> None:
        """A route is forgotten if it ends while the train is still at its signal."""
        joints = self._joints
        for name in joints.onward(None, spell.name) & joints.permissive:
            kind = joints.kind_of_route(spell.name, name, states)
            if kind and spell.name in joints.locked_from(name, states):
                spell.let_into[name] = kind
            elif joints.has_signal(spell.name, name):
                spell.let_into.pop(name, None)


def _read(spell: Spell, state: str, now_s: float) -> None:
    if state in _MAY_HOLD or spell.state in _MAY_HOLD:
        spell.last_s = now_s
    if state == section.OCCUPIED and not spell.shows:
        spell.shown_since_s = now_s
        # While the train is still behind, what came before may have been a flicker.
        if not spell.seen or any(source.shows for source in spell.sources):
            spell.entered_s = now_s
    if state == section.CLEARING and not spell.seen:
        spell.entered_s = now_s
    if state != section.UNKNOWN:
        spell.shows = state == section.OCCUPIED
    spell.watched, spell.state = spell.state not in _MAY_HOLD, state
