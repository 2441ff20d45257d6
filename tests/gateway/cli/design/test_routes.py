"""Control tables: reading, checking, and making a site."""

import csv
import json
from dataclasses import replace

import openpyxl
import pytest

from specs.checks.control_table import review
from specs.errors import InputError
from specs.formats.control_tables.reader import read_route_table
from specs.formats.control_tables.site_writer import site_text
from specs.site_file import load_site, parse_site
from specs.track.route_conflicts import all_conflicts
from specs.track.route_sections import safe_reading
from tests.support.needs import ROOT, shared
from tests.support.processes import fumikiri

WRITTEN_LINE = ROOT / "tests/releases/1/site.yaml"
TABLE = """route,entry,exit,sections,points,conflicts,overlap,flank,approach,crossings
1,A,C,p main,21:N,2 4,e 22:N,,app,
2,A,D,p loop,21:R,1 4,,,app,
3,C,East,e out,22:normal,4,,,main,
4,B,West,e loop,22:reverse,1 2 3,,21:N,out,
"""


def saved(folder, text=TABLE, encoding="utf-8"):
    (path := folder / "table.csv").write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize(
    ("name", "routes", "pairs"), [("lite", 75, 2291), ("standard", 263, 31415)]
)
def test_a_public_table_gives_its_stated_counts(name, routes, pairs):
    path = shared(f"data/interlocking/swtbahn-{name}.csv")
    result = fumikiri("routes", "check", path, "--json")
    found = json.loads(result.stdout)
    assert (result.returncode, found["routes"], found["conflicts"]) == (0, routes, pairs)
    assert found["missing_conflicts"] == found["listed_only_conflicts"] == []
    # With every list deleted, each listed pair must be reported, and so must any one of them.
    table = read_route_table(path)
    listed = {frozenset((a, b)) for a, route in table.routes.items() for b in route.conflicts}
    bare = {n: route.model_copy(update={"conflicts": ()}) for n, route in table.routes.items()}
    assert set(map(frozenset, review(replace(table, routes=bare)).missing)) == listed
    site = parse_site(site_text(replace(table, routes=bare)))
    assert {frozenset((a, b)) for a, bs in all_conflicts(site.routes).items() for b in bs} == listed


@pytest.mark.parametrize(
    ("old", "new", "line", "said"),
    [
        ("21:N,2 4", "21:N,4", 2, "2 lists 1 as a conflict, but 1 does not list 2"),
        ("22:normal,4", "22:normal,4 9", 4, "3 lists 9 as a conflict, and there is no such route"),
        ("22:normal,4", "22:normal,4 3", 4, "3 lists itself"),
        ("e out,", "e e out,", 4, "3 names e twice running"),
        (
            "p loop,21:R",
            "p main,21:R",
            3,
            "2 takes the sections of 1, but with points 21 the other",
        ),
    ],
)
def test_a_slip_is_reported_with_its_line(tmp_path, old, new, line, said):
    result = fumikiri("routes", "check", path := saved(tmp_path, TABLE.replace(old, new)))
    assert (result.returncode, f"{path}:{line}: {said}" in result.stdout) == (1, True)


def test_a_missing_conflict_is_reported_and_is_enforced_all_the_same(tmp_path):
    path = saved(tmp_path, TABLE.replace("21:N,2 4", "21:N,2").replace("1 2 3", "2 3"))
    result = fumikiri("routes", "check", path, "--json")
    assert (result.returncode, json.loads(result.stdout)["missing_conflicts"]) == (1, [["1", "4"]])
    made = fumikiri("routes", "site", path)
    assert (made.returncode, "where points 21 lie; the safe reading is p" in made.stderr) == (
        0,
        True,
    )
    assert all_conflicts(parse_site(made.stdout).routes)["1"] == {"2", "4"}


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("21:N,2 4", "21:N 21:R,2 4", ":2: .*needs points 21 both normal and reverse"),
        ("e 22:N", "e 21:R", ":2: .*needs points 21 both"),
        ("21:R", "21:left", ":3: .*does not say how points lie"),
        ("3,C,", "1,C,", ":4: route 1 is already on line 2"),
        ("e loop", "E loop", ":5: section E is spelt e earlier"),
        ("3,C,", ",C,", ":4: this row names no route"),
        ("e out,", ",", ":4: route 3: .*sections"),
        ("main,\n4", "main,,stray\n4", ":4: this row has more cells"),
        (
            "3,C,East,e out,22:normal,4,,,main,",
            '3,C,East,e out,22:normal,4,,,main,"',
            ":4: a quotation",
        ),
        ("points,", "turnouts,", ":1: no row of headings names points"),
        ("overlap,", "overlpa,", ":1: .*did you mean 'overlap'"),
    ],
)
def test_a_table_that_cannot_be_run_is_refused_with_its_line(tmp_path, old, new, said):
    with pytest.raises(InputError, match=said):
        read_route_table(saved(tmp_path, TABLE.replace(old, new)))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TABLE.replace(",", ";").replace("\n", "\r\n"), "utf-8-sig"),
        (TABLE.replace(",", "\t"), "utf-16"),
        ("連動表,第2版\n\n" + TABLE.replace("21:R", "２１：反位") + ",,,,,,,,,\n", "cp932"),
        (
            TABLE.replace("route,entry", " Route , ENTRY Signal").replace("p main", '"p, main"'),
            "ascii",
        ),
    ],
)
def test_a_table_reads_alike_however_it_was_saved(tmp_path, text, encoding):
    clean = read_route_table(saved(tmp_path)).routes
    assert read_route_table(saved(tmp_path, text, encoding)).routes == clean


def test_a_spreadsheet_reads_alike_with_its_names_stored_as_numbers(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes only"])
    sheet = book.create_sheet("Routes")
    for row in [["A title"], [], *csv.reader(TABLE.splitlines())]:
        sheet.append([int(cell) if cell.isdigit() else cell for cell in row])
    book.save(path := tmp_path / "table.xlsx")
    assert read_route_table(path).routes == read_route_table(saved(tmp_path)).routes
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(InputError, match="cannot be read"):
        read_route_table(path)


def test_points_with_no_section_in_common_lie_in_all_of_them(tmp_path):
    routes = read_route_table(saved(tmp_path, TABLE.replace("p loop", "q loop"))).routes
    assert safe_reading(routes, "21") == ("p", "main", "q", "loop")


def test_points_may_have_a_second_end_wherever_no_other_route_shows_otherwise(tmp_path):
    routes = read_route_table(saved(tmp_path)).routes
    # Trains wait in `main` and `out` to be signalled over them, but none waits in `loop`.
    assert safe_reading(routes, "22") == ("e", "loop")


@pytest.mark.slow
def test_the_site_of_a_table_is_proved_and_passes_its_generated_tests(tmp_path):
    (site := tmp_path / "site.yaml").write_text(fumikiri("routes", "site", saved(tmp_path)).stdout)
    assert json.loads(fumikiri("verify", site, "--json", cwd=tmp_path).stdout)["proved"]
    tested = json.loads(
        fumikiri("test", site, "--json", "--walks", 2, cwd=tmp_path, timeout_s=280).stdout
    )
    assert tested["failures"] == []
    assert tested["transitions_covered"] == tested["transitions_reachable"] > 250


@pytest.mark.slow
def test_the_site_of_the_smaller_public_table_is_proved(tmp_path):
    table = shared("data/interlocking/swtbahn-lite.csv")
    (site := tmp_path / "site.yaml").write_text(fumikiri("routes", "site", table).stdout)
    found = json.loads(fumikiri("verify", site, "--json", cwd=tmp_path, timeout_s=280).stdout)
    assert found["proved"]
    assert sum(p["name"].startswith("no-conflicting-routes/") for p in found["properties"]) == 75


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (
            "sections: [A-w]}",
            "sections: [A-e]}",
            "points A21 lie in A-e, which this route does not pass",
        ),
        ("[A-e, orch-w, orch, orch-e]", "[A-e, orch, orch-e]", "here orch adjoins A-e"),
        ("exit: East", "exit: Eats", "no signal or end 'Eats'; did you mean 'East'"),
        ("restart_release: 15 s", "restart_release: 5 s", "sooner than its approach release"),
        ("restart_release: 15 s", "restart_release: 15 s, clear_confirm: 5 s", "clear_confirm"),
    ],
)
def test_lindridge_farm_layout_data_that_disagrees_is_refused(tmp_path, old, new, said):
    (site := tmp_path / "site.yaml").write_text(WRITTEN_LINE.read_text().replace(old, new))
    with pytest.raises(InputError, match=said):
        load_site(site)
