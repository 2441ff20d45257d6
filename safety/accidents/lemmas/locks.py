"""Routes hold their locks, and what lies ahead of a train is locked for it alone."""

from collections import defaultdict
from collections.abc import Iterator

from safety.accidents.lemmas.terms import Lemma, Terms
from safety.proof.circuit.graph import FALSE, TRUE
from specs.track.running.legs import Leg
from statemachines.machines.station import route, sub_route
from statemachines.wiring.station.locks import Lock

SETTING = route.CALLING, route.SETTING
_WAITING = route.LOCKED, route.CANCELLING, route.APPROACH_LOCKED


def lemmas(t: Terms) -> Iterator[Lemma]:
    yield from _of_routes(t)
    for place in t.locks.sections:
        yield from _of_section(t, place)
    for leg in (leg for leg in t.legs.every if leg.way.detected):
        yield from _of_leg(t, leg)


def _of_routes(t: Terms) -> Iterator[Lemma]:
    ending = defaultdict[Lock, list[int]](list)
    for name, own in t.locks.of.items():
        places = tuple(section for lock in own for section in lock.sections)
        reserved = (t.lock(lock, sub_route.RESERVED) for lock in own)
        yield t.lemma("reserves", places, t.route(name, *SETTING), *reserved)
        yield t.lemma("holds", places, t.route(name, *_WAITING), *map(t.untouched, own))
        freeing = (t.lock(lock, sub_route.FREEING) for lock in own)
        yield t.lemma("gives-up", places, t.route(name, route.CANCELLED), *freeing)
        ending[t.locks.along[name][-1]].append(t.route(name, route.FREE, route.REFUSED) ^ 1)
    for lock, active in ending.items():
        yield t.lemma("one-user", lock.sections, TRUE, t.at_most_one(active))
    for lock, users in t.locks.users.items():
        setting = t.any_of(t.route(name, *SETTING) for name in users)
        places = lock.sections or lock.way_in[:1]  # An overlap may hold nothing but points.
        yield t.lemma("reserved-for", places, t.lock(lock, sub_route.RESERVED), setting)
        if lock.way_out and (ahead := t.locks.ahead(lock)):
            in_use = t.all_of((t.railway.settled, t.kept(lock)))
            yield t.lemma("leads-on", lock.sections, in_use, t.any_of(map(t.kept, ahead)))


def _of_section(t: Terms, place: str) -> Iterator[Lemma]:
    here, users = t.locks.on(place), t.locks.users
    yield t.lemma("started", [place], t.any_of(map(t.held, here)), t.railway.started)
    for n, lock in enumerate(here):
        clashing = (
            other
            for other in here[:n]
            if (other.table is lock.table or other.beyond != lock.beyond)
            and set(users[lock]).isdisjoint(users[other])
        )
        yield t.lemma("one-lock", [place], t.held(lock), t.none_of(map(t.held, clashing)))
    for behind in t.locks.ways.behind(place):
        astray = t.all_of((t.trains.occupied(behind), t.routed(behind) ^ 1))
        yield t.lemma("held-ahead", [place], astray, t.now(t.locks.locked_ahead(place)))


def _of_leg(t: Terms, leg: Leg) -> Iterator[Lemma]:
    trains, locks, place = t.trains, t.locks, leg.place
    if leg.came_from:
        return
    if leg.overran:
        foreign = (
            lock
            for lock in locks.on(place)
            if (lock.beyond if lock.way_out else t.signal_of(lock)) != leg.overran
            and not any(locks.routes[name].entry == leg.overran for name in locks.users[lock])
        )
        yield t.lemma("own-locks", [place], t.claims.claimed(leg), t.none_of(map(t.held, foreign)))
        return
    foreign = (
        lock
        for lock in locks.on(place)
        if (
            lock not in t.own(leg)
            if lock.way_out
            else t.origins(leg).isdisjoint((t.signal_of(lock), lock.beyond))
        )
    )
    coming = t.any_of((t.claims.claimed(leg), FALSE if leg.signal else trains.head[leg]))
    yield t.lemma("own-locks", [place], coming, t.none_of(map(t.held, foreign)))
    if not t.own(leg):
        yield t.lemma("no-route-goes", [place], coming, FALSE)
    if not leg.signal:
        beyond = t.beyond(*leg.onward).items()
        unheld = (
            laid
            for other, laid in beyond
            if other.way.detected and place not in (other.place, *locks.ways.behind(other.place))
        )
        yield t.lemma("keeps-to-a-route", [place], t.claims.heading(leg), t.none_of(unheld))
