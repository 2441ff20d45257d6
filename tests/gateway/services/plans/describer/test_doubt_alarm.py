"""A number in doubt on a running gateway: the alarm, the way out, and the journal."""

from contextlib import closing

from gateway.control.journal.entries import Kind
from gateway.services.plans.describer.followed import Trail
from gateway.services.plans.store import Line, Plans
from specs.examples import DEMO_SITE
from tests.support.box import entries
from tests.support.processes import wait_for
from tests.support.services.served import served


def test_a_doubled_number_is_an_alarm_until_one_is_cancelled(tmp_path):
    berths = {"A-1": "E01", "B-1": "E01"}
    (state := tmp_path / "state").mkdir()
    with closing(Plans(state)) as store:
        store.keep_line(Line(berths, True, {one: Trail((one,), missing=True) for one in berths}))
    with served(tmp_path, DEMO_SITE.read_text()) as box:
        desk = box.client("operator")

        def alarms():
            found = desk.get("status").json()["alarms"]
            return [(a["subject"], a["text"]) for a in found if a["name"] == "number-in-doubt"]

        ((subject, text),) = wait_for(alarms)
        assert subject == "describer/A-1"
        assert text.startswith("E01 in A-1: number-never-doubled is violated")

        def cancel(berth):
            message = {"type": "cancel", "from": berth}
            desk.post("describer/messages", json=[message]).raise_for_status()

        cancel("B-1")
        wait_for(lambda: not alarms())
        cancel("A-1")
        ended = wait_for(lambda: [e for e in entries(state, Kind.ACTION) if e.value == "ended"])
        assert [(e.subject, e.detail) for e in ended] == [
            ("train/E01", "in A-1: a message takes it out")
        ]
