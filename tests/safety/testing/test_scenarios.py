from dataclasses import replace
from textwrap import dedent

import pytest

from safety.testing.scenarios import play
from specs.errors import InputError
from specs.scenario_file import load_scenario, scenario_text
from statemachines.notation.guards import ALWAYS
from statemachines.wiring import network_for
from tests.support.sites import crossings

IN_SERVICE = """\
format: 1
start: {west: 1, island: 1, east: 1, lane.barriers.up: 1, lane.erpr: 1, lane.button: 1}
steps:
  - wait: 5 s
    expect: {lane.silence: 1, lane.pbr: 1}
"""


@pytest.fixture
def played(tmp_path):
    def run(steps, head=IN_SERVICE, **options):
        path = tmp_path / "scenario.yaml"
        path.write_text(head + "".join(f"  {line}\n" for line in dedent(steps).splitlines()))
        source = load_scenario(path)
        again = tmp_path / "again.yaml"
        again.write_text(scenario_text(source.scenario, "A note"))
        assert load_scenario(again).scenario == source.scenario
        return play(source, crossings.site("plain"), **options)

    return run


def test_timers_fire_at_their_deadlines_however_a_wait_is_divided(played):
    steps = """\
        - set: {west: 0}
          expect: {lane.silence: 0, lane.barriers.hold_up: 1}
        - wait: 4.7 s
        - wait: 200 ms
          expect: {lane.barriers.hold_up: 1}
        - wait: 100 ms
          expect: {lane.barriers.hold_up: 0}
          states: {crossing/lane: lowering}
        - wait: 1 min
          alarms: {lane.barrier-not-down: 1, lane.long-closure: 0}
        """
    assert played(steps) is None


def test_a_cut_link_hides_changes_until_it_is_restored(played):
    steps = """\
        - cut: hut
          expect: {lane.silence: 0, lane.pbr: 0}
        - set: {lane.button: 0}
          alarms: {lane.emergency: 0}
        - restore: hut
          alarms: {lane.emergency: 1}
        """
    assert played(steps) is None


def test_latches_outlive_a_restart_and_a_damaged_store_counts_as_latched(played):
    steps = """\
        - command: lane.close
        - restart: intact
          alarms: {lane.override: 1, lane.emergency: 0}
        - restart: damaged
          alarms: {lane.emergency: 1, lane/1a.vanished-train: 1}
        """
    assert played(steps) is None


def test_the_disk_follows_a_latch_so_a_drop_is_confirmed(played):
    steps = """\
        - set: {hut.di6: 0, lane.erpr: 0}
          states: {relay-chain/lane: signalling}
        """
    assert played(steps) is None


def test_a_failed_expectation_gives_its_step(played):
    failure = played("- set: {island: unknown}\n  expect: {lane.silence: 1}")
    assert (failure.step, failure.tripped) == (2, False)
    assert failure.message == "lane.silence (hut.do0) is 0, not 1"


def test_an_altered_network_trips_the_gate(played):
    network = network_for(crossings.site("plain"))
    altered = replace(network, coils=dict.fromkeys(network.coils, ALWAYS))
    failure = played("", network=altered)
    assert (failure.step, failure.tripped) == (0, True)
    assert "starts-dark" in failure.message


def test_every_unknown_name_is_reported(played):
    steps = """\
        - set: {wets: 0}
        - cut: shed
        - command: lane.open
          states: {crossing/lane: shut}
        """
    with pytest.raises(InputError) as raised:
        played(steps)
    assert [p.message.partition(";")[0] for p in raised.value.problems] == [
        "'wets' is not an input of this site",
        "'shed' is not a panel of this site",
        "'lane.open' is not a command of this site",
        "crossing/lane has no state 'shut'",
    ]


def test_single_steps_take_one_row_each_and_only_forced_timers_run_out(played):
    steps = """\
        - links: {hut: 1}
          set: {lane.erpr: 1, lane.button: 1}
          states: {recovery/lane/chain: recovering}
        - elapsed: recovery/lane/chain
          expect: {lane.pbr: 1}
        - states: {erpr-contact/lane: proved}
        - command: [lane.notify, lane.close]
          set: {lane.erpr: 0}
          states: {relay-chain/lane: dropping, override/lane: holding}
        - states: {relay-chain/lane: dropping}
        - saved: {relay-chain/lane: 1}
          states: {relay-chain/lane: signalling}
        - restart: intact
          latches: {override/lane: "off"}
          alarms: {lane.emergency: 1, lane.override: 0}
        """
    assert played(steps, head="format: 1\nsingle_steps:\n") is None
