"""Proves a site, alters it, and proves it again with and without the answers of the first run."""

import json
import math
import random
from contextlib import suppress
from dataclasses import replace
from functools import cache

import pytest

from gateway.bench.kept_results import KeptResults
from safety.accidents.judgement import judged
from safety.gate.invariants import invariants_for
from safety.gate.notation import Invariants
from safety.liveness.workings import workings
from safety.proof.solver.recall import Recall
from safety.proof.trials import Trials
from safety.reuse.kept import NOTHING_KEPT, Kept
from safety.verification import verify as verifying
from specs.examples import CROSSING_SITE, LOOP_SITE
from specs.site_file import parse_site
from statemachines.machines.emergency import relay_chain
from statemachines.machines.station import route
from statemachines.notation import facts
from statemachines.notation.guards import ALWAYS, NEVER
from statemachines.notation.table import TableError
from statemachines.wiring import network_for
from tests.mutation.mutants import mutants_of, with_table
from tests.support.sites import crossings

pytestmark = pytest.mark.logic

SIDING = """\
format: 1
name: Siding
layout:
  speed: 40 km/h
  overlap: 50 m
  tracks:
    main:
      - open end West
      - section west, 400 m
      - signal A forward
      - section mid, 200 m
      - signal B forward
      - section throat, 60 m, points 1 facing
      - section east, 400 m, one way forward
      - open end East
    spur: [branch of 1, "section spur, 150 m", buffer S]
panels:
  hut: {link: "modbus-tcp://127.0.0.1:5020", dead_man: {toggle: do15, timeout: 1 s}}
sections:
  west: {clear: hut.di0}
  mid: {clear: hut.di1}
  throat: {clear: hut.di2}
  east: {clear: hut.di3}
  spur: {clear: hut.di4}
points:
  1: {drive_normal: hut.do0, drive_reverse: hut.do1, normal: hut.di6, reverse: hut.di7}
signals:
  A: {proceed: hut.do2}
  B: {proceed: hut.do3}
interlocking: {approach_release: 90 s, overlap_release: 90 s}
"""
ROW = (
    "stations: {st: {routes: {B-East: {entry: B, exit: East, approach: [mid], %s}}}}\ninterlocking:"
)
# The words of the site file, those put in their place, and a rule that must then fail.
EDITS = {
    "a coil is rewired": ("hut.do2", "hut.do9", None),
    "an input is rewired": ("hut.di1}", "hut.di9}", None),
    "a section is longer": ("spur, 150 m", "spur, 170 m", None),
    "a timer is longer": ("overlap_release: 90 s", "overlap_release: 100 s", None),
    "an overlap is taken away": ("signal B forward", "signal B forward, no overlap", None),
    "a release is too soon": ("approach_release: 90 s", "approach_release: 5 s", "no-derailment"),
    "trains outrun the releases": ("  overlap:", "  braking_mps2: 0.1\n  overlap:", "no-derail"),
    "trains come from the other end": (", one way forward", "", "no-derailment"),
    "a row leaves out a section": (
        "interlocking:",
        ROW % "sections: [throat], points: [1:N]",
        "no-collision",
    ),
    "a row sets the wrong points": (
        "interlocking:",
        ROW % "sections: [throat, east], points: [1:R]",
        "train-runs-through",
    ),
}


class InMemory(Kept):
    def __init__(self, texts=()):
        self.texts = dict(texts)

    def get(self, key):
        return json.loads(self.texts.get(key, "null"))

    def put(self, key, answer):
        self.texts[key] = json.dumps(answer)


@pytest.fixture(autouse=True)
def _only_the_site(monkeypatch):
    monkeypatch.setattr(verifying, "standalones", dict)


def verified(text, kept=NOTHING_KEPT, limit_s=200, faults=False):
    return verifying.verify(parse_site(text), limit_s, lambda _: None, faults, kept)


@cache
def _first_answers(text):
    kept = InMemory()
    assert verified(text, kept).proved
    return kept.texts


def after_a_proof_of(text):
    return InMemory(_first_answers(text))


def proved(found):
    """Which of several accidents a search finds first depends on the time that it gets."""
    return {result.name: result.proved for result in found.results}


def failing(found):
    return [result.name for result in found.results if result.verdict == "violated"]


def assert_as_without_reuse(text, kept, broken):
    again, afresh = verified(text, kept), verified(text)
    assert proved(again) == proved(afresh)
    assert again.proved == (broken is None)
    assert broken is None or any(name.startswith(broken) for name in failing(again))
    assert not any(result.reused for result in again.results if not result.proved)
    return again


def test_a_second_run_reuses_all_but_the_quick_checks_and_a_first_run_claims_nothing():
    first, second = verified(SIDING, kept := InMemory()), verified(SIDING, kept)
    assert (first.reuse, first.results) == ("", second.results)
    afresh = {result.rule.id for result in second.results if not result.reused}
    assert afresh == {"timers-as-written", "gate-trips"}
    assert second.pieces.total() == 0


@pytest.mark.parametrize("edit", EDITS)
def test_after_an_edit_the_verdicts_are_those_of_a_fresh_proof(edit):
    words, instead, broken = EDITS[edit]
    assert SIDING.count(words) == 1
    assert_as_without_reuse(SIDING.replace(words, instead), after_a_proof_of(SIDING), broken)


@pytest.mark.parametrize(
    ("edit", "played_again"),
    [("a coil is rewired", set()), ("a timer is longer", {"ends-by-itself"})],
)
def test_only_what_an_edit_can_affect_is_done_again(edit, played_again):
    found = verified(SIDING.replace(*EDITS[edit][:2]), after_a_proof_of(SIDING))
    afresh = {result.rule.id for result in found.results if not result.reused}
    assert afresh == {"timers-as-written", "gate-trips", *played_again}


def _with_machine(network, name, **changes):
    machines = [replace(m, **changes) if m.name == name else m for m in network.machines]
    return replace(network, machines=machines)


def _coils_crossed(site, network):
    a, b = (site.signals[name].proceed for name in "AB")
    return replace(network, coils={**network.coils, a: network.coils[b], b: network.coils[a]})


def _coil_dead(site, network):
    return replace(network, coils={**network.coils, site.points["1"].drive_reverse: NEVER})


def _timer_miswired(site, network):
    timers_s = {**network.machine["route/B-East"].timers_s, "approach_release": 1.0}
    return _with_machine(network, "route/B-East", timers_s=timers_s)


def _alarm_stuck(site, network):
    return replace(network, alarms=[replace(network.alarms[0], when=ALWAYS), *network.alarms[1:]])


def _route_never_freed(site, network):
    rows = [
        replace(row, when=NEVER) if row.target == route.FREE else row for row in route.TABLE.rows
    ]
    return with_table(network, route.TABLE, replace(route.TABLE, rows=rows))


@pytest.mark.parametrize(
    ("miswire", "broken"),
    [
        pytest.param(_coils_crossed, "no-", marks=pytest.mark.slow),
        (_coil_dead, "can-energise"),
        (_timer_miswired, "no-derailment"),
        (_alarm_stuck, "returns-to-rest"),
        pytest.param(_route_never_freed, "ends-by-itself", marks=pytest.mark.slow),
    ],
)
def test_a_fault_in_the_machines_is_found_though_the_site_file_is_the_same(
    monkeypatch, miswire, broken
):
    kept = after_a_proof_of(SIDING)
    monkeypatch.setattr(verifying, "network_for", lambda site: miswire(site, network_for(site)))
    monkeypatch.setattr("safety.proof.prover._AFTER_A_FAULT_S", 200)
    found = assert_as_without_reuse(SIDING, kept, broken)
    assert not any(one.reused for one in found.results if one.rule.id == "ends-by-itself")


def test_an_invariant_that_keeps_its_name_and_says_more_is_proved_again(monkeypatch):
    kept, site = after_a_proof_of(SIDING), parse_site(SIDING)
    rules = invariants_for(site)
    first, *others = rules.invariants
    stricter = replace(first, holds=first.holds & ~facts.coil(site.signals["B"].proceed))
    altered = Invariants([stricter, *others], rules.histories)
    monkeypatch.setattr(verifying, "invariants_for", lambda _: altered)
    assert_as_without_reuse(SIDING, kept, first.name)


def test_mutated_tables_that_share_one_store_each_get_their_own_verdicts(monkeypatch):
    kept, network = after_a_proof_of(crossings.CHAIN_ONLY), None
    whole, fates = network_for(parse_site(crossings.CHAIN_ONLY)), set()
    monkeypatch.setattr(verifying, "network_for", lambda _: network)
    tables = []
    for mutant in mutants_of(relay_chain.TABLE):
        with suppress(TableError):
            tables.append(mutant.table())
    for table in random.Random(1).sample(tables, 12):
        network = with_table(whole, relay_chain.TABLE, table)
        afresh = verified(crossings.CHAIN_ONLY)
        for _ in range(2):
            again = verified(crossings.CHAIN_ONLY, kept)
            assert [one.verdict for one in again.results] == [one.verdict for one in afresh.results]
            assert len(again.counterexamples) == len(afresh.counterexamples)
        fates.add(afresh.proved)
    assert False in fates


PLAIN_LINE = """\
format: 1
name: Plain line
layout:
  speed: 30 km/h
  tracks:
    main:
      - open end West
      - section west, 200 m, one way forward
      - signal A forward
      - section east, 200 m, one way forward
      - open end East
panels:
  hut: {link: "modbus-tcp://127.0.0.1:5020", dead_man: {toggle: do15, timeout: 1 s}}
sections: {west: {clear: hut.di0}, east: {clear: hut.di1}}
signals: {A: {proceed: hut.do0}}
"""


@pytest.mark.slow
def test_a_proof_with_nothing_failed_is_never_taken_for_one_with_a_failure():
    def fates(kept):
        return {one.name: one.verdict for one in verified(PLAIN_LINE, kept, faults=True).failures}

    afresh, kept = fates(NOTHING_KEPT), after_a_proof_of(PLAIN_LINE)
    assert set(afresh.values()) == {"proved", "violated"}
    assert fates(kept) == afresh
    assert fates(kept) == afresh


def test_what_was_left_undecided_is_not_kept():
    assert not verified(SIDING, kept := InMemory(), limit_s=0).proved
    assert kept.texts == {}


def test_a_damaged_store_changes_no_verdict(tmp_path):
    unsafe = SIDING.replace(*EDITS["a release is too soon"][:2])
    kept = KeptResults(tmp_path, "code")
    assert verified(SIDING, kept).proved
    paths = sorted(path for path in tmp_path.iterdir() if path.stat().st_size)
    texts = [path.read_bytes() for path in paths]
    for number, (path, text) in enumerate(zip(paths, texts, strict=True)):
        anothers = texts[number - 1]
        path.write_bytes((b"", text[:-1], text + b"0", text[::-1], anothers)[number % 5])
    found = verified(SIDING, kept)
    assert (found.proved, found.reuse) == (True, "")
    assert_as_without_reuse(unsafe, kept, "no-derailment")


def test_what_other_processes_reuse_is_counted(monkeypatch, tmp_path):
    monkeypatch.setattr(verifying, "_ROUTES_FOR_SEVERAL_CORES", 0)
    first = verified(SIDING, kept := KeptResults(tmp_path, "code"))
    monkeypatch.undo()
    monkeypatch.setattr(verifying, "standalones", dict)
    assert first.pieces == verified(SIDING).pieces
    reused = {result.rule.id for result in verified(SIDING, kept).results if result.reused}
    assert {"no-collision", "ends-by-itself", "can-energise"} <= reused


def test_an_edit_that_alters_the_circuit_still_reuses_pieces_of_its_proof():
    text = LOOP_SITE.read_text()
    edited = text.replace("signal A3 forward", "signal A3 forward, no overlap")
    found = verified(edited, after_a_proof_of(text))
    assert found.proved
    assert found.pieces[True]
    assert found.pieces[False]
    assert not any(one.reused for one in found.results if one.rule.id == "no-collision")


TWO_CROSSINGS = """format: 1
name: Alike but for a shared approach
panels: {hut: {link: "modbus-tcp://127.0.0.1:5020", dead_man: none}}
sections:
%s
crossings:
%s
"""


@pytest.mark.parametrize("order", ["ab", "ba"])
def test_a_crossing_never_gets_the_verdict_of_one_that_only_looks_like_it(order):
    lines = {"a": ["aw ai ae", "av aj af"], "b": ["bw bi be", "bw bj bf"]}
    names = dict.fromkeys(" ".join(lines["a"] + lines["b"]).split())
    sections = [f"  {name}: {{clear: hut.di{n}, length: 400 m}}" for n, name in enumerate(names)]
    track = "{{approach_a: [{}], island: {}, approach_b: [{}], speed: 50 km/h}}"
    crossings = [
        f"  {name}: {{warning: {{silence: hut.do{'ab'.index(name)}}}, tracks: "
        f"[{', '.join(track.format(*line.split()) for line in lines[name])}]}}"
        for name in order
    ]
    site = parse_site(TWO_CROSSINGS % ("\n".join(sections), "\n".join(crossings)))
    trials = Trials(network := network_for(site), Recall())
    found = {name: tried.verdict for name, tried in workings(site, network, math.inf, trials)}
    assert found == {"a": "proved", "b": "violated"}


def test_no_property_drops_out_of_the_list_when_time_is_up():
    site = parse_site(CROSSING_SITE.read_text())
    in_time, late = (judged(site, network_for(site), s, lambda _: None) for s in (math.inf, 0))
    assert [one.name for one in late.results] == [one.name for one in in_time.results]
