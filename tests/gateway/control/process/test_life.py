"""`fumikiri run` as a real process, against simulated devices."""

import asyncio
import json
import signal
import subprocess

import pytest

from gateway.control.journal.entries import Kind
from tests.support.box import (
    HOLD_UP,
    PBR,
    SILENCE,
    entries,
    gateway_process,
    in_service,
    quick_stage,
    until,
)
from tests.support.processes import fumikiri, scene


async def command(*arguments):
    return await asyncio.to_thread(fumikiri, *arguments)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
@scene
async def test_a_signal_writes_every_output_off_before_exit(tmp_path, number):
    async with quick_stage() as stage:
        with gateway_process(stage, tmp_path, stderr=subprocess.DEVNULL) as process:
            await in_service(stage)
            process.send_signal(number)
            await until(lambda: process.poll() is not None)
        assert process.returncode == 0
        assert not any(stage.panels["hut"].coil(c.number) for c in (SILENCE, HOLD_UP, PBR))


def test_an_emergency_outlives_kill_9_until_a_reset_and_the_journal_replays(tmp_path):
    state = tmp_path / "state"

    def moves():
        return [e.value for e in entries(state, Kind.TRANSITION) if e.subject == "relay-chain/lane"]

    async def run():
        async with quick_stage() as stage:
            with gateway_process(stage, tmp_path, stderr=subprocess.DEVNULL) as process:
                await in_service(stage)
                second = await command("run", tmp_path / "site.yaml", "--state", state)
                assert second.returncode == 2
                assert "another gateway is already running" in second.stderr
                stage.perform("button/lane")
                await until(lambda: "dropping -> signalling" in moves())
                process.kill()
            await until(lambda: not stage.world.crossings["lane"].button.pressed)
            with gateway_process(stage, tmp_path, stderr=subprocess.DEVNULL) as process:
                await until(lambda: moves().count("dropping -> signalling") == 2)
                await until(lambda: stage.energised(SILENCE))
                status = await command("status", "--state", state, "--json")
                assert status.returncode == 1
                assert [a["name"] for a in json.loads(status.stdout)["alarms"]] == ["emergency"]
                assert not stage.energised(PBR)
                assert (await command("reset", "lane", "--state", state)).returncode == 0
                await until(lambda: stage.energised(PBR))
                process.terminate()
                await until(lambda: process.poll() is not None)

    asyncio.run(run())
    replayed = fumikiri("replay", tmp_path / "site.yaml", "--state", state, "--json")
    assert replayed.returncode == 0
    assert json.loads(replayed.stdout)["differences"] == []
