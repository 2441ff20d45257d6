"""Wherever a train may overrun to, some overlap is locked until it has had time to stop."""

from collections.abc import Container, Iterator

from safety.accidents.lemmas.terms import Lemma, Terms
from safety.proof.circuit.graph import FALSE, TRUE
from specs.track.running.legs import Leg
from statemachines.machines.station import lock_ahead, overlap, route
from statemachines.wiring.station import station_facts as named
from statemachines.wiring.station.held_ahead import run_up_to
from statemachines.wiring.station.locks import Lock


def lemmas(t: Terms) -> Iterator[Lemma]:
    overlaps: dict[str | None, list[Lock]] = {signal: [] for signal in t.trains.rolling}
    run_up = {lock: run_up_to(t.locks, lock) for lock in t.locks.overlaps}
    for lock, (last, *run) in run_up.items():
        overlaps.setdefault(t.signal_of(lock), []).append(lock)
        astray = (t.all_of((t.trains.occupied(s), t.routed(s) ^ 1)) for s in run)
        locked = t.state(t.ahead_machine(lock), lock_ahead.LOCKED)
        yield t.lemma("overlap-held-ahead", [last], t.any_of(astray), locked)
    for leg in t.legs.every:
        if leg.overruns:
            yield from _coming_up(t, leg)
            yield from _running_in(t, leg, overlaps[leg.signal])
        elif leg in t.trains.sliding:
            yield _sliding(t, leg)
            yield from _running_in(t, leg, overlaps[leg.overran])
        elif not leg.came_from and not leg.overran and not leg.signal:
            for berth, laid in t.beyond(*leg.onward).items():
                if berth.overruns:
                    some = (k for k in overlaps[berth.signal] if leg.place in run_up[k])
                    covered = t.any_of(within(t, berth, lock) for lock in some)
                    coming = t.all_of((t.claims.heading(leg), laid))
                    yield t.lemma("has-an-overlap", [berth.place], coming, covered)


def within(t: Terms, leg: Leg, lock: Lock | None) -> int:
    """As the blades lie, all that a train can overrun from that leg is in that overlap."""
    return t.none_of(
        laid
        for other, laid in t.beyond(*leg.overruns).items()
        if not lock
        or other.place not in lock.sections
        or not lock.settings.issuperset(other.settings)
        or not lock.crossings.issuperset(other.roads)
    )


def _coming_up(t: Terms, berth: Leg) -> Iterator[Lemma]:
    place, coming, locks = berth.place, t.claims.claimed(berth), t.locks
    if place not in locks.sections:
        return
    places = [place, *(leg.place for leg in t.beyond(*berth.overruns))]
    yield t.lemma("not-yet-in", [place], coming, t.routed(place) ^ 1)
    yield t.lemma("not-yet-seen", [place], coming, t.now(named.occupied(place)) ^ 1)
    some = (lock for lock in locks.overlaps if t.signal_of(lock) == berth.signal)
    yield t.lemma("has-an-overlap", places, coming, t.any_of(within(t, berth, k) for k in some))
    for lock in t.own(berth):
        standing = []
        for name in (name for name in locks.users[lock] if not locks.of[name][-1].way_out):
            its = locks.of[name][-1]
            active = t.route(name, route.FREE, route.REFUSED, route.CANCELLED) ^ 1
            standing.append(t.all_of((active, t.lock(its, overlap.LOCKED), within(t, berth, its))))
        yield t.lemma(
            "overlap-locked", places, t.all_of((coming, t.kept(lock))), t.any_of(standing)
        )


def _sliding(t: Terms, leg: Leg) -> Lemma:
    sliding, berths = t.trains.sliding[leg], _berths(t, leg)
    moving = t.trains.head[leg], t.trains.rolling[leg.overran or ""]
    others = [t.claims.heading(berth) for berth in berths]
    return t.lemma("slides", [leg.place, berths[0].place], sliding, *moving, t.none_of(others))


def _berths(t: Terms, leg: Leg) -> list[Leg]:
    return [one for one in t.legs.arriving[leg.overran] if one.overruns] if leg.overran else [leg]


def _came_from(t: Terms, berth: Leg, leg: Leg) -> int:
    return TRUE if berth is leg else t.beyond(*berth.overruns).get(leg, FALSE)


def _running_in(t: Terms, leg: Leg, overlaps: list[Lock]) -> Iterator[Lemma]:
    yield _outlasted(t, leg, overlaps, ())
    # The overlap of a row that does not follow the track may not see its train arrive.
    if unaware := [k for k in overlaps if not t.misfits.keys().isdisjoint(t.locks.users[k])]:
        yield _outlasted(t, leg, overlaps, unaware)


def _outlasted(t: Terms, leg: Leg, overlaps: list[Lock], unaware: Container[Lock]) -> Lemma:
    stop, held = t.trains.rolling[leg.overran or leg.signal or ""], []
    berths = _berths(t, leg)
    places = {berth.place for berth in berths}
    for lock in overlaps:
        ahead = t.ahead_machine(lock)
        watched, locked = lock.way_in[0] in places, t.state(ahead, lock_ahead.LOCKED)
        if not watched:
            kept = (t.kept(one) for place in sorted(places) for one in t.locks.through(place))
            locked = t.all_of((locked, t.none_of(kept)))
        ways = [
            t.young(t.locks.names[lock], overlap.TIMING, stop),
            *[t.young(ahead, lock_ahead.TIMING, stop)] * watched,
            *[t.lock(lock, overlap.LOCKED)] * (lock in unaware),
            locked,
            *[t.lock(lock, overlap.FREEING)] * bool(leg.overran),
        ]
        if not leg.overran or leg.place in lock.sections[:-1]:
            whole = (
                t.all_of((within(t, berth, lock), _came_from(t, berth, leg))) for berth in berths
            )
            held.append(t.all_of((t.any_of(ways), t.any_of(whole))))
    near = [leg.place, *(section for lock in overlaps for section in lock.sections)]
    return t.lemma("overlap-outlasts", near, t.claims.running_in(leg), t.any_of(held))
