"""Parties against a running gateway, with a siren."""

import signal
from types import SimpleNamespace

import pytest

from gateway.control.journal.entries import Kind
from gateway.services.workers.service import WorkerService
from gateway.services.workers.watch import Watch
from specs.site.channels import Channel
from specs.site.crossing import Position
from specs.site_file import parse_site
from tests.support.box import entries
from tests.support.processes import fumikiri, scene, wait_for
from tests.support.services.served import NASTY, SITE, served
from tests.support.services.workers import LINE, each_moment, fix_at, site_text

QUIET = Channel("hut", "do", 5)
WORKERS = """{alarm_before: 1 s, acknowledge_within: 1 s, feed_timeout: 5 s, lease: 2 s,
  sirens: {cutting: {quiet: hut.do5, from: 20 km, to: 24 km}}}"""
TEXT = f"{SITE}line: {LINE}\nworkers: {WORKERS}\n"


@pytest.mark.slow
def test_a_party_its_siren_and_the_console_through_a_train_and_a_restart(tmp_path):
    with served(tmp_path, TEXT) as box:
        worker, operator, feed = box.client("worker"), box.client("operator"), box.client("admin")
        quiet = lambda: box.stage.energised(QUIET)  # noqa: E731
        alarms = lambda: {a["name"] for a in operator.get("status").json()["alarms"]}  # noqa: E731
        stage = lambda: operator.get("parties").json()[0]["stage"]  # noqa: E731

        def tell(kind, **given):
            feed.post("describer/messages", json=[{"type": kind, "area": "X", **given}])

        wait_for(quiet, "the siren to be held quiet")
        start = {"name": NASTY, "tracks": ["d"], "fix": fix_at(39.95)}
        assert "cannot give the full warning" in worker.post("parties", json=start).json()["detail"]
        page = box.client(worker.post("parties", json=start | {"fix": fix_at(22.1)}).json()["key"])
        again = start | {"fix": fix_at(22.1), "key": page.headers["Authorization"].split()[1]}
        assert worker.post("parties", json=again).json()["key"] == again["key"]
        assert worker.post("parties", json=again | {"tracks": ["u"]}).status_code == 409
        assert len(operator.get("parties").json()) == 1
        report = lambda **more: page.post("party/report", json={"fix": fix_at(22.1), **more})  # noqa: E731
        with each_moment(report, lambda: tell("heartbeat")):
            wait_for(lambda: stage() == "quiet" and quiet())
            report(acknowledged=True)
            tell("step", description="1A", **{"from": "d20", "to": "d22"})
            wait_for(
                lambda: not quiet() and alarms() == {"unanswered"}, "the siren and the console"
            )
            assert report(acknowledged=True).json()["announcement"]["train"]["number"] == "1A"
            wait_for(lambda: not alarms())
            stale = report(fix=fix_at(10) | {"age_s": 9}).json()["party"]
            assert (stale["stage"], stale["from_m"]) == ("alarm", 22_073)
            box.strike_services()
            wait_for(lambda: box.client("viewer").get("parties").json()[0]["stage"] == "alarm")
            operator = box.client("operator")
            tell("step", description="1A", **{"from": "d22", "to": "d24"})
            wait_for(quiet)
        wait_for(lambda: "lost" in alarms() and not quiet(), "the silent page to show")
        assert page.delete("party").status_code == 204
        wait_for(lambda: not alarms() and quiet())
        assert report().status_code == 401
        box.strike_services(signal.SIGSTOP)
        wait_for(lambda: not quiet(), "the lease to run out")
        wait_for(quiet)
    commands = entries(box.state, Kind.COMMAND)
    assert len(commands) < 20
    assert "its lease has run out" in [entry.detail for entry in commands]
    assert fumikiri("replay", box.site_file, "--state", box.state).returncode == 0


@pytest.mark.parametrize(("names", "warned_for"), [("du", ["d"]), ("ud", ["d", "u"])])
@scene
async def test_a_party_is_warned_for_every_track_if_theirs_swap_names(tmp_path, names, warned_for):
    def service(keys):
        site = parse_site(
            site_text({"tracks": dict(zip(keys, LINE["tracks"].values(), strict=True))})
        )
        describer = SimpleNamespace(berths={}, listen=lambda _: None)
        return WorkerService(Watch(site.line, site.workers), tmp_path, None, describer, None)

    first = service("du")
    worksite = first.watch.survey(Position(lat=0, lon=fix_at(22)["lon"]), 1, ["d"])
    party = await first.start("Gang", ["d"], worksite, "key", "test")
    second = service(names)
    assert second.crews.parties[party.id].tracks == warned_for
    for one in (first, second):
        await one._keeper.aclose()
