"""The things to try, against the real control code."""

import pytest

from gateway.control.box import Control
from gateway.control.journal.entries import Kind
from gateway.simulation.actions import ActionRefusedError
from gateway.simulation.desk.things_to_try import ThingsToTry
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


@scene
async def test_a_train_is_signalled_by_the_straight_routes_and_faults_keep_away_from_it(tmp_path):
    async with staged(parse_site(SHORT), free_ports=True) as stage, Control(stage.site, tmp_path):
        things = ThingsToTry(stage, tmp_path)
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
