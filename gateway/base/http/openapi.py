"""Serves the OpenAPI document, which takes about a second to work out."""

import asyncio

from fastapi import FastAPI, Request, Response
from fastapi.responses import JSONResponse


def serve_openapi(app: FastAPI) -> None:
    """FastAPI's own handler works on the event loop, where it would hold up a notification."""
    one_at_a_time = asyncio.Lock()

    async def document(_: Request) -> Response:
        async with one_at_a_time:
            return JSONResponse(await asyncio.to_thread(app.openapi))

    app.add_route("/openapi.json", document, include_in_schema=False)
