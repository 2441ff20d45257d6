import asyncio
import threading

import httpx

from gateway.app import build_app
from tests.support.box import until
from tests.support.processes import scene
from tests.support.sites.crossings import site


@scene
async def test_other_requests_are_answered_while_the_document_is_worked_out(tmp_path):
    app = build_app(site("plain"), tmp_path, behind_proxy=False, stopping=lambda: False)
    begun, answered = threading.Event(), threading.Event()

    def slowly():
        begun.set()
        return {"overtaken": answered.wait(10)}

    app.openapi = slowly
    async with httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://box") as ask:
        document = asyncio.create_task(ask.get("/openapi.json"))
        await until(begun.is_set)
        assert (await ask.get("/healthz")).json()["status"] == "unreachable"
        answered.set()
        assert (await document).json() == {"overtaken": True}
