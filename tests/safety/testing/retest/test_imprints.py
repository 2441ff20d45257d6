"""Plants edits in a site. `diff`, which shares no code with imprints, says what they touch."""

import json

import pytest

from safety.gate.invariants import invariants_for
from safety.gate.notation import Invariants, Rule
from safety.reuse.kept import Kept
from safety.testing.events import Run, SetInputs, as_plain, from_plain
from safety.testing.generation.covering import plan_for
from safety.testing.generation.walks import random_walk
from safety.testing.model import Model
from safety.testing.retest.imprints import Imprints
from safety.testing.retest.logic import Logic
from specs.site.channels import Channel
from specs.site_file import parse_site
from statemachines.notation import facts
from statemachines.wiring import network_for
from tests.support.needs import ROOT
from tests.support.sites.crossings import CHAIN_ONLY, LIGHTS_ONLY, PLAIN
from tests.support.sites.edits import parsed, replaced, single_edits

STATION = (ROOT / "tests/scenarios/station/site.yaml").read_text()


class InMemory(Kept):
    def __init__(self):
        self.answers = {}

    def get(self, key):
        return json.loads(self.answers.get(key, "null"))

    def put(self, key, answer):
        self.answers[key] = json.dumps(answer)


def playable(run, network):
    given = {e.command for e in run.events if hasattr(e, "command")}
    wires = {wire for e in run.events for wire in getattr(e, "values", ())}
    return given <= set(network.commands) and wires <= set(network.contacts)


@pytest.mark.slow
def test_no_edit_leaves_the_imprint_of_a_run_in_which_a_changed_machine_has_a_part():
    old = parse_site(STATION)
    before, plan = Logic(old), plan_for(network_for(old), site=old)
    imprints = Imprints(old, before.network, invariants_for(old), plan.start_up)
    runs = [(run, imprints.of(run)) for run in plan.runs[:-1:4]]
    edits = [site for _, text in single_edits(STATION) if (site := parsed(text))][::3]
    kept = lost = 0
    for new in edits:
        logic = Logic(new)
        if set(logic.network.contacts) != set(plan.rest):
            continue
        changed = logic.machines_unlike(before)
        now = Imprints(new, logic.network, invariants_for(new), plan.start_up)
        if changed:
            assert now.of(plan.start_up) != imprints.of(plan.start_up)
        for run, imprint in (one for one in runs if playable(one[0], logic.network)):
            if now.of(run) == imprint:
                kept += 1
                assert not changed & imprint.cast, (run.name, changed)
            else:
                lost += 1
    assert min(kept, lost) > 100


def imprint_of_a_press(text, rules_for=invariants_for):
    """Of the reset key, at a moment at which it does nothing."""
    network = network_for(site := parse_site(text))
    plan, key = plan_for(network), site.crossings["lane"].obstruction.reset
    run = Run("", plan.rest, (SetInputs({key: True}),))
    return Imprints(site, network, rules_for(site), plan.start_up).of(run)


def test_the_settings_of_a_panel_that_a_run_only_touches_are_in_its_imprint():
    desk = 'panels:\n  desk: {link: "modbus-tcp://127.0.0.1:5021", unit: 1}'
    text = replaced(CHAIN_ONLY, ("panels:", desk), ("hut.di2", "desk.di2"))
    assert imprint_of_a_press(text) == imprint_of_a_press(text.replace("Relay chain", "Another"))
    assert imprint_of_a_press(text) != imprint_of_a_press(text.replace("unit: 1", "unit: 2"))


def test_a_run_that_trips_the_gate_has_no_imprint_even_if_no_coil_changes():
    unpressed = Rule("planted", "").at("lane", ~facts.reads(Channel("hut", "di", 2), True))
    assert imprint_of_a_press(CHAIN_ONLY, lambda _: Invariants([unpressed])) is None


def test_every_row_that_the_runs_take_is_in_the_cast_of_one():
    network = network_for(site := parse_site(CHAIN_ONLY))
    plan, rules, credited = plan_for(network), invariants_for(site), set()
    imprints = Imprints(site, network, rules, plan.start_up)
    for run in plan.runs:
        model, cast = Model(network, rules, run.start), imprints.of(run).cast
        for event in run.events:
            model.apply(event)
        credited |= {move for move in model.moves if move.machine in cast}
    assert credited == plan.taken


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (replaced(CHAIN_ONLY, (", reset: hut.di2", "")), CHAIN_ONLY),
        (CHAIN_ONLY, CHAIN_ONLY.replace("erpr: hut.di0", "erpr: hut.di5")),
        pytest.param(LIGHTS_ONLY, PLAIN, marks=pytest.mark.slow),
    ],
    ids=["a reset key", "a wire", "barriers"],
)
def test_what_was_found_or_ruled_out_before_an_edit_does_not_alter_the_plan(old, new):
    kept, network = InMemory(), network_for(parse_site(new))
    earlier = plan_for(network_for(parse_site(old)), kept=kept)
    afresh, plan = plan_for(network), plan_for(network, kept=kept)
    assert (plan.taken, plan.unreachable) == (afresh.taken, afresh.unreachable)
    assert (earlier.unreachable, earlier.runs) != (plan.unreachable, plan.runs)


@pytest.mark.slow
def test_nothing_is_proved_or_searched_for_twice(monkeypatch):
    kept, network = InMemory(), network_for(parse_site(LIGHTS_ONLY))
    first = plan_for(network, kept=kept)
    for work in ("explore", "ruled_out", "ruled_out_quickly"):
        monkeypatch.delattr(f"safety.testing.generation.hunt.{work}")
    assert plan_for(network, kept=kept) == first


def test_every_kind_of_event_is_kept_exactly():
    network = network_for(parse_site(PLAIN))
    events = random_walk(network, dict.fromkeys(network.contacts, True), 1, 500).events
    assert len(set(map(type, events))) == 6
    assert tuple(map(from_plain, json.loads(json.dumps(list(map(as_plain, events)))))) == events
