"""Puts the web application together."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import metadata
from pathlib import Path

from fastapi import FastAPI, Response

from gateway.web.control_link import ControlLink
from gateway.web.health import Health, health_of
from specs.site import Site


def build_app(site: Site, folder: Path) -> FastAPI:
    link = ControlLink(folder)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        linking = asyncio.create_task(link.run())
        await link.tried.wait()
        yield
        linking.cancel()

    # The stock documentation pages load scripts from a CDN.
    app = FastAPI(
        title="Fumikiri",
        version=metadata.version("fumikiri"),
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
    )

    @app.get("/healthz", responses={503: {"model": Health}})
    async def healthz(response: Response) -> Health:
        """200 while the control cycle is running, and 503 otherwise."""
        health = health_of(link.status)
        response.status_code = 200 if health.status == "ok" else 503
        return health

    return app
