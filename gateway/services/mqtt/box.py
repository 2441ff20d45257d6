"""A box's side: it publishes its state, and takes a centre's route requests."""

import asyncio
import json
import secrets
import time
from collections.abc import Callable
from contextlib import suppress

from aiomqtt import Client

from gateway.base.background import together
from gateway.base.control_link import ControlLink
from gateway.control.socket.client import ControlUnreachableError
from gateway.control.socket.protocol import Note
from gateway.services.mqtt.broker import Handler
from gateway.services.mqtt.messages import Answer, BoxState, Picture, RouteRequest
from gateway.services.mqtt.signing import opened, read_secret, sealed
from specs.site.mqtt import Mqtt

HEARTBEAT_S = 0.75
GAP_S = 0.02
MOST_WAITING = 100
_NOTE_FORGERIES_EVERY_S = 60


class Box:
    def __init__(self, spec: Mqtt, link: ControlLink, picture: Callable[[], Picture]) -> None:
        self._spec, self._link, self._picture = spec, link, picture
        self._boot, self._secret = secrets.token_hex(8), b""
        self._taken: dict[str, int] = {}
        self._requests: asyncio.Queue[RouteRequest] = asyncio.Queue(MOST_WAITING)
        self._news, self._noted_s = asyncio.Event(), -float("inf")
        link.on_status.append(lambda _: self._news.set())

    def subscriptions(self) -> dict[str, Handler]:
        if not self._spec.secret_file:
            return {}
        self._secret = read_secret(self._spec.secret_file)
        return {self._topic("requests"): self._take_request}

    async def while_connected(self, client: Client) -> None:
        await together(self._publish(client), self._answer(client))

    def _topic(self, level: str) -> str:
        return self._spec.topic(self._spec.name, level)

    async def _publish(self, client: Client) -> None:
        last, last_s = None, 0.0
        while True:
            self._news.clear()
            picture, now_s = self._picture(), time.monotonic()
            if picture != last or now_s - last_s >= HEARTBEAT_S:
                state = BoxState(boot=self._boot, clock_s=now_s, taken=self._taken, picture=picture)
                payload = sealed(self._secret, topic := self._topic("state"), state)
                await client.publish(topic, payload, retain=True)
                if last is None or picture.alarms != last.alarms:
                    alarms = json.dumps([one.model_dump(mode="json") for one in picture.alarms])
                    await client.publish(self._topic("alarms"), alarms, qos=1, retain=True)
                last, last_s = picture, now_s
            await asyncio.sleep(GAP_S)
            with suppress(TimeoutError):
                async with asyncio.timeout(last_s + HEARTBEAT_S - time.monotonic()):
                    await self._news.wait()

    def _take_request(self, topic: str, payload: bytes, retained: bool) -> None:
        request = opened(self._secret, topic, payload, RouteRequest)
        if request is None:
            self._note_ignored("it is not signed with this box's secret")
        elif retained or request.boot != self._boot:
            self._note_ignored("it is from before this box's last start or connection")
        elif request.sequence <= self._taken.get(request.source, 0):
            self._note_ignored("it is a repeat, or has been overtaken")
        else:
            self._taken[request.source] = request.sequence
            with suppress(asyncio.QueueFull):
                self._requests.put_nowait(request)

    def _note_ignored(self, why: str) -> None:
        """Seldom, or anybody on the broker could fill the journal."""
        if (now_s := time.monotonic()) - self._noted_s > _NOTE_FORGERIES_EVERY_S:
            self._noted_s = now_s
            self._link.post(Note("mqtt", "request ignored", why, ""))

    async def _answer(self, client: Client) -> None:
        while True:
            request = await self._requests.get()
            subject, who = f"route/{request.route}", f"centre:{request.source}/{request.who}"
            try:  # Control itself refuses one that is late.
                within_s = request.deadline_s - time.monotonic()
                verdict = await self._link.order(subject, request.verb, who, within_s=within_s)
                accepted, reason = verdict.accepted, verdict.reason
            except ControlUnreachableError as error:
                accepted, reason = False, str(error)
            asked = request.model_dump(include={"source", "sequence", "boot"})
            answer = Answer(**asked, accepted=accepted, reason=reason)
            topic = self._topic("answers")
            await client.publish(topic, sealed(self._secret, topic, answer), qos=1)
