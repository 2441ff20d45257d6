import asyncio
import logging
import os
import signal
import socket
import subprocess

import pytest

from gateway.control.journal.entries import Entry, Kind
from gateway.control.process import systemd
from tests.support.box import gateway_process, in_service, quick_stage, until


@pytest.fixture
def listener(tmp_path):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
        channel.bind(str(tmp_path / "n"))
        channel.setblocking(False)
        yield channel


def test_the_gateway_says_that_it_is_ready_feeds_the_watchdog_and_says_that_it_stops(
    tmp_path, listener
):
    heard = []
    environment = os.environ | {"NOTIFY_SOCKET": listener.getsockname(), "WATCHDOG_USEC": "200000"}

    async def run():
        asyncio.get_running_loop().add_reader(
            listener, lambda: heard.extend(listener.recv(4096).decode().splitlines())
        )
        async with quick_stage() as stage:
            with gateway_process(
                stage, tmp_path, env=environment, stderr=subprocess.DEVNULL
            ) as box:
                await in_service(stage)
                await until(lambda: "READY=1" in heard and heard.count("WATCHDOG=1") > 3)
                box.send_signal(signal.SIGTERM)
                await until(lambda: "STOPPING=1" in heard)

    asyncio.run(run())
    assert heard.count("READY=1") == 1


def test_only_a_step_feeds_the_watchdog_and_a_trip_turns_it_off(listener, monkeypatch):
    monkeypatch.setenv("NOTIFY_SOCKET", listener.getsockname())
    monkeypatch.setenv("WATCHDOG_USEC", "4000000")
    with systemd.notifier() as notifier:
        assert "NOTIFY_SOCKET" not in os.environ
        for real_s in (100, 100.5, 101):
            notifier.stepped(real_s)
        notifier.tripped("a fault")
    heard = [listener.recv(4096).splitlines()[0] for _ in range(3)]
    assert heard == [b"WATCHDOG=1", b"WATCHDOG=1", b"WATCHDOG_USEC=0"]


def test_a_log_entry_has_fields_that_a_users_text_cannot_forge(listener):
    entry = Entry(Kind.COMMAND, "lane", "reset", who="a\nPRIORITY=0")
    record = logging.makeLogRecord({"msg": "hello", "levelno": logging.WARNING, "entry": entry})
    systemd.SystemJournal(listener.getsockname()).emit(record)
    message = listener.recv(4096)
    assert message.startswith(b"MESSAGE\n\5\0\0\0\0\0\0\0hello\nPRIORITY\n\1\0\0\0\0\0\0\x004\n")
    assert message.endswith(b"FUMIKIRI_WHO\n\x0c\0\0\0\0\0\0\0a\nPRIORITY=0\n")
