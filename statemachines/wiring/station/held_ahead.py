"""The machines that hold track ahead of a train which has no route, and whose train that is."""

from collections.abc import Iterable

from specs.site.station import Route
from statemachines.machines.station import lock_ahead
from statemachines.notation.facts import machine_name
from statemachines.wiring.station.locks import Lock, Locks


def of_sections(locks: Locks, sections: Iterable[str]) -> dict[str, str]:
    """By section. One that no train can reach without passing a signal has none."""
    return {s: machine_name(lock_ahead.TABLE, s) for s in sections if locks.ways.behind(s)}


def of_overlaps(locks: Locks, some: Iterable[Lock], spared: str | None = None) -> dict[Lock, str]:
    """For those that are overlaps. `spared` is a signal, whose own routes may use its overlap."""
    return {
        lock: machine_name(lock_ahead.TABLE, *locks.place(lock))
        for lock in some
        if not lock.way_out and lock.beyond != spared
    }


def in_the_way(locks: Locks, spec: Route) -> list[str]:
    """Those that must be free for the route to be set."""
    over = (lock for section in spec.must_be_clear for lock in locks.on(section))
    return [
        *of_sections(locks, spec.must_be_clear).values(),
        *of_overlaps(locks, over, spec.entry).values(),
    ]


def run_up_to(locks: Locks, overlap: Lock) -> list[str]:
    """The sections from which a train can overrun into it, nearest first."""
    routes = (locks.routes[name] for name in locks.users[overlap])
    run = (s for one in routes for s in locks.ways.run_to(one, len(one.sections) - 1))
    return list(dict.fromkeys((overlap.way_in[0], *run)))
