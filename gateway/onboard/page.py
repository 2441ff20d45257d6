"""Serves the driver's page from the unit. It takes no command, and gives no position."""

import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict

import uvicorn
from fastapi import FastAPI, Response

from gateway.base.http.limits import Fence
from gateway.base.shell.render import render
from gateway.base.shell.scripts import SHELL_SCRIPTS, scripts_in
from gateway.onboard.loudness import LOUDEST_DB
from gateway.onboard.output import faults_of
from gateway.onboard.unit import Unit
from gateway.services.road.pages import PHONE, TEMPLATES


async def serve_page(unit: Unit, listener: socket.socket) -> None:
    app = FastAPI(openapi_url=None)
    app.add_middleware(Fence)

    @app.get("/")
    async def page() -> Response:
        return render(TEMPLATES / "driver.html", source="unit", demo=None)

    @app.get("/alert")
    async def alert() -> dict[str, object]:
        unit.step(now_s := time.monotonic())
        notice, nearest = unit.notice(now_s), unit.counted[0] if unit.counted else None
        return {
            "level": unit.level,
            "crossing": nearest
            and f"{nearest.crossing.name} {round(nearest.distance_m, -1):.0f} m",
            "notice": notice and asdict(notice),
            "faults": faults_of(unit, now_s),
            "key": unit.soundings,
            "sound_s": unit.sound_left_s(now_s),
            "volume": 10 ** ((unit.sound_db - LOUDEST_DB) / 20),
        }

    app.mount("/static", scripts_in(SHELL_SCRIPTS))
    app.mount("/driver", scripts_in(PHONE))
    config = uvicorn.Config(
        app, log_config=None, access_log=False, lifespan="off", timeout_graceful_shutdown=1
    )
    server = _Server(config)
    try:
        await server.serve([listener])
    finally:
        # A request that came as the loop ended could leave a thread that keeps the process alive.
        if server.started:
            await server.shutdown([listener])


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """They are the unit's, which has lamps to put out."""
        yield
