"""A centre's side: it follows many boxes, and passes route requests to them."""

import asyncio
import math
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from aiomqtt import Client, MqttError

from gateway.base.background import log_failure
from gateway.base.errors import RefusedError, UnknownError
from gateway.control.socket.client import ControlUnreachableError
from gateway.services.mqtt.broker import Handler
from gateway.services.mqtt.messages import Answer, BoxState, Picture, RouteRequest
from gateway.services.mqtt.signing import opened, read_secret, sealed
from specs.site.mqtt import Mqtt

SWEEP_S = 0.2
# Far more than two steady clocks drift apart in a second.
_DRIFT = 0.001


@dataclass
class Followed:
    """One box. No I/O and no clock."""

    rules: Mqtt
    picture: Picture | None = None
    """None while it is unknown."""
    state: BoxState | None = None
    heard_s: float = -math.inf
    behind_s: float = math.inf
    """Our clock less its clock, by the quickest message so far."""
    sequence: int = 0
    old_boots: deque[str] = field(default_factory=lambda: deque(maxlen=1000))

    def take(self, state: BoxState, now_s: float) -> None:
        """One that is repeated, overtaken or late is not heard."""
        last = self.state
        if last and state.boot != last.boot:
            if state.boot in self.old_boots:
                return
            self.old_boots.append(last.boot)
            last, self.behind_s = None, math.inf
        if last and state.clock_s <= last.clock_s:
            return
        drifted_s = _DRIFT * (state.clock_s - last.clock_s) if last else 0
        self.state, self.behind_s = state, min(self.behind_s + drifted_s, now_s - state.clock_s)
        if now_s - state.clock_s - self.behind_s <= self.rules.delay_s:
            self.picture, self.heard_s = state.picture, now_s

    def expire(self, now_s: float) -> None:
        if now_s - self.heard_s > self.rules.silence_s:
            self.picture = None


class Centre:
    def __init__(self, spec: Mqtt) -> None:
        self._spec = spec
        self.boxes = {name: Followed(spec) for name in spec.boxes}
        self.on_heard: list[Callable[[str, bool], object]] = []
        """Is given a box's name, and whether its picture has changed."""
        self._secrets: dict[str, bytes] = {}
        self._client: Client | None = None
        self._asked: dict[tuple[str, str, int], asyncio.Future[Answer]] = {}

    def subscriptions(self) -> dict[str, Handler]:
        self._secrets = {
            name: read_secret(box.secret_file) for name, box in self._spec.boxes.items()
        }
        levels = {"state": self._take_state, "answers": self._take_answer}
        return {
            self._spec.topic(n, level): take for n in self.boxes for level, take in levels.items()
        }

    async def while_connected(self, client: Client) -> None:
        self._client = client
        try:
            await asyncio.Future()
        finally:
            self._client = None

    async def sweep(self) -> None:
        while True:
            for name, box in self.boxes.items():
                if box.picture:
                    box.expire(time.monotonic())
                    if not box.picture:
                        self._tell(name, True)
            await asyncio.sleep(SWEEP_S)

    async def request(self, name: str, route: str, verb: Literal["set", "cancel"], who: str) -> str:
        """Returns the box's remark."""
        if (box := self.boxes.get(name)) is None:
            raise UnknownError(f"there is no box '{name[:64]}'")
        if not (self._client and box.picture and box.state):
            raise ControlUnreachableError(f"{name} cannot be heard, so nothing was sent")
        spec, topic = self._spec, self._spec.topic(name, "requests")
        box.sequence = max(box.sequence, box.state.taken.get(spec.name, 0)) + 1
        request = RouteRequest(
            source=spec.name,
            sequence=box.sequence,
            boot=box.state.boot,
            deadline_s=time.monotonic() - box.behind_s + spec.delay_s,
            route=route,
            verb=verb,
            who=who,
        )
        key = name, request.boot, request.sequence
        self._asked[key] = asyncio.get_running_loop().create_future()
        try:
            async with asyncio.timeout(2 * spec.delay_s):
                await self._client.publish(topic, sealed(self._secrets[name], topic, request))
                answer = await self._asked[key]
        except (TimeoutError, MqttError):
            raise ControlUnreachableError(
                f"{name} did not answer; look before you repeat it"
            ) from None
        finally:
            del self._asked[key]
        if not answer.accepted:
            raise RefusedError(answer.reason)
        return answer.reason

    def _take_state(self, topic: str, payload: bytes, retained: bool) -> None:
        name = topic.split("/")[-2]
        if not retained and (state := opened(self._secrets[name], topic, payload, BoxState)):
            before = (box := self.boxes[name]).picture
            box.take(state, time.monotonic())
            if box.picture is state.picture:
                self._tell(name, box.picture != before)

    def _take_answer(self, topic: str, payload: bytes, _retained: bool) -> None:
        name = topic.split("/")[-2]
        answer = opened(self._secrets[name], topic, payload, Answer)
        if answer and answer.source == self._spec.name:
            waiting = self._asked.get((name, answer.boot, answer.sequence))
            if waiting and not waiting.done():
                waiting.set_result(answer)

    def _tell(self, name: str, changed: bool) -> None:
        """If a listener fails to take a picture in, the box is unknown until its next."""
        box, failed = self.boxes[name], False
        for listener in self.on_heard:
            try:
                listener(name, changed)
            except Exception as error:
                log_failure("following a box", error)
                failed = True
        if failed and box.picture:
            box.picture = None
            self._tell(name, True)
