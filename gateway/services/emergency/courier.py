"""Takes one notification to control, and waits for ERPR."""

import asyncio
import math
import time
from collections.abc import Callable
from typing import Protocol

from gateway.control.socket.client import ControlUnreachableError
from gateway.control.socket.protocol import Verdict
from gateway.services.emergency.chains import Chains
from gateway.services.emergency.enrolment.registry import actor_of
from gateway.services.emergency.notification import Notification, Reason
from specs.site.terminals import Terminals
from statemachines.machines.emergency import relay_chain

ATTEMPT_S = 1.0
# A press that arrives in its last moment still has time to be confirmed.
LEAST_PATIENCE_S = 10.0

_DECIDED: dict[str | None, Reason | None] = {
    relay_chain.SIGNALLING: None,
    relay_chain.STUCK: Reason.STUCK_RELAY,
    **dict.fromkeys([relay_chain.STARTING, *relay_chain.LIFTED], Reason.RESET),
}


class Control(Protocol):
    async def order(
        self, subject: str, verb: str, who: str, *, order_id: str | None = None, within_s: float = 2
    ) -> Verdict: ...

    def note(self, subject: str, value: str, detail: str, who: str) -> None: ...


class Courier:
    def __init__(self, control: Control, chains: Chains, rules: Terminals) -> None:
        self._control, self._chains, self._rules = control, chains, rules

    async def carry(
        self, terminal: str, notification: Notification, delivered: Callable[[], None]
    ) -> Reason | None:
        """Returns why it failed, or None once it is confirmed.

        It is given to control once. Anything after that is only watching, so that a reset stands.
        """
        crossing = notification.crossing or ""
        left_s = self._rules.press_valid_s - max(0, time.time() - notification.pressed_utc_s)
        end_s = time.monotonic() + left_s
        event: float | None = -math.inf if notification.delivered else None
        failures = refusals = 0
        while event is None:
            began_s = time.monotonic()
            if began_s > end_s + ATTEMPT_S:
                return Reason.NO_CONTROL if failures else Reason.TOO_LATE
            # Control remembers a verdict by its id, so only a refusal calls for a new one.
            order_id = f"{terminal}/{notification.id}/{refusals}"
            verdict = await self._order(crossing, terminal, order_id)
            if verdict and verdict.accepted:
                event = verdict.event
                delivered()
                continue
            failures, refusals = failures + 1, refusals + (verdict is not None)
            if failures >= self._rules.attempts:
                return Reason.FAULT if verdict else Reason.NO_CONTROL
            await asyncio.sleep(began_s + ATTEMPT_S - time.monotonic())
        end_s = max(end_s, time.monotonic() + LEAST_PATIENCE_S)
        return await self._watch(crossing, event, self._rules.attempts - failures, end_s)

    async def _order(self, crossing: str, terminal: str, order_id: str) -> Verdict | None:
        try:
            return await self._control.order(
                crossing, "notify", actor_of(terminal), order_id=order_id, within_s=ATTEMPT_S
            )
        except ControlUnreachableError:
            return None

    async def _watch(
        self, crossing: str, event: float, attempts: int, end_s: float
    ) -> Reason | None:
        due_s = time.monotonic() + ATTEMPT_S
        while (state := self._chains.state(crossing, event)) not in _DECIDED:
            if (now_s := time.monotonic()) >= due_s:
                due_s = now_s + ATTEMPT_S
                # While it is dropping, the relay is still within its own time.
                attempts -= state != relay_chain.DROPPING
                if attempts <= 0 or now_s > end_s:
                    return Reason.UNCONFIRMED if state else Reason.NO_CONTROL
            await self._chains.news(due_s - now_s)
        return _DECIDED[state]
