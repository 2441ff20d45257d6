"""The track diagram that follows from a layout."""

import random
from itertools import combinations, groupby, pairwise
from math import dist

import pytest

from gateway.services.console.drawing.grid import grids_of
from gateway.services.console.drawing.sheets import sheets_of
from specs.examples import DEMO_SITE, TERMINUS_SITE
from specs.site import Site
from specs.site.layout.entries import RAILS
from specs.site.layout.keys import Layout
from specs.site_file import parse_site
from specs.track.graph import Graph
from tests.support.services.diagrams import PUBLIC, imported


def layout_of(**tracks):
    entries = {name: text.split(" / ") for name, text in tracks.items()}
    return Layout.model_validate({"speed": "40 km/h", "tracks": entries})


def places(**tracks):
    """Of each fitting and each section's label, as column and row."""
    [grid] = grids_of(Graph(layout_of(**tracks)), {})
    found = {cell.section: cell for cell in grid if cell.labelled}
    found |= {cell.fitting.name: cell for cell in grid if cell.fitting}
    return {name: (cell.column, cell.row / 2) for name, cell in found.items()}


def tangle(seed):
    """Tracks joined at random, which makes ovals, reversing loops, triangles and loose parts."""
    rng = random.Random(seed)
    tracks = [[] for _ in range(rng.randint(1, 6))]
    ends = []
    for n in range(rng.randint(1, 25)):
        way, faces = rng.choice(["forward", "backward"]), rng.choice(["facing", "trailing"])
        section = rng.choice([f"section s{n}", f"section s{n // 4}", "undetected"])
        kind = rng.choice(["diamond X", "double slip X", "single slip X"])
        entry, end, across = rng.choice(
            [
                (f"{section}, 50 m", None, None),
                (f"{section}, 9 m, crossing road{n % 2}", None, None),
                (f"{section}, 50 m, row {n % 3}, column {n % 7}", None, None),
                (f"{section}, derailer D{n}", None, None),
                (f"{section}, {kind}{n} {faces * ('single' in kind)}", None, f"X{n} {way}"),
                *[(f"signal S{n} {way}", None, None)] * 2,
                *[(f"{section}, points P{n} {faces}", f"branch of P{n}", None)] * 2,
            ]
        )
        rng.choice(tracks).append(entry)
        ends += [end] * bool(end)
        rng.choice(tracks).extend([f"across {across}"] * bool(across))
    ends += ["joint J"] * rng.choice([0, 2])
    tracks += [[] for _ in range((len(ends) + 1) // 2 - len(tracks))]
    ends += [f"buffer E{n}" for n in range(2 * len(tracks) - len(ends))]
    rng.shuffle(ends)
    return layout_of(
        **{f"t{n}": " / ".join([ends.pop(), *one, ends.pop()]) for n, one in enumerate(tracks)}
    )


def drawing_of(layout, **keys):
    return sheets_of(Site.model_construct(layout=layout, **keys))


def tangles():
    layouts = [one for one in map(tangle, range(300)) if not Graph(one).problems]
    assert len(layouts) > 250
    return layouts


def test_any_tangle_has_everything_once_and_nothing_on_top_of_anything():
    for layout in tangles():
        sheets = drawing_of(layout)
        for sheet in sheets:
            things = [*sheet.posts, *(s for s in sheet.symbols if s.kind not in ("bridge", "trap"))]
            assert [(a, b) for a, b in combinations(things, 2) if a.box.meets(b.box)] == []
        shown = [(s.kind, s.name) for sheet in sheets for s in sheet.symbols]
        shown += [("signal", post.name) for sheet in sheets for post in sheet.posts]
        graph = Graph(layout)
        wanted = [("signal", name) for name in graph.signals] + [("end", e) for e in graph.ends]
        wanted += [
            ("points", name) for name, one in graph.fittings.items() if one.kind != "diamond"
        ]
        sections = {piece.section for piece in graph.pieces} - {None}
        wanted += [(kind, name) for name in sections for kind in ("section", "berth")]
        kinds = ("signal", "end", "points", "section", "berth")
        assert sorted(one for one in shown if one[0] in kinds) == sorted(wanted)


def by_the_layout(graph, end, lies):
    """The sections that a train runs through from an end, and the end that it comes to."""
    step, met = graph.out_of(end), []
    while onward := step.onward:
        piece = onward[0].piece
        met += [piece.section] * (piece.kind in RAILS)
        laid = [s for s in onward if not s.setting or lies[s.setting.points] == s.setting.lie]
        if not laid:
            return met, None
        step = laid[0]
    return met, step.piece.name


def by_eye(sheets, end, lies):
    """The same, following the ink across gaps no wider than a joint."""
    [(sheet, start)] = [
        (c, s) for c in sheets for s in c.symbols if (s.kind, s.name) == ("end", end)
    ]
    ink = [s for s in sheet.strokes if not s.blade or lies[s.blade.points] == s.blade.lie]

    def tip(symbol):
        edge = symbol.box.left + 3 if symbol.way > 0 else symbol.box.right - 3
        return symbol.box.x if symbol.kind == "onward" else edge, symbol.box.y

    def leading_on(at, way):
        lines = [(sorted(stroke.points)[::way], stroke) for stroke in ink]
        near = [
            (dist(at, line[0]), line[-1], s) for line, s in lines if (line[-1][0] - at[0]) * way > 0
        ]
        return sorted((one for one in near if one[0] < 5.1), key=lambda one: one[0])

    at, way, met, lit = tip(start), -start.way, [], True
    while True:
        while onward := leading_on(at, way):
            _, at, stroke = onward[0]
            met.append(stroke.section)
            lit &= all(lies[one.points] == one.lie for one in stroke.needs)
        ends = [s for s in sheet.symbols if s.kind in ("end", "onward") and dist(tip(s), at) < 1]
        if not ends or ends[0].kind == "end":
            assert lit or not ends, "a way from end to end is lit throughout"
            return met, ends[0].name if ends else None
        [twin] = [s for s in sheet.symbols if s.name == ends[0].name and s is not ends[0]]
        at = tip(twin)
        way = 1 if any(gap < 1 for gap, *_ in leading_on(at, 1)) else -1


def in_turn(sections):
    return [name for name, _ in groupby(filter(None, sections))]


def test_the_ink_leads_wherever_the_layout_does_however_the_points_lie():
    rng, whole = random.Random(0), 0
    for layout in tangles():
        graph, sheets = Graph(layout), drawing_of(layout)
        for end in [*graph.ends] * 3:
            lies = {name: rng.choice(["normal", "reverse"]) for name in graph.fittings}
            (met, last), (seen, found) = by_the_layout(graph, end, lies), by_eye(sheets, end, lies)
            assert (in_turn(seen), found) == (in_turn(met), last)
            whole += bool(last)
    assert whole > 1000


def test_every_diagonal_of_the_examples_has_one_slope_and_the_main_line_is_straight():
    for path in (DEMO_SITE, TERMINUS_SITE):
        site = parse_site(path.read_text())
        [sheet] = sheets_of(site)
        pairs = [pair for stroke in sheet.strokes for pair in pairwise(stroke.points)]
        slopes = {round(abs((a[1] - b[1]) / (a[0] - b[0])), 3) for a, b in pairs}
        main = {entry.section for entry in site.layout.tracks["main"]}
        levels = {s.box.y for s in sheet.symbols if s.kind == "berth" and s.name in main}
        assert (len(slopes - {0}), len(levels)) == (1, 1)


@pytest.mark.parametrize(("rules", "above"), [("uk", "A"), ("jp", "A"), ("us", "B")])
def test_a_signal_stands_in_rear_of_its_joint_on_the_side_that_its_rules_give(rules, above):
    layout = layout_of(
        main="buffer W / section a, 9 m / signal A forward / signal B backward"
        " / section b, 9 m / buffer E"
    )
    [sheet] = drawing_of(layout, rules=rules)
    joint, level = max(p for s in sheet.strokes if s.section == "a" for p in s.points)
    boxes = {post.name: post.box for post in sheet.posts}
    assert [name for name, box in boxes.items() if box.y < level] == [above]
    assert joint - 5 < boxes["A"].right < boxes["B"].left < joint + 5


@pytest.mark.parametrize(("words", "sloping"), [("", "reverse"), (", branch is normal", "normal")])
def test_each_leg_of_a_turnout_needs_its_own_lie(words, sloping):
    layout = layout_of(
        main=f"buffer W / section a, points P facing{words} / section b, 9 m / buffer E",
        siding="branch of P / section c, 9 m / buffer S",
    )
    [sheet] = drawing_of(layout)
    heights = {s.blade.lie: len({y for _, y in s.points}) for s in sheet.strokes if s.blade}
    assert heights == {"normal": 1, "reverse": 1} | {sloping: 2}


def test_a_siding_is_pulled_up_to_its_points():
    at = places(
        main="buffer W / section a, 9 m / section b, 9 m / section c, 9 m"
        " / section d, points P trailing / buffer E",
        siding="buffer S / section e, 9 m / branch of P",
    )
    assert (at["S"], at["e"], at["P"]) == ((2, 1), (3, 1), (4, 0))


def test_the_diamond_of_a_scissors_lies_between_its_two_lines():
    at = places(
        up="buffer A / section a, points P facing / section b, points Q trailing / buffer B",
        down="buffer C / section c, points R facing / section d, points S trailing / buffer D",
        one="branch of P / section x, diamond X / branch of S",
        other="branch of R / across X forward / branch of Q",
    )
    assert [at[name] for name in "PQRSX"] == [(1, 0), (3, 0), (1, 1), (3, 1), (2, 0.5)]


def test_a_given_row_and_column_are_kept():
    at = places(
        main="buffer W / section a, points P facing, row 1 / section b, 9 m / buffer E",
        siding="branch of P / section c, 9 m, row 0, column 5 / buffer S",
    )
    assert (at["c"], at["b"][1]) == ((5, 0), 1)


def test_two_lines_under_one_road_are_drawn_together():
    at = places(
        up="buffer A / section a, 9 m / section b, 9 m, crossing lane / buffer B",
        down="buffer C / section c, 9 m, crossing lane / buffer D",
    )
    assert (at["b"], at["c"]) == ((2, 0), (2, 1))


def test_the_terminus_fits_a_screen_with_its_points_named_for_what_they_are():
    [sheet] = sheets_of(parse_site(TERMINUS_SITE.read_text()))
    tags = sorted((s.name, s.tag) for s in sheet.symbols if s.kind == "points")
    assert tags == [("1", ""), ("2", ""), ("3", "hand"), ("3", "hand trap")]
    assert (sheet.box.width < 1300, sheet.box.height < 450) == (True, True)


@pytest.mark.parametrize(("words", "tag"), [("hand without detection", "hand"), ("spring",) * 2])
def test_neither_leg_of_undetected_points_is_drawn_as_the_one_that_is_set(words, tag):
    layout = layout_of(
        main=f"buffer W / section a, points P facing, {words} / section b, 9 m / buffer E",
        siding="branch of P / section c, 9 m / buffer S",
    )
    [sheet] = drawing_of(layout)
    assert not any(stroke.needs or stroke.blade for stroke in sheet.strokes)
    assert [symbol.tag for symbol in sheet.symbols if symbol.kind == "points"] == [tag]


def test_given_places_hold_on_the_canvas_and_a_line_may_change_row():
    layout = layout_of(
        main="buffer W / section a, points P facing, row 0 / section b, 9 m, column 4"
        " / section c, 9 m, row 1, column 9 / buffer E",
        siding="branch of P / section long-name, 9 m / section d, 9 m, row 3, column 4 / buffer S",
    )
    [sheet] = drawing_of(layout)
    at = {s.name: s.box for s in sheet.symbols if s.kind == "berth"}
    pitch = at["c"].y - at["b"].y
    assert (at["a"].y, at["d"].y, at["d"].x) == (at["b"].y, at["b"].y + 3 * pitch, at["b"].x)
    assert (pitch > 0, at["c"].x > at["d"].right + 200) == (True, True)


def test_lines_are_put_in_an_order_in_which_none_crosses_another():
    def line(points):
        plain = [f"section {points}{n}, 9 m" for n in range(6)]
        plain.insert(3, f"section {points}, points {points} trailing")
        return " / ".join([f"buffer {points}W", *plain, f"buffer {points}E"])

    at = places(
        middle="buffer A / section a, points P facing / section b, points Q facing / buffer B",
        one=line("R"),
        two=line("S"),
        first="branch of P / branch of R",
        second="branch of Q / branch of S",
    )
    assert sorted(at[name][1] - at["P"][1] for name in "RS") == [-1, 1]


@pytest.mark.parametrize("file", PUBLIC)
def test_no_tracks_of_a_real_station_cross_but_those_that_meet(file):
    site = imported(file)
    graph, [sheet] = Graph(site.layout), sheets_of(site)
    assert [symbol for symbol in sheet.symbols if symbol.kind == "bridge"] == []
    rng = random.Random(0)
    for end in [*graph.ends] * 2:
        lies = {name: rng.choice(["normal"] * 3 + ["reverse"]) for name in site.points}
        (met, last), (seen, found) = by_the_layout(graph, end, lies), by_eye([sheet], end, lies)
        assert (in_turn(seen), found) == (in_turn(met), last)


@pytest.mark.parametrize("parted", [" / ", " / joint J | joint J / "])
def test_signals_written_back_to_back_each_stand_by_the_section_in_rear(parted):
    text = f"buffer W / section a, 9 m / signal B backward{parted}signal A forward"
    tracks = f"{text} / section b, 9 m / buffer E".split(" | ")
    [sheet] = drawing_of(layout_of(**{f"t{n}": track for n, track in enumerate(tracks)}))
    assert in_turn(by_eye([sheet], "W", {})[0]) == ["a", "b"]
    assert [post.name for post in sorted(sheet.posts, key=lambda post: post.box.x)] == ["A", "B"]
