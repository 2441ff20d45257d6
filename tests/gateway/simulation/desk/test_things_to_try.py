"""The things to try, against the real control code."""

import asyncio

import pytest

from gateway.control.box import Control
from gateway.control.journal.entries import Kind
from gateway.control.state.state_folder import JOURNAL
from gateway.simulation.actions import ActionRefusedError
from gateway.simulation.desk.things_to_try import TRY_AGAIN_S, ThingsToTry
from gateway.simulation.stage import staged
from specs.site_file import parse_site
from tests.support.box import entries, until
from tests.support.processes import scene
from tests.support.sites import junction

SHORT = (
    junction.TEXT.replace("d1, 400 m", "d1, 30 m")
    .replace("d2, 60 m", "d2, 15 m")
    .replace("d3, 60 m", "d3, 15 m")
    .replace("d4, 200 m", "d4, 30 m")
    .replace("  overlap: 60 m\n", "  overlap: 10 m\n")
)


async def journalled(folder):
    await until(lambda: (folder / JOURNAL).exists() and entries(folder, Kind.START))


@scene
async def test_a_train_is_signalled_by_the_straight_routes_and_faults_keep_away_from_it(tmp_path):
    async with staged(parse_site(SHORT), free_ports=True) as stage, Control(stage.site, tmp_path):
        things = ThingsToTry(stage, tmp_path)
        await journalled(tmp_path)
        assert things.try_out("train").train == "T01"
        with pytest.raises(ActionRefusedError, match="T01 is being signalled"):
            things.try_out("train")
        await until(lambda: stage.energised(stage.site.signals["D3"].proceed), "D3", 60)
        failed = things.try_out("track-circuit").part.removeprefix("section/")
        assert not failed.startswith("d")
        assert stage.action(f"fail/{failed}").active
        assert things.listed()[1].label == "Mend the track circuit"
        things.try_out("track-circuit")
        assert not stage.action(f"fail/{failed}").active
        things.close()
    given = {(entry.subject, entry.who) for entry in entries(tmp_path, Kind.COMMAND)}
    assert given == {(f"route/{name}", "simulation:signaller") for name in ("D1-D3", "D3-East")}


@scene
async def test_no_route_is_asked_of_a_gateway_that_is_restarted_on_another_site(tmp_path):
    locked = SHORT.replace("restart_release: 1 s", "restart_release: 100 s")
    async with staged(parse_site(locked), free_ports=True) as stage:
        things = ThingsToTry(stage, tmp_path)
        async with Control(stage.site, tmp_path):
            await journalled(tmp_path)
            things.try_out("train")
            await until(lambda: entries(tmp_path, Kind.COMMAND))
        asked = entries(tmp_path, Kind.COMMAND)
        async with Control(stage.site.model_copy(update={"name": "Another"}), tmp_path):
            await asyncio.sleep(TRY_AGAIN_S + 1)
        things.close()
    assert entries(tmp_path, Kind.COMMAND) == asked
