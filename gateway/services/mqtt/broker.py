"""One connection to the broker, which mends itself, and the parts that share it."""

import asyncio
import logging
import socket
import ssl
from collections.abc import Callable, Coroutine, Sequence
from contextlib import suppress
from typing import Protocol

from aiomqtt import Client, MqttError, Will

from gateway.base.background import together
from gateway.services.mqtt.client import MendedClient
from gateway.services.mqtt.signing import read_password
from specs.site.mqtt import Mqtt

FIRST_RETRY_S, SLOWEST_RETRY_S = 0.2, 5.0
KEEPALIVE_S = 5
MOST_WAITING = 30_000

Handler = Callable[[str, bytes, bool], object]
"""Is given the topic, the payload, and whether the broker had retained it from earlier."""

log = logging.getLogger(__name__)
# The library warns of every message that awaits its acknowledgement beyond the tenth.
logging.getLogger("mqtt").setLevel(logging.ERROR)


class Part(Protocol):
    def subscriptions(self) -> dict[str, Handler]:
        """Called before each connection. Only a topic's last level may be a wildcard."""

    def while_connected(self, client: Client) -> Coroutine[object, object, None]: ...


class Broker:
    def __init__(self, spec: Mqtt, parts: Sequence[Part]) -> None:
        self._spec, self._parts = spec, parts
        self._online = spec.topic(spec.name, "online")
        self._connected: Client | None = None
        self.fault: str | None = None
        """Why the last try failed, until one succeeds."""

    async def run(self) -> None:
        pause_s = FIRST_RETRY_S
        while True:
            try:
                await self._connection()
            except Exception as error:  # Whatever it was, a new connection starts afresh.
                if not isinstance(error, MqttError | OSError | ValueError):
                    log.error("the connection to the broker failed", exc_info=error)
                pause_s = min(2 * pause_s, SLOWEST_RETRY_S) if self.fault else FIRST_RETRY_S
                lost = isinstance(error, MqttError) and "connected" in str(error)
                self.fault = "the connection was lost" if lost else str(error) or repr(error)
            await asyncio.sleep(pause_s)

    async def answers(self, within_s: float) -> bool:
        """Sooner than the keepalive can tell. To end no subscription changes nothing."""
        if self._connected:
            with suppress(MqttError):
                await self._connected.unsubscribe(f"{self._online}/none", timeout=within_s)
                return True
        return False

    async def _connection(self) -> None:
        handlers = {t: h for part in self._parts for t, h in part.subscriptions().items()}
        async with self._client() as client:
            try:
                await client.subscribe([(topic, 1) for topic in handlers])
                await client.publish(self._online, "true", qos=1, retain=True)
                self.fault, self._connected = None, client
                jobs = (part.while_connected(client) for part in self._parts)
                await together(_hand_out(client, handlers), *jobs)
            finally:  # The broker sends no will after an orderly goodbye.
                self._connected = None
                with suppress(MqttError):
                    await client.publish(self._online, "false", qos=1, retain=True, timeout=0.5)

    def _client(self) -> Client:
        spec, context = self._spec, None
        if spec.tls:
            context = ssl.create_default_context(cafile=spec.ca_file)
            if spec.cert_file:
                context.load_cert_chain(spec.cert_file, password="")
        return MendedClient(
            *spec.address,
            identifier=spec.topic(spec.name),
            username=spec.username,
            password=spec.password_file and read_password(spec.password_file),
            tls_context=context,
            will=Will(self._online, "false", qos=1, retain=True),
            keepalive=KEEPALIVE_S,
            timeout=KEEPALIVE_S,
            max_queued_incoming_messages=MOST_WAITING,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        )


async def _hand_out(client: Client, handlers: dict[str, Handler]) -> None:
    async for message in client.messages:
        topic = message.topic.value
        if handler := handlers.get(topic) or handlers.get(f"{topic.rpartition('/')[0]}/+"):
            handler(topic, message.payload, message.retain)
