"""Alarms in the real control process, with no services."""

import asyncio
import sqlite3
import subprocess
import sys
from contextlib import closing

from gateway.control.box import Control
from gateway.control.journal.reader import Filter, read_journal
from gateway.control.journal.replay import replay
from gateway.control.socket.client import connect
from gateway.control.state import alarm_store, backup
from gateway.control.state.alarm_store import STORE, AlarmRecord, StoredAlarms
from gateway.control.state.document_store import DocumentWriter
from tests.support.box import in_service, quick_stage, serving_box, until


def states(control):
    return {one.key: one.state for one in control.status().annunciated}


async def blink_the_link(stage, control):
    stage.perform("cut/hut")
    await until(lambda: states(control) == {"hut/link-lost": "unacknowledged"})
    stage.perform("cut/hut")
    await until(lambda: states(control) == {"hut/link-lost": "returned"})


def test_an_unseen_alarm_outlives_its_cause_a_restart_and_the_restore_of_an_older_backup(tmp_path):
    folder = tmp_path / "state"

    async def main():
        async with quick_stage() as stage:
            async with Control(stage.site, folder) as control:
                await in_service(stage)
                assert states(control) == {}
                backup.back_up(folder, tmp_path / "older.zip")
                await blink_the_link(stage, control)
                assert control.status().alarms == []
            backup.restore(tmp_path / "older.zip", folder, replace=True)
            async with Control(stage.site, folder) as control, connect(folder) as client:
                await in_service(stage)
                assert states(control) == {"hut/link-lost": "returned"}
                assert (await client.order("hut/link-lost", "acknowledge", "test")).accepted
                assert states(control) == {}

    asyncio.run(main())


def test_a_failed_section_stands_over_a_restart_and_the_journal_replays(tmp_path):
    failed = {"section/island/section-failed": "unacknowledged"}

    async def main():
        async with quick_stage() as stage:
            async with Control(stage.site, tmp_path) as control:
                await in_service(stage)
                stage.world.occupied = lambda: {"island"}
                await until(lambda: states(control) == failed)
            async with Control(stage.site, tmp_path) as control:
                await until(lambda: control.status().links["hut"].fault is None)
                assert [one.key for one in control.status().alarms] == list(failed)
                stage.world.occupied = set
                await until(lambda: states(control) == dict.fromkeys(failed, "returned"))
        return stage.site

    result = replay(asyncio.run(main()), read_journal(tmp_path, Filter()))
    assert result.events
    assert result.differences == []


def test_a_damaged_store_is_said_and_kept(tmp_path):
    async def main():
        async with serving_box(tmp_path):
            pass
        (tmp_path / "alarms.db").write_bytes(b"no database" * 100)
        async with serving_box(tmp_path) as (_, control):
            assert states(control) == {"gateway/alarms-lost": "returned"}

    asyncio.run(main())
    assert list(tmp_path.glob("alarms.db.damaged-*"))


def test_a_disk_that_is_full_at_the_start_loses_no_alarm(tmp_path):
    stored = StoredAlarms([AlarmRecord("hut", "link-lost", "returned", "it is so", 1.0)], 2.0)
    STORE.write(tmp_path / STORE.file, stored)
    no_room = "import resource as r; r.setrlimit(r.RLIMIT_FSIZE, (0, 0))"
    script = f"""from {alarm_store.__name__} import STORE; import pathlib; {no_room}
print(STORE.restore(pathlib.Path({str(tmp_path)!r})))"""
    said = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert said.stdout.strip() == str((stored, None))


def test_a_store_that_is_damaged_in_service_is_made_afresh(tmp_path):
    async def main():
        async with serving_box(tmp_path) as (stage, _):
            with closing(sqlite3.connect(path)) as store:
                store.execute(f"DROP TABLE {STORE.table}")
            stage.perform("button/lane")
            await until(lambda: list(tmp_path.glob("alarms.db.damaged-*")) and path.exists())

    path = tmp_path / STORE.file
    asyncio.run(main())
    assert "lane/emergency" in {one.key for one in STORE.read(path).alarms}


def test_a_full_disk_is_an_alarm_and_stops_no_other(tmp_path, monkeypatch):
    def full(*_):
        raise sqlite3.OperationalError("database or disk is full")

    async def main():
        async with serving_box(tmp_path) as (stage, control):
            with monkeypatch.context() as patch:
                patch.setattr(DocumentWriter, "_write", full)
                stage.perform("button/lane")
                await until(lambda: states(control).keys() == {"lane/emergency", unsaved})
            await until(lambda: states(control)[unsaved] == "returned")

    unsaved = "gateway/alarms-unsaved"
    asyncio.run(main())
