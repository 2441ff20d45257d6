import pytest

from specs.errors import InputError
from specs.site_file import load_site
from tests.specs.track.sketches import LOOP, sketch
from tests.support.needs import ROOT

LINE = "line: {geometry: [[138, 36], [138.1, 36]], longest_train: 60 m}"


def test_the_demo_has_its_blocks_at_the_sums_of_its_lengths():
    line = load_site(ROOT / "specs/examples/demo.yaml").line
    main, loop = line.tracks["main"], line.tracks["birch-loop"]
    assert [main.blocks[name] for name in ("west", "A-1", "orch", "B-w")] == [0, 300, 820, 1160]
    assert main.to_m == 3220
    assert (loop.blocks, loop.to_m, loop.adjacent) == ({"B-2": 1210}, 1360, ("main",))
    assert (line.stations["birch"].from_m, line.stations["birch"].to_m) == (1160, 1410)


def test_a_loop_that_is_longer_and_written_backwards_fits_between_its_points():
    loop = "branch of 2 | section l2, 100 m | section l1, 300 m | branch of 1"
    track = sketch(LOOP[0], loop, layout="starts_at: 1000 m", rest=LINE).line.tracks["t2"]
    assert (list(track.blocks.items()), track.to_m) == ([("l1", 1540), ("l2", 1765)], 1840)


def test_a_crossover_gives_the_second_line_its_posts():
    line = sketch(
        "open end W1 | section a, 500 m | section p, 40 m, points 1 facing | section b, 500 m"
        "| open end E1",
        "open end W2 | section c, 540 m | section q, 40 m, points 2 trailing | section d, 460 m"
        "| open end E2",
        "branch of 1 | branch of 2",
        rest=LINE,
    ).line
    assert line.tracks["t2"].blocks == {"c": 0, "q": 540, "d": 580}
    assert [(one.at_m, one.between) for one in line.crossovers] == [(540, ("t1", "t2"))]
    assert line.tracks["t2"].adjacent == ("t1",)


def test_a_reversing_loop_has_no_posts():
    with pytest.raises(InputError, match=r"can turn round.*write its `tracks` yourself"):
        sketch(
            "open end West | section w, 500 m | section p, 40 m, points 1 facing"
            "| section loop, 900 m | branch of 1",
            rest=LINE,
        )
