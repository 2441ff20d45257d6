"""Who asks for a route and who cancels it: the console, or the station's own panel."""

from specs.site import Site
from specs.site.station import Route, Station
from statemachines.machines.station import station_control
from statemachines.notation.facts import command, was
from statemachines.notation.guards import NEVER, Guard, any_of
from statemachines.wiring.inputs import pressed, read
from statemachines.wiring.loom import Loom
from statemachines.wiring.station import station_facts as named
from statemachines.wiring.station.station_facts import subject


def wire_control(loom: Loom, key: str, station: Station) -> None:
    to_local, to_central = read(station.key).one, read(station.key).settled_zero
    unknown = ~to_local & ~to_central  # Never, where there is no key.
    if not station.key:
        who = subject("station", key)
        to_local, to_central = loom.command(who, "local"), loom.command(who, "central")
    inputs = {
        station_control.key_unknown: unknown,
        station_control.to_local: to_local,
        station_control.to_central: to_central,
    }
    loom.add(station_control.TABLE, (key,), inputs)


def requested(key: str, name: str, spec: Route) -> Guard:
    by_panel = any_of(pressed(source) for source in (spec.button, spec.lever) if source)
    return command(subject("route", name), "set") & named.central(key) | by_panel & named.local(key)


def put_back(site: Site, key: str, spec: Route) -> Guard:
    """By the level of a lever or a cancel button, so that a lost link cannot hide it."""
    button, lever = site.signals[spec.entry].cancel, read(spec.lever)
    seen = read(button).one if button else NEVER
    level = ~read(button).settled_zero if button else NEVER
    if spec.lever:
        seen |= was(lever.one) & ~lever.one
        # Where a button sets the route too, its lever stands back all the while.
        level |= NEVER if spec.button else ~lever.one
    # The key may be lost in the same poll as the lever.
    return seen & ~named.central(key) | level & (named.local(key) | was(named.local(key)))
