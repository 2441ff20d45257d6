"""Invariants of what the interlocking drives: points, signals, and the crossings on its routes."""

from collections.abc import Iterator

from safety.gate.invariants import field
from safety.gate.invariants.routes import asked_for
from safety.gate.invariants.trains import may_hold_a_train
from safety.gate.notation import Invariant, Rule
from safety.gate.readings import outputs as named
from safety.gate.readings.contacts import read
from safety.gate.readings.locks import Locks
from safety.gate.readings.roads import waits_for_lights
from specs.site.crossing import Crossing
from specs.site.station import OPPOSITE, Points, Setting, Signal
from statemachines.machines.level_crossing import warning_time
from statemachines.machines.station import lamp, points, route, signal, sub_route
from statemachines.notation.facts import FIRST_STEP, coil, link_up, machine_name, output, rose, was
from statemachines.notation.guards import Guard, all_of, any_of

THROWN_WHEN_FREE = Rule(
    "points-thrown-when-free",
    "No throw of points starts, or is retried, while they are locked, blocked or occupied.",
)
THROW_RUNS_ON = Rule(
    "throw-runs-on",
    "Points are driven one way only, to detection or their time limit, unless a panel is lost.",
)
LIE_IS_DETECTED = Rule(
    "lie-is-detected", "Points count as lying one way only while they are detected so, and only so."
)
SIGNAL_STICKS = Rule(
    "signal-sticks",
    "A signal that has gone back to stop clears again only for a new request that is safe.",
)
LAMP_IS_PROVED = Rule(
    "lamp-is-proved",
    "A lamp counts as alight only while its contact says so, or in changing aspect.",
)
PROCEED_IS_SAFE = Rule(
    "proceed-is-safe",
    "A signal shows proceed only with a route locked, clear, detected and unblocked, its crossings "
    "closed with no lamp failed and no emergency, and its exit signal lit.",
)
GREEN_LOOKS_AHEAD = Rule(
    "green-looks-ahead",
    "A three-aspect signal shows green only while lit, with the next signal at proceed.",
)
WAITS_FOR_LIGHTS = Rule(
    "signal-waits-for-lights",
    "A signal near a crossing with no barriers clears only once the lights have shown, without a "
    "break, for their time.",
)
ROUTE_HOLDS_BARRIERS = Rule(
    "route-holds-barriers",
    "While a route holds a crossing, or may have before a restart, its lights are on and no "
    "barrier rises.",
)


def of_lineside(locks: Locks) -> Iterator[Invariant]:
    site = locks.site
    for name, spec in site.points.items():
        yield from field.of_coils(named.subject("points", name), spec)
        yield from _of_points(locks, name, spec)
    for name, head in site.signals.items():
        yield from field.of_coils(named.subject("signal", name), head)
        yield from _of_signal(locks, name, head)
    for name, crossing in site.crossings.items():
        if crossing.warning and locks.calling(name):
            over = [n for n in locks.routes if name in locks.crossings_of(n)]
            called = [named.of_route(n, route.whole) for n in over]
            called += [locks.output(lock, sub_route.held) for lock in locks.calling(name)]
            called += map(named.restart_locked, locks.guarding(name))
            holding = any_of(called) | locks.overrun_into(locks.calling(name))
            sets = crossing.barriers.sets if crossing.barriers else ()
            shut = ~coil(crossing.warning.silence) & all_of(~rose(coil(s.hold_up)) for s in sets)
            yield ROUTE_HOLDS_BARRIERS.at(name, holding.implies(shut))
        yield from _of_lights(locks, name, crossing)


def _of_lights(locks: Locks, name: str, crossing: Crossing) -> Iterator[Invariant]:
    site = locks.site
    near = {n: r for n, r in locks.routes.items() if waits_for_lights(site, name, r)}
    if near and crossing.warning:
        given = output(machine_name(warning_time.TABLE, name), warning_time.given)
        lit = ~coil(crossing.warning.silence) & read(crossing.warning.lamps).one
        off = any_of(
            coil(site.signals[r.entry].proceed) & named.of_route(n, route.locked)
            for n, r in near.items()
        )
        yield WAITS_FOR_LIGHTS.at(name, off.implies(given) & given.implies(lit & was(lit)))


def _of_points(locks: Locks, name: str, spec: Points) -> Iterator[Invariant]:
    sections, starts, runs, lies = spec.sections or _might_lie_in(locks, name), [], [], []
    free = [~named.blocked("points", name), *(_usable(locks, s) for s in sections)]
    free += (~named.restart_locked(s) for s in sections)
    in_control = link_up(spec.drive_normal.panel) & link_up(spec.drive_reverse.panel)
    for lie, other in OPPOSITE.items():
        setting, drive = Setting(name, lie), coil(spec.drive(lie))
        free += (~locks.output(lock, sub_route.locked) for lock in locks.holding(setting))
        for n in (n for n, r in locks.routes.items() if setting in r.settings):
            free.append(named.of_route(n, route.whole).implies(named.of_route(n, route.setting)))
        unopposed = (~locks.output(k, sub_route.held) for k in locks.holding(setting.opposite))
        starts.append((rose(drive), all_of(unopposed)))
        over = _detected(locks, setting) | named.of_points(name, points.failed) | ~in_control
        lying, detected = named.lying(setting), _detected(locks, setting)
        lies.append(lying.implies(detected) & (was(drive) & in_control & detected).implies(lying))
        runs.append((was(drive) & ~drive).implies(over) & drive.implies(~coil(spec.drive(other))))
    yield THROWN_WHEN_FREE.at(
        name, all_of(start.implies(all_of((*free, also))) for start, also in starts)
    )
    failed, driven = (
        named.of_points(name, points.failed),
        coil(spec.drive_normal) | coil(spec.drive_reverse),
    )
    yield THROW_RUNS_ON.at(name, all_of(runs) & rose(failed).implies(was(driven)))
    yield LIE_IS_DETECTED.at(name, all_of(lies))


def _might_lie_in(locks: Locks, name: str) -> list[str]:
    """Also wherever trains pass with one lie only, but where they wait for a route over them."""
    over = [r for r in locks.routes.values() if any(one.points == name for one in r.points)]
    waiting = {s for r in over for s in (*r.approach, *locks.ways.in_rear(r.entry))}
    found = list(locks.lying_in[name])
    for setting in (Setting(name, lie) for lie in OPPOSITE):
        otherwise = {
            s for r in locks.routes.values() if setting not in r.points for s in r.sections
        }
        found += (s for r in over for s in r.sections if s not in waiting | otherwise)
    return list(dict.fromkeys(found))


def _of_signal(locks: Locks, name: str, spec: Signal) -> Iterator[Invariant]:
    site = locks.site
    routes = {n: r for n, r in locks.routes.items() if r.entry == name}
    safe = any_of(
        all_of(
            (
                named.of_route(n, route.locked),
                *(locks.output(lock, sub_route.locked) for lock in locks.of[n]),
                *(_usable(locks, section) for section in r.must_be_clear),
                *(_detected(locks, setting) for setting in r.settings),
                *(_closed(site.crossings[crossing]) for crossing in locks.crossings_of(n)),
                ~named.dark(site, r.exit),
            )
        )
        for n, r in routes.items()
    )
    yield PROCEED_IS_SAFE.at(
        name, coil(spec.proceed).implies(safe & ~named.blocked("signal", name))
    )
    off, unlit = coil(spec.proceed), named.dark(site, name)
    held, lamp_failed = (
        output(machine_name(signal.TABLE, name), f) for f in (signal.held, signal.lamp_failed)
    )
    locked = any_of(named.of_route(n, route.locked) for n in routes)
    asked = any_of(
        asked_for(locks, k, n) for k, s in site.stations.items() for n in s.routes if n in routes
    )
    afresh = ~locked | asked & safe & ~unlit & ~named.blocked("signal", name)
    yield SIGNAL_STICKS.at(
        name, (was(off) & ~off).implies(held) & was(held).implies(~off & (held | afresh))
    )
    if spec.lamp:
        lit, contact = output(machine_name(lamp.TABLE, name), lamp.lit), read(spec.lamp)
        changing = (~lit & ~unlit).implies(contact.zero & ~was(unlit) & ~FIRST_STEP)
        proved = lit.implies(contact.one) & contact.one.implies(lit & ~unlit) & changing
        yield LAMP_IS_PROVED.at(name, proved & (off & unlit).implies(lamp_failed))
    if spec.green:
        # A signal that steps earlier sees the next one a step late, which no coil ever shows.
        ahead = any_of(
            named.of_route(n, route.locked) & (next_off | was(next_off))
            for n, r in routes.items()
            if r.exit in site.signals
            and (next_off := coil(site.signals[r.exit].proceed)) is not None
        )
        yield GREEN_LOOKS_AHEAD.at(
            name, coil(spec.green).implies(coil(spec.proceed) & ahead & ~named.dark(site, name))
        )


def _usable(locks: Locks, section: str) -> Guard:
    return ~may_hold_a_train(locks, section) & ~named.blocked("section", section)


def _detected(locks: Locks, setting: Setting) -> Guard:
    spec = locks.site.points[setting.points]
    this_way, other_way = (read(spec.detection(one.lie)) for one in (setting, setting.opposite))
    return this_way.one & other_way.settled_zero


def _closed(crossing: Crossing) -> Guard:
    lights = crossing.warning
    terms: list[Guard] = [~coil(lights.silence), read(lights.lamps).one] if lights else []
    for one in crossing.barriers.sets if crossing.barriers else ():
        terms += [~coil(one.hold_up), read(one.down).one, read(one.up).zero]
    if chain := crossing.obstruction:
        terms += [coil(chain.pbr), read(chain.erpr).one]
    return all_of(terms)
