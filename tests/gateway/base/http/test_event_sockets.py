from contextlib import closing

import pytest

from gateway.base.http.feed import MOST_STREAMS
from tests.support.processes import wait_for
from tests.support.services.event_socket import EventSocket
from tests.support.services.served import served

pytestmark = pytest.mark.xdist_group("event sockets")


@pytest.fixture(scope="module")
def box(tmp_path_factory):
    with served(tmp_path_factory.mktemp("sockets")) as box:
        box.in_service()
        yield box


def opened(box, path="events", role="viewer", **headers):
    token = {"Authorization": f"Bearer {box.tokens[role]}"} if role else {}
    return closing(EventSocket(box.address, path, **token, **headers))


@pytest.mark.parametrize(
    ("asked", "ending"),
    [
        ({"role": None}, 4401),
        ({"role": "vehicle"}, 4403),
        ({"path": "absent/events"}, 4404),
        ({"path": "status"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
        ({"Origin": "http://["}, 403),
    ],
)
def test_a_socket_is_refused_as_its_stream_would_be_and_to_other_sites(box, asked, ending):
    with opened(box, **asked) as page:
        assert page.take() == ending


def test_a_slow_page_is_sent_the_latest_and_no_queue(box):
    client = box.client("operator")
    with opened(box, Origin=box.url) as page:
        assert page.data()["crossings"]["lane"]["held"] is False
        client.post("crossings/lane/close")
        wait_for(lambda: client.get("status").json()["crossings"]["lane"]["held"])
        page.answer()
        assert page.data()["crossings"]["lane"]["held"] is True


def test_pages_that_have_gone_give_up_their_places(box):
    for _ in range(MOST_STREAMS + 5):
        with opened(box) as page:
            assert page.data()["control"] != "unreachable"
