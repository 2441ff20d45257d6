import asyncio
import socket

from gateway.services.mqtt.client import MendedClient
from tests.support.processes import scene


@scene
async def test_a_socket_that_closes_just_after_a_publish_is_not_watched():
    faults = []
    asyncio.get_running_loop().set_exception_handler(lambda _, fault: faults.append(fault))
    paho = MendedClient("127.0.0.1")._client
    with socket.socket() as sock:
        paho.on_socket_register_write(paho, None, sock)
    await asyncio.sleep(0)
    assert faults == []
