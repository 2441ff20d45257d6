"""How far a train with no route can get, on tables that the example line does not have."""

from specs.site_file import parse_site
from statemachines.wiring.station.locks import Locks
from statemachines.wiring.station.ways import Ways
from tests.support.sites.uncommon import POINTS_ASIDE

SITE = """
format: 1
name: Five sections
panels:
  hut: {link: "modbus-tcp://127.0.0.1:5020", dead_man: {toggle: do15, timeout: 500 ms}}
sections:
  a: {clear: hut.di0, length: 100 m}
  b: {clear: hut.di1, length: 100 m}
  c: {clear: hut.di2, length: 100 m}
  d: {clear: hut.di3, length: 100 m}
  e: {clear: hut.di4, length: 100 m}
signals: {A: {proceed: hut.do0}, B: {proceed: hut.do1}}
open_ends: [Z]
stations:
  town:
    routes:
"""


def site_with(*routes):
    rows = "".join(f"      r{n}: {{{route}}}\n" for n, route in enumerate(routes))
    return parse_site(SITE + rows)


def ways_of(*routes):
    return Ways(site_with(*routes))


def test_it_stops_at_a_signal_that_a_long_route_passes():
    ways = ways_of(
        "entry: A, exit: Z, sections: a b c d e", "entry: B, exit: Z, sections: d e, approach: c"
    )
    assert set(ways.behind("e")) == {"d"}
    assert set(ways.behind("c")) == {"a", "b", "d"}
    # One that waits at B, or stands at the end, is not taken to be running back.
    assert set(ways.behind("a")) == {"b", "d"}


def test_a_signal_with_no_approach_is_placed_by_the_sections_that_follow_it():
    ways = ways_of("entry: A, exit: Z, sections: a b c d e", "entry: B, exit: Z, sections: d e")
    assert set(ways.behind("e")) == {"d"}


def test_a_section_that_is_named_twice_running_is_not_its_own_neighbour():
    ways = ways_of("entry: A, exit: B, sections: a a b", "entry: B, exit: Z, sections: c")
    assert (ways.beside("a"), ways.behind("a")) == (["b"], [])


def test_routes_share_their_locks_but_for_the_last_of_one_with_a_conflict_that_is_only_listed():
    alike = "entry: A, exit: Z, sections: a b c"
    site = site_with(f"{alike}, conflicts: r3", alike, alike, "entry: B, exit: Z, sections: e")
    listed, one, other, _ = Locks(site).along.values()
    assert one == other
    assert [a == b for a, b in zip(listed, one, strict=True)] == [True, True, False]


def test_a_route_waits_for_its_own_overlap_of_points_alone_to_be_released():
    locks = Locks(POINTS_ASIDE)
    assert ("A3", locks.of["A1-A3"][-1:]) in locks.in_the_way("A1-A3")
