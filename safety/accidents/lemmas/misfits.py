"""Why a written row that does not follow the track may still be safe.

Most of these guesses are wrong for any one row. The solver keeps those that are not.
"""

from collections.abc import Iterator
from itertools import combinations, product

from safety.accidents.lemmas.terms import Lemma, Terms
from safety.proof.circuit.graph import TRUE
from statemachines.machines.station import route, sub_route

WHOLE = tuple(state.name for state in route.TABLE.states if route.whole in state.energises)


def lemmas(t: Terms) -> Iterator[Lemma]:
    for name, legs in t.misfits.items():
        spec, along = t.locks.routes[name], t.locks.along[name]
        places = (*(leg.place for leg in legs), *spec.must_be_clear)
        clears = t.all_of((t.trains.proceed[spec.entry], t.route(name, route.LOCKED)))
        occupied = map(t.trains.occupied, spec.must_be_clear)
        yield t.lemma("clears-when-empty", places, clears, t.none_of(occupied))
        rivals = (n for n, r in t.locks.routes.items() if r.entry == spec.entry)
        yield t.lemma("one-route", places, TRUE, t.at_most_one(t.route(n, *WHOLE) for n in rivals))
        for berth in (leg for leg in legs if leg.overruns):
            for lock in t.locks.through(berth.place):
                yield t.lemma("not-held", places, t.claims.running_in(berth), t.held(lock) ^ 1)
        for leg, lock in product(legs, along):
            entered = t.lock(lock, sub_route.ENTERED, sub_route.OUT_OF_ORDER)
            for coming in (t.claims.claimed(leg), t.claims.heading(leg)):
                yield t.lemma("not-yet-entered", places, coming, entered ^ 1)
