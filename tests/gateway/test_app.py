"""What the API does, against a running gateway."""

import json
import os
import secrets
import signal
from datetime import UTC, datetime, timedelta

import pytest
from prometheus_client.parser import text_string_to_metric_families

from gateway.control.journal.entries import Kind
from tests.support.box import entries
from tests.support.processes import wait_for
from tests.support.services.served import ON_THE_CROSSING, served


@pytest.fixture
def box(tmp_path):
    with served(tmp_path) as box:
        box.in_service()
        yield box


def statuses(response):
    return (json.loads(line[6:]) for line in response.iter_lines() if line.startswith("data: "))


def metrics(box):
    families = text_string_to_metric_families(box.client().get(f"{box.url}/metrics").text)
    return {sample.name: sample.value for family in families for sample in family.samples}


def outcome(phone, press):
    def ended():
        answer = phone.post("terminal/notifications", json=press).json()
        return answer["outcome"] != "notifying" and (answer["outcome"], answer["reason"])

    return wait_for(ended)


def test_a_command_acts_once_and_never_on_an_old_status(box):
    client, old = box.client("operator"), datetime.now(UTC) - timedelta(seconds=10)
    assert client.post("crossings/lane/emergency", json={"id": "the-first"}).status_code == 200
    wait_for(lambda: not box.erpr)
    refusal = client.post("crossings/lane/reset", json={"as_of": old.isoformat()})
    assert (refusal.status_code, box.pbr) == (409, False)
    assert box.journalled("reset refused")[0].who == "token:operator"
    assert client.post("crossings/lane/reset").json() == {"remark": ""}
    box.in_service()
    assert client.post("crossings/lane/emergency", json={"id": "the-first"}).status_code == 200
    assert client.post("crossings/nowhere/reset").status_code == 404
    assert client.post("crossings/lane/close").status_code == 200
    box.journalled("close", Kind.COMMAND)
    assert [e.value for e in entries(box.state, Kind.COMMAND)] == ["notify", "reset", "close"]
    wait_for(lambda: client.get("status").json()["crossings"]["lane"]["held"])
    first, second = client.get("journal", params={"kind": "command", "limit": 2}).json()
    assert (first["value"], second["value"]) == ("close", "reset")
    older = client.get("journal", params={"kind": "command", "before": second["id"]}).json()
    assert [entry["value"] for entry in older] == ["notify"]


def test_frozen_control_is_unknown_in_the_stream_and_in_health_and_metrics(box):
    assert metrics(box).items() >= {"fumikiri_control_up": 1, "fumikiri_link_up": 1}.items()
    with box.client("viewer").stream("GET", "events") as response:
        stream = statuses(response)
        assert next(stream)["sections"]["west"] == "clear"
        os.kill(box.process.pid, signal.SIGSTOP)
        try:
            lost = next(status for status in stream if status["control"] != "ok")
            assert box.client().get(f"{box.url}/healthz").status_code == 503
            assert metrics(box)["fumikiri_control_up"] == 0
        finally:
            os.kill(box.process.pid, signal.SIGCONT)
        assert set(lost["sections"].values()) == {"unknown"}
        fitted = {
            part: seen for part, seen in lost["crossings"]["lane"].items() if seen is not None
        }
        assert fitted.pop("held") is False
        assert fitted == dict.fromkeys(
            ("road", "lights", "barriers", "chain", "pbr", "erpr"), "unknown"
        )
        assert next(status for status in stream if status["control"] == "ok")["machines"]
        box.client("admin").delete("tokens/viewer")
        assert all(status["time"] for status in stream)  # It ends with its token.


def test_a_lockout_and_its_answer_outlive_a_kill_and_a_late_repeat_drops_nothing(box):
    admin = box.client("admin")
    holder = admin.post("holders", json={"name": "A holder"}).json()["id"]
    plain = admin.post("terminals", json={"holder": holder, "url": "http://crossing.example"})
    assert (plain.status_code, "https://" in plain.text) == (409, True)
    link = box.client(admin.post("terminals", json={"holder": holder}).json()["link"].split("=")[1])
    key, other = secrets.token_urlsafe(32), secrets.token_urlsafe(32)
    enrolments = [link.post("terminal/enrolment", json={"key": k}) for k in (key, key, other)]
    assert [answer.status_code for answer in enrolments] == [200, 200, 409]
    phone, press = box.client(key), {"id": "the-first", "fix": ON_THE_CROSSING}
    far = {"id": "far-away", "fix": {"lat": 12.3456, "lon": 65.4321, "accuracy_m": 5}}
    assert outcome(phone, far) == ("refused", "outside-zone")
    assert outcome(phone, press) == ("completed", None)
    assert not box.erpr
    terminal = admin.get("terminals").json()[0]["id"]
    assert box.journalled("notification refused")[0].who == f"terminal:{terminal}"
    admin.post("crossings/lane/reset")
    box.in_service()
    box.journalled("reset", Kind.COMMAND)
    box.process.kill()
    box.process.wait()
    box.start()
    box.in_service()
    phone = box.client(key)
    assert outcome(phone, press) == ("completed", None)
    assert outcome(phone, press | {"id": "the-second"}) == ("refused", "locked-out")
    assert box.pbr
    assert not any(b"12.345" in path.read_bytes() for path in box.state.glob("*.db*"))
    flood = [phone.post("terminal/notifications", json={"id": f"flood-{n:03}"}) for n in range(60)]
    assert 429 in [answer.status_code for answer in flood]
