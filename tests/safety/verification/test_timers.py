from dataclasses import replace

import pytest

from safety.proof.results import Verdict
from safety.verification.timers import timers_as_written
from specs.site_file import parse_site
from statemachines.wiring import network_for
from tests import scenarios
from tests.support.sites import crossings

# No two lengths are alike, so a timer that took another's would show.
STATION = parse_site(
    (scenarios.FOLDER / "station/site.yaml")
    .read_text()
    .replace("{entry:", "{approach_release: 77 s, entry:", 1)
    + """    timings: {amber: 3.1 s, lights_before_barriers: 5.2 s, barrier_travel: 10.3 s,
              clear_confirm: 2.4 s, flicker: 1.5 s, recovery: 5.6 s, receding_limit: 127 s,
              relay_confirm: 1.8 s, long_closure: 189 s}
interlocking: {approach_release: 101 s, overlap_release: 102 s, emergency_release: 103 s,
               restart_release: 104 s, clear_confirm: 6.5 s, flicker: 1.6 s, points_travel: 17 s,
               lamp_confirm: 0.8 s}
"""
)
PAIR = "{normally_open: hut.di8, normally_closed: hut.di9, disagree: %s}"
SHARED_PAIR = parse_site(
    crossings.CHAIN_ONLY.replace("hut.di2", PAIR % "300 ms")
    + f"  mews: {{obstruction: {{pbr: hut.do5, erpr: hut.di5, reset: {PAIR % '100 ms'}}}}}\n"
)
SITES = [STATION, SHARED_PAIR, *map(scenarios.site_of, ("full", "halt", "road"))]


def faults(site, network):
    return [r.detail for r in timers_as_written(site, network) if r.verdict is not Verdict.PROVED]


def with_machine(network, changed):
    machines = [changed if m.name == changed.name else m for m in network.machines]
    return replace(network, machines=machines)


@pytest.mark.parametrize("site", SITES, ids=range(len(SITES)))
def test_every_timer_is_as_written_and_any_one_that_is_not_is_named(site):
    network = network_for(site)
    assert faults(site, network) == []
    for machine in network.machines:
        for timer, length_s in machine.timers_s.items():
            longer = replace(machine, timers_s={**machine.timers_s, timer: length_s + 1})
            said = f"the {timer} of {machine.name} is {length_s + 1:g} s, not {length_s:g} s"
            assert faults(site, with_machine(network, longer)) == [said]


def test_a_routes_own_release_and_a_shared_pairs_shortest_changeover_hold():
    routes = [m for m in network_for(STATION).machines if m.table.name == "route"]
    assert [m.timers_s["approach_release"] for m in routes] == [77, 101, 101, 101]
    pair = network_for(SHARED_PAIR).machine["contact-pair/hut.di8+hut.di9"]
    assert pair.timers_s == {"disagree": 0.1}


def test_a_timer_that_the_site_file_does_not_give_fails():
    network = network_for(site := scenarios.site_of("chain-only"))
    stray = replace(network.machine["recovery/lane/chain"], name="recovery/elsewhere")
    assert faults(site, replace(network, machines=[*network.machines, stray])) == [
        "nothing in the site file gives the recovery of recovery/elsewhere"
    ]
