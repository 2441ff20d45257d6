import asyncio
import subprocess

import pytest

from gateway.simulation import remote
from tests.support.box import QUICK
from tests.support.processes import FUMIKIRI, free_port, running


def read_until(process, text):
    assert any(text in line for line in process.stdout), f"it ended before '{text}'"


def test_simulate_and_run_work_together_and_take_actions_by_keyboard_and_socket(tmp_path):
    site, state = tmp_path / "site.yaml", tmp_path / "state"
    site.write_text(QUICK.replace("5020", str(free_port())))
    simulate = [*FUMIKIRI, "simulate", site, "--gap", "0.2", "--state", state]
    with (
        running(simulate, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as world,
        running(
            [*FUMIKIRI, "run", site, "--state", state, "--listen", "none"],
            stderr=subprocess.DEVNULL,
        ),
    ):
        for sight in ("lights off", "lights FLASHING", "island occupied", "lights off"):
            read_until(world, sight)
        print("button/lane", file=world.stdin, flush=True)
        read_until(world, "obstruction signal LIT")
        actions = asyncio.run(remote.perform(state, "jam/lane"))
        assert [action.id for action in actions if action.active] == ["jam/lane"]
        with pytest.raises(remote.ActionRefusedError, match="did you mean 'jam/lane'"):
            asyncio.run(remote.perform(state, "jam/line"))
    assert world.returncode == 0
    assert not asyncio.run(remote.running(state))
