"""A slip in a row ends in a story that the real machines play, or is proved to do no harm."""

import math

import pytest

from safety.accidents.judgement import judged
from safety.proof.results import Kind, Verdict
from safety.testing.scenarios import play
from specs.examples import DEMO_SITE, LOOP_SITE
from statemachines.wiring import network_for
from tests.safety.accidents.slips import outcome, planted, slips_of

pytestmark = pytest.mark.logic

LOOP, DEMO = LOOP_SITE.read_text(), DEMO_SITE.read_text()


def told(site, route, whole=False):
    fate, stories = outcome(site, whole)
    assert fate == "accident"
    assert any(cause.path[-1] == route for cause in stories[0].causes)
    assert str(stories[0].accident) in play(stories[0].scenario, site).message
    return [scene.words for scene in stories[0].scenes]


@pytest.mark.slow
@pytest.mark.early
@pytest.mark.parametrize("route", ["A1-A3", "A1-A5"])
def test_a_section_or_points_left_out_or_wrong_ends_in_an_accident(tmp_path, route):
    harmful = ("missing from sections", "missing from points", "missing from overlap", "wrong way")
    slips = [cell for kind, *cell in slips_of(LOOP, route) if kind.startswith(harmful)]
    assert len(slips) >= 4
    for column, words in slips:
        assert told(planted(LOOP, route, column, words, tmp_path), route, whole=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("column", "words"), [("sections", "A-e"), ("points", ""), ("points", "22:reverse")]
)
def test_so_does_one_in_a_row_that_leaves_the_station(tmp_path, column, words):
    assert told(planted(LOOP, "A3-East", column, words, tmp_path), "A3-East")


@pytest.mark.slow
def test_sections_out_of_order_free_the_overlap_of_a_train_that_moves_at_the_last_moment(tmp_path):
    story = told(planted(LOOP, "A1-A3", "sections", "A-1 A-w", tmp_path), "A1-A3")
    assert story.index("29.5 s pass") < story.index("train 1 runs into A-1")


@pytest.mark.slow
@pytest.mark.early
def test_a_train_that_turns_back_is_taken_for_the_one_that_came(tmp_path):
    """The row leaves out B-e. Only the list of conflicts keeps it apart from B2-B4."""
    assert outcome(planted(DEMO, "B3-C1", "sections", "moor", tmp_path))[0] == "harmless"
    site = planted(DEMO, "B3-C1", "sections", "moor", tmp_path, without=["conflicts"])
    assert any("changes ends" in words for words in told(site, "B3-C1"))


@pytest.mark.parametrize(
    ("route", "column", "words"),
    [
        ("A1-A3", "exit", "A2"),
        ("A1-A3", "exit", "West"),
        ("A1-A5", "entry", "A5"),
        ("A1-A3", "sections", "A-w A-1 east"),
        ("A1-A3", "sections", "west A-w A-1"),
        ("A1-A3", "sections", "A-w A-1 A-2"),
        ("A1-A5", "sections", "A-w east A-2"),
        ("A3-East", "sections", "east"),
        ("A3-East", "sections", "east A-e"),
        ("A3-East", "sections", "A-e A-2 east"),
        ("A3-East", "points", "22:normal 21:normal"),
    ],
)
def test_a_slip_that_only_restricts_is_proved_harmless(tmp_path, route, column, words):
    assert outcome(planted(LOOP, route, column, words, tmp_path)) == ("harmless", [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("route", "words"),
    [
        ("C5-D1", "C-e C-1 mill-w mill mill-e"),
        ("A3-B1", "A-e orch-w orch orch-e B-w"),
        ("B1-B5", "B-w orch-e"),
    ],
    ids=["into the next platform", "past its exit", "back to its own berth"],
)
def test_a_row_that_strays_is_proved_harmless(tmp_path, route, words):
    assert outcome(planted(DEMO, route, "sections", words, tmp_path)) == ("harmless", [])


def test_a_proof_that_is_not_done_when_the_search_begins_goes_on(tmp_path, monkeypatch):
    """As on a slow machine. The search would find nothing, and use up all the time."""
    monkeypatch.setattr("safety.accidents.judgement._BEFORE_THE_SEARCH_S", 0)
    site, said = planted(LOOP, "A3-East", "sections", "A-e A-2 east", tmp_path), []
    found = judged(site, network_for(site), math.inf, said.append)
    assert {one.verdict for one in found.results if one.kind is Kind.ACCIDENT} == {Verdict.PROVED}
    tries = [line.split()[-1].split("/") for line in said if line.startswith("Looking")]
    assert tries
    assert all(int(number) < int(last) for number, last in tries)


@pytest.mark.slow
def test_a_row_that_names_its_berth_is_found_out_by_a_train_that_comes_under_proceed(tmp_path):
    story = told(planted(LOOP, "A1-A3", "sections", "west A-1", tmp_path), "A1-A3")
    assert "train 1 comes in from West, into west" in story
