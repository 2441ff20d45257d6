"""Why a written row that does not follow the track may still be safe.

Most of these guesses are wrong for any one row. The solver keeps those that are not.
"""

from collections.abc import Iterator
from itertools import product

from safety.accidents.lemmas.terms import Lemma, Terms
from safety.proof.circuit.graph import FALSE, TRUE
from specs.track.running.legs import Leg
from statemachines.machines.station import route
from statemachines.wiring.station import station_facts as named

_WHOLE = tuple(state.name for state in route.TABLE.states if route.whole in state.energises)


def lemmas(t: Terms) -> Iterator[Lemma]:
    for name, legs in t.misfits.items():
        spec = t.locks.routes[name]
        places = (*(leg.place for leg in legs), *spec.must_be_clear)
        clears = t.all_of((t.trains.proceed[spec.entry], t.route(name, route.LOCKED)))
        occupied = map(t.trains.occupied, spec.must_be_clear)
        yield t.lemma("clears-when-empty", places, clears, t.none_of(occupied))
        rivals = (t.route(n, *_WHOLE) for n, r in t.locks.routes.items() if r.entry == spec.entry)
        yield t.lemma("one-route", places, TRUE, t.at_most_one(rivals))
        yield from _in_turn(t, name, legs, places)
        yield from _own_way(t, name)
        if not legs:  # No train can take it.
            for berth in (leg for leg in t.really_over(spec) if leg.overruns):
                yield t.lemma("never-reached", [berth.place], t.claims.running_in(berth), FALSE)
        for left_out in dict.fromkeys(x.place for x in legs if x.place not in spec.sections):
            yield from _kept_free(t, name, left_out, (left_out, *places))


def _in_turn(t: Terms, name: str, legs: list[Leg], places: tuple[str, ...]) -> Iterator[Lemma]:
    """Which locks can have seen a train, with its own train so far on."""
    for berth in (leg for leg in legs if leg.overruns):
        for lock in t.locks.through(berth.place):
            yield t.lemma("not-held", places, t.claims.running_in(berth), t.held(lock) ^ 1)
    for leg, lock in product(legs, t.locks.along[name]):
        for coming in (t.claims.claimed(leg), t.claims.heading(leg)):
            yield t.lemma("not-yet-entered", places, coming, t.entered(lock) ^ 1)


def _own_way(t: Terms, name: str) -> Iterator[Lemma]:
    """It may share a joint with a route that really goes another way, but never at once."""
    users = t.locks.users
    for lock in t.locks.along[name]:
        for other in t.locks.ahead(lock):
            if set(users[lock]).isdisjoint(users[other]):
                places = (*lock.sections, *other.sections)
                yield t.lemma("own-way", places, t.held(lock), t.held(other) ^ 1)


def _kept_free(t: Terms, name: str, place: str, places: tuple[str, ...]) -> Iterator[Lemma]:
    """Other routes may keep off a section that it leaves out, for its other locks' sake."""
    own, locks = t.locks.along[name], t.locks
    if place not in locks.sections:
        return
    empty = t.now(named.empty(place))
    astray = t.all_of((t.railway.started, empty ^ 1, t.routed(place) ^ 1))
    for ahead in locks.ways.beside(place):
        yield t.lemma("held-ahead", places, astray, t.now(locks.locked_ahead(ahead)))
    for lock in locks.on(place):
        for mine in (t.route(name, *_WHOLE), *map(t.untouched, own)):
            yield t.lemma("left-to-it", places, mine, t.held(lock) ^ 1)
        freeing = t.all_of((t.railway.settled, t.held(lock), t.kept(lock) ^ 1))
        yield t.lemma("freed-when-empty", places, freeing, empty ^ 1)
