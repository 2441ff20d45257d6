"""One serial port or TCP endpoint, and the turns that its units take on it."""

import asyncio
import math
from time import monotonic
from typing import Protocol

from hal.device import FaultKind, LinkFault
from hal.modbus.backlog import Backlog
from hal.modbus.framing import OutOfStep, RtuFraming, TcpFraming
from hal.modbus.ports import Port, open_port, reason
from hal.modbus.requests import Request
from hal.shared_timers import SharedTimers
from specs.files.units import show_duration
from specs.site.links import ModbusLink

# A first connection may wait for a name or an ARP reply, which a poll never does.
_LEAST_CONNECT_S = 1.0
_LOOKS_APART_S = 2**-8


class User(Protocol):
    in_service: bool

    @property
    def has_changes(self) -> bool: ...


class Asker(Protocol):
    """Whoever waits for a reply. A future is one."""

    def cancelled(self) -> bool: ...

    def set_result(self, reply: bytes, /) -> None: ...

    def set_exception(self, fault: BaseException, /) -> None: ...


class Connection:
    """Carries one request at a time, and never repeats one."""

    def __init__(
        self,
        link: ModbusLink,
        echo: bool,
        after_connect_s: float = 0,
        pause_s: float = 0,
        timers: SharedTimers | None = None,
    ) -> None:
        self.link = link
        self.pause_s = pause_s
        self.timers = timers or SharedTimers()
        self.backlog = Backlog()
        """It outlives a closing, as a late reply may."""
        self.users: list[User] = []
        self.closings = 0
        """Lets a unit see that the connection was lost, even if a neighbour has reopened it."""
        self.closed_because = f"{link.endpoint} is not open"
        self.recovery = asyncio.Lock()
        """Held through a try at a lost unit, so that dead ones never time out back to back."""
        self.next_recovery_at = 0.0
        self._echo = echo
        self._after_connect_s = after_connect_s
        self._awake_at = self._rested_at = 0.0
        self._gap_s = link.line.frame_gap_s if link.rtu and link.line else 0.0
        self._port: Port | None = None
        self._framing: TcpFraming | RtuFraming = TcpFraming()
        self._pending: Asker | None = None
        self._asked = 0, 0.0
        """The unit that the pending reply is to come from, and its timeout."""
        self._due_at = 0.0
        self._timer_at = math.inf
        """One timer watches many requests in turn. To set one for each would cost much more."""
        self._idle = asyncio.Event()
        self._heard_at = 0.0
        self._taken = False
        self._queue: list[tuple[User, asyncio.Future[None]]] = []

    @property
    def in_use(self) -> bool:
        return any(user.in_service for user in self.users)

    @property
    def is_quiet(self) -> bool:
        """`quiet` has nothing to wait for."""
        if self._pending:
            return False
        if not (self.pause_s or self._gap_s):
            return True
        return monotonic() >= max(self._rested_at, self._heard_at + self._gap_s)

    async def open(self, timeout_s: float) -> None:
        """Returns once the far end has had its time to wake."""
        if not self._port:
            await self._connect(timeout_s)
        if (wait_s := self._awake_at - monotonic()) > 0:
            await asyncio.sleep(wait_s)

    async def _connect(self, timeout_s: float) -> None:
        self._framing = RtuFraming(self._echo, self.backlog) if self.link.rtu else TcpFraming()
        closings = self.closings
        try:
            async with asyncio.timeout(max(timeout_s, _LEAST_CONNECT_S)):
                port = await open_port(self.link, self._received, self._closed)
        except OSError as error:
            why = "no answer" if isinstance(error, TimeoutError) else reason(error)
            cause = f"cannot open {self.link.endpoint}: {why}"
            raise LinkFault(FaultKind.UNREACHABLE, cause) from None
        if closings != self.closings:
            port.close()
            raise LinkFault(FaultKind.UNREACHABLE, self.closed_because)
        self._port, self._awake_at = port, monotonic() + self._after_connect_s

    def close(self, fault: LinkFault) -> None:
        if self._port:
            self._port.close()
        self._port, self.closed_because = None, str(fault)
        self.closings += 1
        self._watch_until(math.inf)
        self._finish(fault)

    async def aclose(self) -> None:
        self._closed("the gateway stopped")
        await asyncio.sleep(0)  # The socket itself closes on the loop's next turn.

    def take_free_turn(self) -> bool:
        """As `take_turn`, if that would not wait. Returns whether it was taken."""
        if self._taken or not self.is_quiet:
            return False
        self._taken = True
        return True

    async def take_turn(self, user: User, timeout_s: float) -> None:
        """Returns when the line is the user's and is quiet. `end_turn` must follow."""
        if self._taken:
            turn = asyncio.get_running_loop().create_future()
            self._queue.append((user, turn))
            try:
                await turn
            except asyncio.CancelledError:
                if not turn.cancelled():
                    self.end_turn()
                raise
        self._taken = True
        try:
            await self.quiet(timeout_s)
        except BaseException:
            self.end_turn()
            raise

    def end_turn(self) -> None:
        if not self._queue:
            self._taken = False
            return
        queue = self._queue = [entry for entry in self._queue if not entry[1].done()]
        self._taken = bool(queue)
        if queue:
            urgent = (index for index, (user, _) in enumerate(queue) if user.has_changes)
            queue.pop(next(urgent, 0))[1].set_result(None)

    async def quiet(self, timeout_s: float) -> None:
        """Waits out a reply whose asker was cancelled, the pause, and the RTU frame gap."""
        if self._pending:
            self._idle.clear()
            await self._idle.wait()
        if (wait_s := self._rested_at - monotonic()) > 0:
            await asyncio.sleep(wait_s)
        give_up_at = monotonic() + self._gap_s + timeout_s
        while (wait_s := self._heard_at + self._gap_s - monotonic()) > 0:
            if monotonic() > give_up_at:
                raise LinkFault(
                    FaultKind.BAD_REPLY, "the line is never quiet; look for noise or another master"
                )
            await asyncio.sleep(wait_s)

    def exchange(self, unit: int, request: Request, timeout_s: float) -> asyncio.Future[bytes]:
        """Sends at once. The future gives the reply's PDU, or a LinkFault."""
        reply: asyncio.Future[bytes] = asyncio.Future()
        self.send(unit, request, timeout_s, reply)
        return reply

    def send(self, unit: int, request: Request, timeout_s: float, asker: Asker) -> None:
        if not self._port:
            raise LinkFault(FaultKind.UNREACHABLE, self.closed_because)
        self._pending = asker
        self._asked, self._due_at = (unit, timeout_s), monotonic() + timeout_s
        self._port.send(self._framing.ask(unit, request))
        if self._due_at < self._timer_at and self._pending:
            # A little early, so as to share a timer. If it must, `_look` then waits out the rest.
            self._watch_until(self._due_at // _LOOKS_APART_S * _LOOKS_APART_S)

    def _watch_until(self, due_at: float) -> None:
        self.timers.cancel(self._timer_at, self._look)
        self._timer_at = due_at
        if due_at < math.inf:
            self.timers.set(due_at, self._look)

    def _look(self) -> None:
        overdue = self._due_at <= self._timer_at
        self._watch_until(self._due_at if self._pending and not overdue else math.inf)
        if self._pending and overdue:
            self._timed_out(*self._asked)

    def _received(self, data: bytes) -> None:
        self._heard_at = monotonic()
        try:
            reply = self._framing.take(data)
        except OutOfStep as fault:
            self.close(fault)
        except LinkFault as fault:
            self._finish(fault)
        else:
            if reply is not None:
                self._finish(reply)

    def _timed_out(self, unit: int, timeout_s: float) -> None:
        if not (part := self._framing.unread):
            cause = f"no reply from unit {unit} within {show_duration(timeout_s)}"
            self._finish(LinkFault(FaultKind.SILENT, cause))
            return
        fault = LinkFault(FaultKind.BAD_REPLY, f"the reply was cut short: {part[:16].hex(' ')}")
        if self.link.rtu:
            self._finish(fault)
        else:
            self.close(fault)

    def _closed(self, why: str) -> None:
        self.close(LinkFault(FaultKind.UNREACHABLE, f"lost {self.link.endpoint}: {why}"))

    def _finish(self, outcome: bytes | LinkFault) -> None:
        if not self._pending:
            return
        reply, self._pending = self._pending, None
        if self.pause_s:
            self._rested_at = monotonic() + self.pause_s
        self._idle.set()
        self._framing.abandon()
        if reply.cancelled():
            return
        if isinstance(outcome, LinkFault):
            reply.set_exception(outcome)
        else:
            reply.set_result(outcome)
