import asyncio
import zipfile

import pytest

from gateway.control.journal.entries import Kind
from gateway.control.state import backup, database, latch_store, state_folder
from specs.errors import InputError
from tests.support.box import entries, serving_box, until
from tests.support.processes import fumikiri

EMERGENCY, HELD = {"relay-chain/lane": "dropping"}, {"override/lane": "held"}


def folder_with(path, latches):
    with state_folder.held(path):
        latch_store.write_latches(path / "latches.db", latches)
        state_folder.mark_used(path)
    return path


def test_a_live_folder_is_backed_up_and_restored_with_its_emergency_and_journal(tmp_path):
    live, copy, file = tmp_path / "live", tmp_path / "copy", tmp_path / "b.zip"

    async def run():
        async with serving_box(live) as (stage, control):
            stage.perform("button/lane")
            await until(lambda: control.status().states["relay-chain/lane"] == "signalling")
            await until(lambda: entries(live, Kind.ALARM))
            made = await asyncio.to_thread(fumikiri, "backup", file, "--state", live)
            assert made.returncode == 0
            with pytest.raises(InputError, match="another gateway is already running"):
                backup.restore(file, live, replace=True)

    asyncio.run(run())
    assert file.stat().st_mode & 0o077 == 0
    assert fumikiri("restore", file, "--state", copy).returncode == 0
    assert latch_store.read_latches(copy / "latches.db").items() >= EMERGENCY.items()
    assert entries(copy, Kind.ALARM)[0].subject == "lane/emergency"


def test_restoring_over_a_folder_needs_leave_keeps_its_latches_and_loses_nothing(tmp_path):
    backup.back_up(folder_with(tmp_path / "old", HELD), tmp_path / "b.zip")
    folder = folder_with(tmp_path / "now", EMERGENCY)
    with pytest.raises(InputError, match="add --replace"):
        backup.restore(tmp_path / "b.zip", folder, replace=False)
    _, aside = backup.restore(tmp_path / "b.zip", folder, replace=True)
    assert latch_store.read_latches(folder / "latches.db") == EMERGENCY | HELD
    assert latch_store.read_latches(aside / "latches.db") == EMERGENCY


def cut_short(file):
    file.write_bytes(file.read_bytes()[:-40])


def with_a_path(file):
    with zipfile.ZipFile(file, "a") as archive:
        archive.writestr("../outside.db", "x")


def from_a_newer_release(file):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(backup.MANIFEST, '{"format": 2}')


@pytest.mark.parametrize(
    ("spoil", "message"),
    [(cut_short, "is damaged"), (with_a_path, "does not belong"), (from_a_newer_release, "newer")],
)
def test_a_bad_backup_leaves_the_folder_untouched(tmp_path, spoil, message):
    folder = folder_with(tmp_path / "state", EMERGENCY)
    backup.back_up(folder, tmp_path / "b.zip")
    spoil(tmp_path / "b.zip")
    with pytest.raises(InputError, match=message):
        backup.restore(tmp_path / "b.zip", folder, replace=True)
    assert not any(path.is_dir() for path in folder.iterdir())
    assert latch_store.read_latches(folder / "latches.db") == EMERGENCY


def test_a_folder_on_which_no_gateway_has_run_yet_is_backed_up_but_any_other_is_not(tmp_path):
    (folder := tmp_path / "state").mkdir()
    (folder / "notes.txt").touch()
    with pytest.raises(InputError, match="is no state folder"):
        backup.back_up(folder, tmp_path / "b.zip")
    database.create(folder / "plans.db", 2, lambda store: store.execute("CREATE TABLE t (c)"))
    assert "plans.db" in backup.back_up(folder, tmp_path / "b.zip")


def backup_before_any_run(tmp_path):
    (folder := tmp_path / "prepared").mkdir()
    database.create(folder / "plans.db", 2, lambda store: store.execute("CREATE TABLE t (c)"))
    backup.back_up(folder, tmp_path / "b.zip")
    return tmp_path / "b.zip"


def test_a_backup_from_before_any_run_makes_a_folder_that_starts_as_a_new_one(tmp_path):
    backup.restore(backup_before_any_run(tmp_path), tmp_path / "box", replace=False)
    assert (tmp_path / "box/plans.db").exists()
    assert not state_folder.was_used(tmp_path / "box")


def test_a_backup_from_before_any_run_undoes_no_latch(tmp_path):
    folder = folder_with(tmp_path / "box", latches := EMERGENCY | {"presence/siding": "lost"})
    backup.restore(backup_before_any_run(tmp_path), folder, replace=True)
    assert latch_store.read_latches(folder / "latches.db") == latches


@pytest.mark.parametrize("lost_in", ["backup", "folder"])
def test_a_lost_latch_store_still_counts_as_damage_after_a_restore(tmp_path, lost_in):
    (folder_with(lost := tmp_path / "lost", EMERGENCY) / "latches.db").unlink()
    if lost_in == "backup":
        backup.back_up(lost, file := tmp_path / "b.zip")
        folder = tmp_path / "box"
    else:
        file, folder = backup_before_any_run(tmp_path), lost
    backup.restore(file, folder, replace=True)
    assert state_folder.was_used(folder)
    assert not (folder / "latches.db").exists()
