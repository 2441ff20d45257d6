"""`routes list`, and `routes check` and `routes site` with `--layout`."""

import json
import random

import pytest

from safety.gate.invariants import invariants_for
from specs.checks.control_table import against_the_track
from specs.errors import InputError
from specs.examples import DEMO_SITE, LOOP_SITE
from specs.files.yaml_file import parse_yaml
from specs.files.yaml_text import yaml_text
from specs.formats.control_tables.onto_a_layout import site_text_with
from specs.formats.control_tables.reader import read_route_table
from specs.formats.layouts.importing import import_layout
from specs.site_file import parse_site, site_warnings
from statemachines.wiring import network_for
from tests.support.needs import shared
from tests.support.processes import fumikiri
from tests.support.sites import junction
from tests.support.slipped_rows import rows_for, saved, slips_in

TEXTS = {"loop": LOOP_SITE.read_text(), "line": DEMO_SITE.read_text(), "junction": junction.TEXT}


@pytest.mark.parametrize("name", TEXTS)
def test_every_single_slip_in_every_row_names_that_route(tmp_path, name):
    site, chance, kinds = parse_site(TEXTS[name]), random.Random(name), set()
    rows = rows_for(site)
    assert against_the_track(read_route_table(saved(tmp_path, rows)), site).slips == []
    # The line's other stations are like its first.
    for row in rows[:8]:
        for kind, column, words, said in slips_in(row, site, chance):
            planted = [one | {column: " ".join(words)} if one is row else one for one in rows]
            found = against_the_track(read_route_table(saved(tmp_path, planted)), site).slips
            assert {route for route, _ in found} == {row["route"]}, (kind, row["route"], words)
            assert any(said in what for _, what in found), (kind, words, found)
            kinds.add(kind)
    assert len(kinds) >= (15 if name == "junction" else 13)


@pytest.mark.parametrize("name", ["loop", "junction"])
def test_a_table_with_any_slip_still_gives_a_site_that_runs_as_written(tmp_path, name):
    site, chance = parse_site(TEXTS[name]), random.Random(name)
    rows, document = rows_for(site), parse_yaml(TEXTS[name], "site")
    for row in rows[:2]:
        for _, column, words, _ in slips_in(row, site, chance):
            planted = [one | {column: " ".join(words)} if one is row else one for one in rows]
            table = read_route_table(saved(tmp_path, planted))
            written = parse_site(site_text_with(table, document, site))
            as_run = {n: dict(r) | {"kind": "main"} for n, r in written.routes.items()}
            assert as_run == {n: dict(r) for n, r in table.routes.items()}
            assert name == "loop" or written.routes["Y1-North"].kind == "shunt"
            assert network_for(written).coils
            assert invariants_for(written)
            warned = any(f"written route {row['route']} " in w for w in site_warnings(written))
            assert warned or column == "conflicts"


def test_the_junction_has_the_table_that_an_engineer_would_write():
    rows = {row["route"]: row for row in rows_for(parse_site(junction.TEXT))}
    columns = ("kind", "sections", "points", "overlap", "flank", "crossings")
    assert {name: " | ".join(row[c] for c in columns) for name, row in rows.items()} == {
        "D1-D3": "main | d2 d3 d4 | 11:normal 12:normal | d5 d6 | 13:normal spur | lane",
        "D1-Stop": "main | d2 d3 spur trap yard | 11:normal 12:reverse 13:reverse |  | d4 d5 d6 | ",
        "D3-East": "main | d5 d6 d7 |  |  |  | lane",
        "D4-North": "main | d6 d5 d4 d3 d2 u2 u1 | 12:normal 11:reverse |  | 13:normal spur u3 "
        "| lane",
        "U2-North": "main | u3 u2 u1 | 11:normal |  |  | ",
        "Y1-North": "shunt | trap spur d3 d2 u2 u1 | 13:reverse 12:reverse 11:reverse |  "
        "| d4 d5 d6 u3 | ",
    }


def test_a_long_row_that_passes_a_signal_and_a_longer_overlap_are_no_slips(tmp_path):
    (table := tmp_path / "table.csv").write_text(
        "route,entry,exit,sections,points,overlap\n"
        "fast,A1,East,A-w A-1 A-e east,21:N 22:N,\n"
        "in,A1,A3,A-w A-1,21:N,A-e east 22:N\n"
    )
    assert against_the_track(read_route_table(table), parse_site(TEXTS["loop"])).slips == []


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_what_is_listed_is_read_back_with_and_without_the_layout(tmp_path, form):
    table = tmp_path / f"table.{form}"
    assert fumikiri("routes", "list", DEMO_SITE, "-o", table).returncode == 0
    for options in ((), ("--layout", DEMO_SITE)):
        done = fumikiri("routes", "check", table, *options, "--json")
        assert (done.returncode, json.loads(done.stdout)["routes"], done.stderr) == (0, 32, "")


def test_the_commands_name_a_slip_and_still_make_its_site(tmp_path):
    listed = json.loads(fumikiri("routes", "list", LOOP_SITE, "--json").stdout)["routes"][1]
    assert (listed["name"], listed["kind"], listed["points"]) == (
        "A1-A5",
        "main",
        {"21": "reverse"},
    )
    rows = rows_for(parse_site(TEXTS["loop"]))
    rows[1]["points"] = "21:N"
    table = saved(tmp_path, rows)
    done = fumikiri("routes", "check", table, "--layout", LOOP_SITE, "--json")
    what = "A1-A5 has points 21 lying the wrong way; the track requires 21:reverse"
    assert done.returncode == 1
    assert json.loads(done.stdout)["findings"] == [{"route": "A1-A5", "what": what, "line": 3}]
    made = fumikiri("routes", "site", table, "--layout", LOOP_SITE)
    assert str(parse_site(made.stdout).routes["A1-A5"].points[0]) == "21:normal"
    assert "A1-A5" in fumikiri("routes", "list", LOOP_SITE, "--format", "html").stdout


def test_a_name_that_the_layout_lacks_is_a_finding_and_cannot_be_run(tmp_path):
    rows = rows_for(site := parse_site(TEXTS["loop"]))
    rows[0]["sections"] = "A-w A-11"
    table = read_route_table(saved(tmp_path, rows))
    assert "the extra section A-11" in against_the_track(table, site).slips[0][1]
    with pytest.raises(InputError, match=r":2: .*no section 'A-11'; did you mean 'A-1'"):
        site_text_with(table, parse_yaml(TEXTS["loop"], "site"), site)


def test_a_table_with_no_conflicts_column_has_them_derived(tmp_path):
    rows = rows_for(parse_site(TEXTS["loop"]))
    rows = [{key: text for key, text in row.items() if key != "conflicts"} for row in rows]
    done = fumikiri("routes", "check", saved(tmp_path, rows), "--json")
    assert (done.returncode, json.loads(done.stdout)["conflicts"]) == (0, 20)


def test_written_yaml_reads_back_as_the_same_values():
    texts = ["01", "1.10", "7", "true", "a: b", "a #b", "x,y", "21:N", "a:", "踏切", "- a", "[a]"]
    data = {"a": {text: [text, {"b": text}] for text in texts}, "b": [*texts, "", "é\n", "a "]}
    data |= {"c": [1, 2.5, True, None], "d": {}, "e": []}
    assert parse_yaml(yaml_text(data), "f").data == data


@pytest.mark.parametrize("name", ["lite", "standard"])
def test_swtbahns_tables_fit_their_track_but_for_the_flanks_that_they_lack(name):
    site = parse_site(import_layout(shared(f"data/layouts/swtbahn/swtbahn-{name}.bahn")).text)
    found = against_the_track(
        read_route_table(shared(f"data/interlocking/swtbahn-{name}.csv")), site
    )
    assert found.missing == []
    assert {what.partition(";")[0] for _, what in found.slips} == {"has an open flank"}


def test_a_siding_with_neither_signal_nor_derailer_is_warned_of():
    def warnings(*removed):
        lines = (one for one in junction.TEXT.splitlines() if not any(r in one for r in removed))
        return site_warnings(parse_site("\n".join(lines)))

    assert warnings("Y1") == []
    assert warnings("Y1", "trap", " 13: ") == [
        "trains from Stop reach points 12 with no signal to stop them; add one"
    ]
