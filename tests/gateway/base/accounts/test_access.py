"""Who may do what, against a running gateway."""

import json
import re
import secrets

import httpx
import pytest

from gateway.control.journal.entries import Kind
from tests.support.box import entries
from tests.support.processes import wait_for
from tests.support.services.served import PASSWORD, served

# In one worker, which then needs to make their fixture only once.
pytestmark = pytest.mark.xdist_group("access")

LADDER = ["viewer", "worker", "operator", "dispatcher", "admin"]
PUBLIC = {"GET /healthz", "GET /metrics", "POST /api/v1/session"}
# The first that matches gives the credential that a route must demand.
NEEDS = [
    (r"POST /api/v1/terminal/enrolment", "link"),
    (r"POST /api/v1/terminal/", "terminal"),
    (r"\w+ /api/v1/(accounts|tokens|holders|terminals)", "admin"),
    (r"POST /api/v1/plan/locks/.*/(break|take-over)", "admin"),
    (r"POST /api/v1/alarms/.*(out-of|to)-service", "admin"),
    (r"\w+ /api/v1/plan/(locks|draft(/|$))", "dispatcher"),
    (r"POST /api/v1/(describer|plan/trip-updates|route-setting)", "operator"),
    (r"\w+ /api/v1/party(/|$)", "party"),
    (r"POST /api/v1/(parties|line/survey)", "worker"),
    (r"DELETE /api/v1/(parties|line/trains)/", "operator"),
    (r"POST /api/v1/road/reports", "vehicle"),
    (r"GET |\w+ /api/v1/session", "viewer"),
    (r"POST /api/v1/(crossings|alarms|simulation|boxes)/", "operator"),
    (r"POST /api/v1/(routes|points|signals|sections|stations|commands)/", "operator"),
]
BY_PAGE = {"X-Requested-With": "test"}


@pytest.fixture(scope="module")
def box(tmp_path_factory):
    with served(tmp_path_factory.mktemp("access")) as box:
        box.in_service()
        yield box


def routes(box):
    document = box.client().get(f"{box.url}/openapi.json").json()
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            if (name := f"{method.upper()} {path}") not in PUBLIC:
                need = next(need for pattern, need in NEEDS if re.match(pattern, name))
                yield method, box.url + re.sub(r"\{\w+\}", "lane", path), need, operation


def session(box, name, password=PASSWORD):
    client = box.client()
    assert client.post("session", json={"name": name, "password": password}).status_code == 204
    return client


def test_every_route_refuses_no_credential_and_each_wrong_one(box):
    box.issue(key=(key := secrets.token_urlsafe(32)))
    strangers = [box.client(), box.client("wrong"), box.client(cookies={"fumikiri_session": "x"})]
    holders = [
        (role, client) for role in LADDER for client in (box.client(role), session(box, role))
    ]
    holders += [("vehicle", box.client("vehicle"))]
    holders += [("terminal", phone := box.client(key)), ("link", box.client(box.issue()[1]))]
    wait_for(lambda: phone.post("terminal/position", json={}).status_code == 200)
    before, walked = entries(box.state, Kind.COMMAND), 0
    for method, url, need, operation in routes(box):
        assert need in json.dumps(operation["security"])
        allowed = LADDER[LADDER.index(need) :] if need in LADDER else [need]
        allowed += LADDER[LADDER.index("operator") :] if need == "vehicle" else []
        wrong = [(held, client) for held, client in holders if held not in allowed]
        for held, client in [*((None, one) for one in strangers), *wrong]:
            body = {"key": secrets.token_urlsafe(32)} if need == "link" else {}
            answer = client.request(method, url, json=body, headers=BY_PAGE)
            expected = 403 if {held, need} <= {*LADDER, "vehicle"} else 401
            assert answer.status_code == expected, (method, url, held)
        walked += 1
    assert walked >= 35
    assert entries(box.state, Kind.COMMAND) == before


@pytest.mark.parametrize(
    "body",
    [
        b"{",
        b"[" * 60_000,
        b'{"name": "\\ud800", "\\ud800": 1}',
        b'{"fix": {"lat": NaN}}',
        b"\xff\xfe",
    ],
    ids=["cut", "deep", "surrogate", "nan", "binary"],
)
def test_no_route_fails_on_a_bad_body(box, body):
    box.issue(key=(key := secrets.token_urlsafe(32)))
    clients = {"terminal": box.client(key), "link": box.client(box.issue()[1])}
    admin, kind = box.client("admin"), {"Content-Type": "application/json"}
    wait_for(lambda: clients["terminal"].post("terminal/position", json={}).status_code == 200)
    for method, url, need, operation in routes(box):
        if "application/json" in operation.get("requestBody", {}).get("content", ()):
            answer = clients.get(need, admin).request(method, url, content=body, headers=kind)
            assert answer.status_code in (400, 422, 401 * (need == "party")), (url, answer.text)
            assert isinstance(answer.json()["detail"], str)


def test_a_large_body_is_refused_whether_or_not_it_says_its_length(box):
    for content in (b" " * 70_000, iter([b" " * 10_000] * 7)):
        assert box.client().post("session", content=content).status_code == 413


def test_a_cookie_makes_no_change_for_another_site(box):
    client = box.client()
    given = {"name": "operator", "password": PASSWORD}
    foreign = {"Sec-Fetch-Site": "cross-site"}
    assert client.post("session", json=given, headers=foreign).status_code == 403
    as_a_form = {"content": json.dumps(given), "headers": {"Content-Type": "text/plain"}}
    assert client.post("session", **as_a_form).status_code == 422
    cookie = client.post("session", json=given).headers["Set-Cookie"].lower()
    assert {"httponly", "samesite=lax"} <= set(cookie.split("; "))
    for headers, status in (({}, 403), (BY_PAGE | foreign, 403), (BY_PAGE, 200)):
        assert client.post("crossings/lane/reset", headers=headers).status_code == status
    assert "frame-ancestors 'none'" in client.get("status").headers["Content-Security-Policy"]


def test_a_session_ends_with_signing_out_and_with_a_new_password(box):
    admin = box.client("admin")
    admin.post("accounts", json={"name": "Relief", "role": "admin", "password": PASSWORD})
    one, two, three = (session(box, "relief") for _ in range(3))
    stolen = box.client(cookies=dict(one.cookies))
    assert one.delete("session", headers=BY_PAGE).status_code == 204
    assert stolen.get("status").status_code == 401
    assert two.delete("accounts/RELIEF", headers=BY_PAGE).status_code == 409
    change = {"current": PASSWORD, "password": "another long one"}
    assert two.put("session/password", json=change, headers=BY_PAGE).status_code == 204
    assert [client.get("status").status_code for client in (two, three)] == [200, 401]
    assert box.journalled("password changed")[0].who == "user:Relief"
    assert ("account/Relief", "token:admin") in [
        (e.subject, e.who) for e in box.journalled("added")
    ]
    stored = b"".join(path.read_bytes() for path in box.state.glob("*.db*"))
    for secret in (PASSWORD, change["password"], *two.cookies.values(), *box.tokens.values()):
        assert secret.encode() not in stored


@pytest.mark.slow
def test_guessing_is_stopped_but_keeps_nobody_else_out(tmp_path):
    with served(tmp_path) as box:
        guesser = box.client()
        tries = [{"name": "admin", "password": f"guess {n}"} for n in range(11)]
        answers = [guesser.post("session", json=given) for given in tries]
        assert [answer.status_code for answer in answers] == [401] * 10 + [429]
        assert int(answers[-1].headers["Retry-After"]) > 0
        right = {"name": "admin", "password": PASSWORD}
        assert guesser.post("session", json=right).status_code == 429
        elsewhere = box.client(transport=httpx.HTTPTransport(local_address="127.0.0.2"))
        assert elsewhere.post("session", json=right).status_code == 204
        assert box.journalled("wrong password")[0].detail == "from 127.0.0.1"
