"""Wires the signals. They step last, so each sees this step's routes, points and crossings."""

from specs.checks.national_rules import signal_delay_s, waits_for_lights
from specs.site.station import Signal
from statemachines.machines.emergency import relay_chain
from statemachines.machines.level_crossing import crossing, warning_time
from statemachines.machines.station import lamp, route, signal
from statemachines.notation.facts import machine_name, output
from statemachines.notation.guards import ALWAYS, NEVER, Fact, Guard, all_of, any_of
from statemachines.wiring.inputs import read
from statemachines.wiring.loom import Loom, links_up
from statemachines.wiring.station import station_facts as named
from statemachines.wiring.station.controls import requested
from statemachines.wiring.station.locks import Locks


def wire_signals(loom: Loom, locks: Locks) -> None:
    site = loom.site
    for name in site.crossings:
        if any(waits_for_lights(site, name, spec) for spec in locks.routes.values()):
            inputs = {warning_time.warning: _warning(locks, name)}
            loom.add(warning_time.TABLE, (name,), inputs, signal_delay=signal_delay_s(site, name))
    for name, spec in loom.site.signals.items():
        if spec.lamp:
            inputs = {lamp.reads_lit: read(spec.lamp).one, lamp.reads_dark: read(spec.lamp).zero}
            loom.add(
                lamp.TABLE, (name,), inputs, lamp_confirm=loom.site.interlocking.lamp_confirm_s
            )
    for name, spec in loom.site.signals.items():
        _add_signal(loom, locks, name, spec)


def dark(locks: Locks, name: str) -> Guard:
    spec = locks.site.signals.get(name)
    return output(machine_name(lamp.TABLE, name), lamp.dark) if spec and spec.lamp else NEVER


def crossing_protected(locks: Locks, name: str) -> Guard:
    spec, terms = locks.site.crossings[name], [_warning(locks, name)]
    if spec.obstruction:
        terms.append(output(machine_name(relay_chain.TABLE, name), relay_chain.pbr))
        terms.append(read(spec.obstruction.erpr).one)
    return all_of(terms)


def warning_given(locks: Locks, name: str, route_name: str) -> Guard:
    waits = waits_for_lights(locks.site, name, locks.routes[route_name])
    return output(machine_name(warning_time.TABLE, name), warning_time.given) if waits else ALWAYS


def _warning(locks: Locks, name: str) -> Guard:
    lights = locks.site.crossings[name].warning
    closed = output(machine_name(crossing.TABLE, name), crossing.closed_and_proved)
    return closed & read(lights.lamps).one if lights else ALWAYS


def _add_signal(loom: Loom, locks: Locks, name: str, spec: Signal) -> None:
    site = loom.site
    routes = [
        (k, n, r) for k, s in site.stations.items() for n, r in s.routes.items() if r.entry == name
    ]

    def locked(route_name: str) -> Fact:
        return named.of_route(route_name, route.locked)

    next_off = any_of(
        locked(n) & output(machine_name(signal.TABLE, r.exit), signal.proceed)
        for _, n, r in routes
        if spec.green and r.exit in site.signals
    )
    machine = loom.add(
        signal.TABLE,
        (name,),
        {
            signal.route_locked: any_of(locked(n) for _, n, _ in routes),
            signal.way_safe: any_of(locked(n) & _safe(locks, n) for _, n, _ in routes),
            signal.drivable: ~named.blocked("signal", name) & links_up((spec.proceed, spec.green)),
            signal.next_off: next_off,
            signal.dark: dark(locks, name),
            signal.asked_again: any_of(locked(n) & requested(k, n, r) for k, n, r in routes),
        },
        lamp_confirm=site.interlocking.lamp_confirm_s,
    )
    loom.drive(spec.proceed, machine[signal.proceed])
    loom.drive(spec.green, machine[signal.green])
    if spec.lamp:
        loom.alarm(
            named.subject("signal", name),
            "lamp-failure",
            machine[signal.lamp_failed] | dark(locks, name) & read(spec.lamp).known,
            "a lamp has failed; it shows a more restrictive aspect or, if dark, holds the signal "
            "before it at stop",
        )


def _safe(locks: Locks, name: str) -> Guard:
    spec = locks.routes[name]
    return all_of(
        (
            *map(named.empty, spec.must_be_clear),
            *(~locks.locked_ahead(section) for section in spec.must_be_clear),
            *(~named.blocked("section", section) for section in spec.must_be_clear),
            *map(named.lying, spec.settings),
            *(crossing_protected(locks, one) for one in locks.crossings_of(name)),
            *(warning_given(locks, one, name) for one in locks.crossings_of(name)),
            ~dark(locks, spec.exit),
        )
    )
