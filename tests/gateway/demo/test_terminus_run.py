"""The terminus's day with both gateways as real processes."""

import asyncio
import re
import subprocess

import pytest

from gateway.cli.bench.demo import MOST_PACE
from gateway.control.journal.entries import Kind
from gateway.control.journal.reader import Filter, read_journal
from gateway.demo.terminus.run import Programme, run_terminus
from gateway.demo.terminus.site_copy import site_text
from specs.checks.national_rules import timing_findings
from specs.examples import NEIGHBOUR_SITE, TERMINUS_SITE
from specs.site_file import load_site, parse_site
from tests.support.processes import FUMIKIRI, fumikiri
from tests.support.sites.two_boxes import alarms_in, commands_in

LEAVES = "Leaving Elm with engine + coach C + coach B + coach A."
PATIENCE_S = 240


@pytest.mark.logic
@pytest.mark.parametrize("path", [TERMINUS_SITE, NEIGHBOUR_SITE], ids=lambda path: path.stem)
def test_a_pace_shortens_a_sites_times_and_keeps_its_routes(path):
    site, text = load_site(path), path.read_text(encoding="utf-8")
    timings = site.interlocking.model_copy(update={"failure_working": True})
    assert parse_site(site_text(text, site, 1)) == site.model_copy(update={"interlocking": timings})
    quick = parse_site(site_text(text, site, MOST_PACE))
    assert quick.routes == site.routes
    assert quick.interlocking.overlap_release_s * MOST_PACE == site.interlocking.overlap_release_s
    assert all(finding.passed for finding in timing_findings(quick))


@pytest.mark.parametrize("option", [["--failures"], ["--signaller"], ["--pace", "2"]], ids=str)
def test_the_options_of_the_terminus_are_refused_for_the_line(option):
    done = fumikiri("demo", *option)
    assert done.returncode == 2
    assert f"{option[0]}: is for the terminus; add --example terminus" in done.stderr


@pytest.mark.slow
@pytest.mark.early
def test_the_demo_plays_the_day_with_no_emergency_release_and_no_alarm():
    options = ["--example", "terminus", "--pace", str(MOST_PACE), "--for", str(PATIENCE_S)]
    done = subprocess.run([*FUMIKIRI, "demo", *options], capture_output=True, text=True)
    print(done.stdout)  # Shown if the test fails.
    assert (done.returncode, done.stderr) == (0, "")
    # On one host name, signing in to the second console would sign out of the first.
    hosts = re.findall(r"^(\w+): http://(.+):\d+/demo\?key=", done.stdout, re.MULTILINE)
    assert hosts == [("Elm", "127.0.0.1"), ("Fir", "localhost")]
    assert LEAVES in done.stdout
    assert done.stdout.splitlines()[-2:] == [
        "Elm's journal: no emergency release, no alarm.",
        "Fir's journal: no emergency release, no alarm.",
    ]


@pytest.mark.slow
@pytest.mark.early
def test_the_same_day_with_a_failed_track_circuit_and_a_cut_block_link(tmp_path, capsys):
    programme = Programme(failures=True, pace=MOST_PACE)
    asyncio.run(run_terminus(tmp_path, "127.0.0.1:0", PATIENCE_S, programme))
    print(said := capsys.readouterr().out)
    assert LEAVES in said
    alarms = ["section/east/section-failed", "section/east/out-of-order"]
    assert f"1 emergency release (presence/east), 2 alarms ({', '.join(alarms)})." in said
    elm, fir = ([r.entry for r in read_journal(tmp_path / box, Filter())] for box in ("Elm", "Fir"))
    assert commands_in(e for e in fir + elm if e.detail and e.who == "demo:signaller") == [
        ("route/F3-Elm", "authorise"),
        ("route/E5-Spur", "authorise"),
        ("points/2", "force-reverse"),
        ("route/E6-E8", "authorise"),
        ("route/E2-Fir", "authorise"),
    ]
    assert alarms_in(elm + fir) == alarms

    def states(journal, machine):
        moves = (e for e in journal if (e.kind, e.subject) == (Kind.TRANSITION, machine))
        return [move.value.partition(" -> ")[2] for move in moves]

    assert states(elm, "single-line/Fir")[:4] == ["normal", "accepted", "arriving", "waiting"]
    assert "line-clear" not in states(elm, "single-line/Fir")
    assert "accepted" not in states(fir, "single-line/Elm")
    assert set(states(fir, "route/F3-Elm") + states(elm, "route/E2-Fir")) == {"refused", "free"}
