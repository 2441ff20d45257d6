"""The gate and the wiring each read the rows for themselves. If they differed, a box would trip."""

from itertools import product

import pytest

from safety.gate.readings import locks, roads
from specs.checks.national_rules import MINIMUMS, signal_delay_s, waits_for_lights
from specs.site.station import OPPOSITE, Setting
from statemachines.wiring.station import locks as wiring
from tests.scenarios import site_of
from tests.support.sites.random_tables import random_table
from tests.support.sites.uncommon import POINTS_ASIDE

WRITTEN = *map(site_of, ("halt", "station", "terminus")), POINTS_ASIDE
SITES = [*WRITTEN, *map(random_table, range(120))]
DUTIES = "sections", "way_in", "way_out", "settings", "crossings", "beyond", "flank"


def both():
    return ((site, locks.Locks(site), wiring.Locks(site)) for site in SITES)


def test_each_lock_holds_what_the_gate_asks_of_it():
    for _, ours, theirs in both():
        assert (ours.lying_in, ours.sections) == (theirs.lying_in, theirs.sections)
        assert len(ours.users) == len(theirs.users)
        for name in ours.routes:
            for one, other in zip(ours.of[name], theirs.of[name], strict=True):
                assert [getattr(one, d) for d in DUTIES] == [getattr(other, d) for d in DUTIES]


def test_the_same_routes_and_locks_are_in_each_routes_way():
    for site, ours, theirs in both():
        assert ours.conflicts == theirs.conflicts
        for name, row in site.routes.items():
            wired = [lock for _, some in theirs.in_the_way(name) for lock in some]
            wired += (lock for one in row.settings for lock in theirs.holding(one.opposite))
            asked = {lock.machine for some in ours.in_the_way(name) for lock in some}
            assert asked == {theirs.names[lock] for lock in wired}
        for setting in (Setting(*one) for one in product(site.points, OPPOSITE)):
            asked = [lock.machine for lock in ours.holding(setting)]
            assert asked == [theirs.names[lock] for lock in theirs.holding(setting)]


def test_a_train_with_no_route_can_reach_the_same_sections():
    for site, ours, theirs in both():
        assert list(ours.ways.entrances) == theirs.ways.entrances
        for name, asked in product(site.sections, ("beside", "behind", "is_routed")):
            assert getattr(ours.ways, asked)(name) == getattr(theirs.ways, asked)(name)


def test_the_same_crossings_are_held_and_waited_for():
    for site, ours, theirs in both():
        for crossing, name in product(site.crossings, site.routes):
            assert ours.guarding(crossing) == theirs.guarding(crossing)
            assert ours.crossings_of(name) == theirs.crossings_of(name)
            waits = roads.waits_for_lights(site, crossing, ours.routes[name])
            assert waits == waits_for_lights(site, crossing, site.routes[name])


@pytest.mark.parametrize("rules", ["none", *MINIMUMS])
def test_a_signal_waits_as_long_under_each_countrys_rules(rules):
    site = site_of("terminus").model_copy(update={"rules": rules})
    assert roads.signal_delay_s(site, "drove") == signal_delay_s(site, "drove")
