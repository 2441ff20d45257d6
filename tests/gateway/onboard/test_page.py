import asyncio
import socket

import pytest

from gateway.base.background import in_background
from gateway.onboard.database import opened
from gateway.onboard.lookout import Lookout
from gateway.onboard.page import serve_page
from gateway.onboard.unit import Unit
from tests.support.processes import scene


@scene
async def test_a_page_that_has_been_stopped_takes_no_more_requests(tmp_path):
    with opened(tmp_path / "db", write=True) as db, socket.create_server(("127.0.0.1", 0)) as port:
        address = port.getsockname()
        async with in_background(serve_page(Unit(Lookout(db)), port)):
            reader, writer = await asyncio.open_connection(*address)
            writer.write(b"GET /alert HTTP/1.1\r\nHost: unit\r\n\r\n")
            assert b" 200 " in await reader.readline()
        with pytest.raises(ConnectionRefusedError):
            await asyncio.open_connection(*address)
        async with asyncio.timeout(3):  # An idle connection would be closed anyway after 5 s.
            await reader.read()
        writer.close()
