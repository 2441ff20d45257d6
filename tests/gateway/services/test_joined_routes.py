"""A joined route, through a real gateway."""

import pytest

from tests.support.processes import wait_for
from tests.support.services.served import served
from tests.support.sites import junction


@pytest.mark.slow
def test_a_joined_route_sets_and_cancels_its_parts_and_says_where_it_is_refused(tmp_path):
    with served(tmp_path, junction.TEXT) as box:
        client = box.client("operator")

        def interlocking():
            return client.get("/status").json().get("interlocking") or {}

        listed = client.get("/routes").json()[-1]
        assert (listed["entry"], listed["exit"], listed["joins"]) == (
            "D1",
            "East",
            ["D1-D3", "D3-East"],
        )
        wait_for(lambda: client.post("/routes/through/set").is_success, "the start to be over", 60)
        wait_for(lambda: interlocking()["signals"]["D1"] == "green", "both signals to clear")
        assert client.post("/routes/through/cancel").is_success
        wait_for(lambda: not interlocking()["routes"], "both routes to be free")
        assert client.post("/sections/d3/block").is_success
        refused = client.post("/routes/through/set")
        assert refused.status_code == 409
        assert "D1-D3: " in refused.text
        assert "these stay set: D3-East" in refused.text
