"""The desk over HTTP: who may work it, and what it refuses."""

import asyncio

import pytest

from gateway.simulation import remote
from gateway.simulation.desk.messages import DeskView, Request
from tests.support.services.served import served

ASKED = [
    ("GET", "catalogue", None),
    ("GET", "desk", None),
    ("GET", "scenario", None),
    ("POST", "trains", {"place": "end/1a"}),
    ("POST", "trains/1", {"verb": "stop"}),
    ("POST", "faults/fail/west", {"on": True}),
    ("POST", "things-to-try/train", None),
]


def test_the_desk_refuses_bad_orders_and_all_orders_once_the_devices_are_not_simulated(tmp_path):
    with served(tmp_path) as box:
        operator = box.client("operator")

        def refusal(path, **body):
            answer = operator.post(f"simulation/{path}", json=body)
            return answer.status_code, answer.json()["detail"]

        assert refusal("trains/999", verb="go") == (409, "that train is not on the line")
        assert "`speed` needs `speed_kmh`" in refusal("trains/1", verb="speed")[1]
        assert refusal("trains", place="end/1a", number="a/b")[0] == 422
        assert "did you mean 'fail/west'" in refusal("faults/fail/wes", on=True)[1]
        assert "no thing to try named 'x'" in refusal("things-to-try/x")[1]

        actions = operator.post("simulation/actions/fail/west").json()
        assert [action["id"] for action in actions if action["active"]] == ["fail/west"]
        view = operator.post("simulation/faults/fail/west", json={"on": True}).json()
        assert [fault["part"] for fault in view["in_force"]] == ["section/west"]
        (noted,) = box.journalled("fail/west on")
        assert noted.detail == "Track circuit west is stuck at occupied."

        another = Request(links={"hut": "modbus-tcp://127.0.0.1:1"}, try_out="train")
        with pytest.raises(remote.ActionRefusedError, match="does not stand behind"):
            asyncio.run(remote.ask_the_desk(box.state, another, DeskView))

        (box.state / remote.SOCKET).unlink()
        for method, path, body in ASKED:
            answer = operator.request(method, f"simulation/{path}", json=body)
            assert (answer.status_code, answer.json()["detail"]) == (
                409,
                "the simulation is not running",
            )
        assert "instructor" not in operator.get(f"{box.url}/console").text
