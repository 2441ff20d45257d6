"""The plain site reacts in 0.01 + 2 x 0.2 s to see, and 0.5 s to act: 0.91 s in all."""

import json

import pytest

from specs.checks.national_rules import timing_findings
from specs.site_file import parse_site
from tests.support.processes import fumikiri
from tests.support.sites.crossings import LIGHTS_ONLY, PLAIN


def text_of(rules, length_m, timings="", base=PLAIN, speed="36 km/h"):
    text = base.replace("700 m", f"{length_m} m").replace("60 km/h", speed)
    return f"rules: {rules}\n{text}    timings: {{{timings}}}\n"


def failures(*arguments, **options):
    findings = timing_findings(parse_site(text_of(*arguments, **options)))
    return sorted({f.arithmetic.partition(":")[0] for f in findings if not f.passed})


@pytest.mark.parametrize(
    ("rules", "shortest_m", "broken"),
    [
        ("us", 209.1, ["barriers down before arrival", "warning time"]),
        ("jp", 309.1, ["barriers down before arrival"]),
        ("uk", 279.1, ["warning time"]),
    ],
)
def test_the_shortest_lawful_approach_passes_and_a_metre_less_fails(rules, shortest_m, broken):
    assert failures(rules, shortest_m) == []
    assert failures(rules, shortest_m - 1) == broken


@pytest.mark.parametrize(
    ("rules", "timings", "broken"),
    [
        ("us", "lights_before_barriers: 2.9 s", "red lights before barriers"),
        ("uk", "lights_before_barriers: 3.9 s", "red lights before barriers"),
        ("jp", "lights_before_barriers: 4 s, barrier_travel: 5 s", "warning to barriers down"),
    ],
)
def test_barriers_that_come_too_soon_fail(rules, timings, broken):
    assert failures(rules, 700, timings) == [broken]


def test_japan_limits_the_speed_at_a_crossing_with_no_barriers():
    assert failures("jp", 2000, base=LIGHTS_ONLY, speed="130 km/h") == []
    assert failures("jp", 2000, base=LIGHTS_ONLY, speed="131 km/h") == [
        "line speed with no barriers"
    ]


def test_with_no_rules_nothing_fails():
    assert failures("none", 10) == []


def test_university_park_2010_a_change_that_leaves_2_s_of_warning_is_rejected(tmp_path):
    site = tmp_path / "site.yaml"
    site.write_text(text_of("us", 29.1))
    checked = fumikiri("check", site)
    assert checked.returncode == 1
    assert "takes 2.91 s, less worst-case reaction (0.41 s to see + 0.5 s to act) = 2 s" in (
        checked.stdout
    )
    assert json.loads(fumikiri("check", site, "--json").stdout)["passed"] is False
    ran = fumikiri("run", site, "--state", tmp_path / "state")
    assert ran.returncode == 1
    assert "not starting: the site breaks its own rules (us)" in ran.stderr


def test_check_gives_status_2_and_file_and_line_for_bad_input(tmp_path):
    site = tmp_path / "site.yaml"
    site.write_text(PLAIN.replace("cycle:", "cylce:"))
    checked = fumikiri("check", site, "--json")
    assert (checked.returncode, checked.stdout) == (2, "")
    assert checked.stderr == f"{site}:4: 'cylce' is not a key here; did you mean 'cycle'?\n"
