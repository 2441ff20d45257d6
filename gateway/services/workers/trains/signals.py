"""The signals that may be counted on to hold a train. No I/O and no clock."""

import math
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

from gateway.base.status.overview import Signalling
from gateway.services.workers.trains.layout import OWN_DELAY_S, Block
from safety.gate.standalone import Fleet, Instance, worker_signal
from statemachines.machines.warnings import worker_signal as signal
from statemachines.wiring.station.locks import Locks

# Control speaks several times a second. In a longer gap a signal may have cleared and gone back.
_LONGEST_GAP_S = 2.0


@dataclass(frozen=True)
class StopSignal:
    name: str
    joints: frozenset[tuple[str, str]]
    """Each from the block in rear of it, to one that a train enters by passing it."""
    release_s: float
    """After it goes back, until every train has either stopped or passed it."""


def stop_signals(locks: Locks) -> Iterator[StopSignal]:
    """Without the joints that some route runs through, which trains pass on another signal."""
    site, routes = locks.site, locks.routes.values()
    within = {joint for route in routes for joint in pairwise(route.sections)}
    usual_s = site.interlocking.approach_release_s
    for name in site.signals:
        if own := [route for route in routes if route.entry == name]:
            joints = {(rear, route.sections[0]) for rear in locks.in_rear(name) for route in own}
            release_s = max(route.approach_release_s or usual_s for route in own)
            yield StopSignal(name, frozenset(joints - within), release_s)


@dataclass(frozen=True)
class Aspects:
    red: Collection[str] = ()
    passable: Collection[str] = ()

    @classmethod
    def of(cls, locks: Locks, shown: Signalling) -> Self:
        passable = {name for name, aspect in shown.subsidiaries.items() if aspect != "unlit"}
        passable |= {locks.routes[name].entry for name in shown.authorities}
        return cls({name for name, aspect in shown.signals.items() if aspect == "red"}, passable)


@dataclass(slots=True)
class Hold:
    """The last time for which a signal could be counted on."""

    name: str
    machine: Instance
    from_s: float = math.inf
    until_s: float = -math.inf
    lasts: bool = False
    shown: tuple[bool, bool] | None = None


class Signals:
    def __init__(self, signals: Iterable[StopSignal]) -> None:
        self._holds: list[Hold] = []
        self._at: dict[tuple[str, str], list[Hold]] = {}
        self._followed_s = -math.inf
        fleets: dict[float, Fleet] = {}
        for one in signals:
            if one.release_s not in fleets:
                timers_s = {"approach_release": one.release_s}
                fleets[one.release_s] = Fleet(worker_signal.STANDALONE, timers_s)
            self._holds.append(hold := Hold(one.name, fleets[one.release_s].start()))
            for joint in one.joints:
                self._at.setdefault(joint, []).append(hold)

    def __bool__(self) -> bool:
        return bool(self._at)

    def follow(self, aspects: Aspects, now_s: float) -> None:
        gap_s, self._followed_s = now_s - self._followed_s, now_s
        for hold in self._holds:
            machine, held = hold.machine, hold.lasts
            if gap_s > _LONGEST_GAP_S:
                machine.advance(now_s, {})
                hold.shown, held = None, False
            red, passable = shown = hold.name in aspects.red, hold.name in aspects.passable
            if shown != hold.shown or now_s >= machine.next_deadline_s:
                machine.advance(now_s, {signal.red: red, signal.passable: passable})
                hold.shown, hold.lasts = shown, machine[worker_signal.HOLDS]
            if hold.lasts:
                hold.from_s, hold.until_s = hold.from_s if held else now_s, now_s - OWN_DELAY_S

    def between(self, rear: Block, ahead: Block) -> Hold | None:
        """None too if two signals share that joint, as a train might stand at either."""
        found = self._at.get((rear.name, ahead.name), [])
        return found[0] if len(found) == 1 else None
