"""What a gateway wrote in format 1, which every later release must open whole. Never edit `1/`."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from gateway.control.state.state_folder import SCHEMA_VERSIONS
from specs.site_file import load_site
from tests.support.processes import fumikiri, wait_for
from tests.support.services.broker import mosquitto
from tests.support.services.served import PASSWORD, served

KEPT = Path(__file__).with_name("1")
TERMINAL_KEY = "an-invented-key-of-a-terminal-in-format-one"
ENTRIES = 318


@pytest.fixture
def state(tmp_path):
    return shutil.copytree(KEPT / "state", tmp_path / "state")


def test_the_site_file_opens_and_its_journal_reads_and_replays(state):
    site = load_site(KEPT / "site.yaml")
    assert (len(site.sections), len(site.stations), site.mqtt.name) == (25, 4, "valley")
    assert len(fumikiri("journal", "--state", state).stdout.splitlines()) == ENTRIES
    replayed = fumikiri("replay", KEPT / "site.yaml", "--state", state)
    assert replayed.returncode == 0, replayed.stdout + replayed.stderr


def test_a_gateway_carries_on_from_the_state_folder(tmp_path, state):
    text = (KEPT / "site.yaml").read_text().partition("mqtt: ")[0]
    with mosquitto(tmp_path) as broker:
        events = broker.listen("fumikiri/valley/events")
        with served(tmp_path, text + broker.keys("valley")) as box:
            desk = box.client(headers={"X-Requested-With": "test"})
            desk.post("session", json={"name": "admin", "password": PASSWORD}).raise_for_status()
            get = lambda path: desk.get(path).raise_for_status().json()  # noqa: E731
            assert len(get("accounts")) == len(get("tokens")) == 6

            status = get("status")
            alarms = {f"{alarm['subject']}/{alarm['name']}" for alarm in status["alarms"]}
            assert alarms >= {"orchard-road/emergency", "mill-lane/override"}
            assert "gateway/store-damaged" not in alarms
            assert status["machines"]["block/section/moor"] == "blocked"

            terminals = {one["id"]: one for one in get("terminals")}
            assert terminals["t-hsr4gr"]["standing"] == "revoked"
            assert terminals["t-bx766x"]["locked_out"]
            assert terminals["t-bx766x"]["expires"] == "2027-12-21T02:57:01Z"
            assert [holder["name"] for holder in get("holders")] == ["A holder"] * 2
            press = {
                "id": "pressed-once",
                "fix": {"lat": 36.4012, "lon": 138.2503, "accuracy_m": 5},
            }
            again = box.client(TERMINAL_KEY).post("terminal/notifications", json=press)
            assert again.json()["outcome"] == "completed"

            assert [version["edits"] for version in get("plan/history")] == [
                ["Delay E01 by 2 min from Birch"],
                ["Import 2026-03-02: 3 trains, 12 calls"],
            ]
            assert "09:04:30" in desk.get("plan/export/plan.csv").text
            assert get("plan/drafts/token:dispatcher")["edits"] == ["Delay E45 by 1 min from Birch"]
            assert not get("plan/board")["automatic"]
            desk.post("describer/messages", json=[{"type": "heartbeat", "area": "XY"}])
            assert get("describer")["berths"] == {"XY/0103": "1A23"}
            assert [(one["name"], one["from_m"]) for one in get("parties")] == [("Moor gang", 1575)]
            assert [one["speed_kmh"] for one in get("road/episodes")] == [72]
            assert json.loads(wait_for(lambda: events)[0])["id"] > ENTRIES - 10
    assert not list(state.glob("*.damaged-*"))


def test_the_crossing_database_opens(tmp_path):
    db = shutil.copy(KEPT / "crossings.db", tmp_path)
    assert fumikiri("crossings", "export", tmp_path / "all.json", "--db", db).returncode == 0
    found = [
        one["properties"] for one in json.loads((tmp_path / "all.json").read_text())["features"]
    ]
    assert [(one["name"], one["roads"], len(one.get("approaches", ()))) for one in found] == [
        ("Orchard Road", "0", 0),
        ("水車小屋", "350-10;90 one-way", 0),
        ("Quarry Way", "0", 2),
    ]


@pytest.mark.parametrize("store", SCHEMA_VERSIONS)
def test_one_newer_store_leaves_the_whole_folder_untouched(state, store):
    with closing(sqlite3.connect(state / store)) as newer:
        newer.execute(f"PRAGMA user_version = {SCHEMA_VERSIONS[store] + 1}")
    before = {path: path.read_bytes() for path in state.glob("*.db")}
    (site := state.with_name("site.yaml")).write_text("format: 1\nname: No panels\n")
    refused = fumikiri("run", site, "--state", state, "--listen", "none")
    assert refused.returncode == 2
    assert f"{store}: was written by a newer release" in refused.stderr
    assert {path: path.read_bytes() for path in state.glob("*.db")} == before
    assert not any(path.stat().st_size for path in state.glob("*-wal"))
