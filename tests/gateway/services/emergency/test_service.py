"""The service with a real store, against the real interlocking behind a stand-in for its socket."""

import asyncio
import sqlite3
import threading
import time
from contextlib import asynccontextmanager, closing

import pytest

from gateway.control.socket.client import ControlUnreachableError
from gateway.control.socket.protocol import Status, Verdict
from gateway.services.emergency import courier, service
from gateway.services.emergency.enrolment.registry import Registry
from gateway.services.emergency.notification import Outcome, Press, Reason
from gateway.services.emergency.service import TerminalService
from safety.gate.invariants import invariants_for
from safety.testing.events import Give, SetInputs, Wait
from safety.testing.model import Model
from statemachines.notation.network import Command
from statemachines.wiring import network_for
from tests.support.box import until
from tests.support.services.terminals import fix_at, site_with

SITE = site_with(terminals="attempts: 4")
CHAIN = SITE.crossings["lane"].obstruction
KEY = "k" * 43
PRESS = Press("first", fix=fix_at(0, 0))


class Control:
    def __init__(self):
        self.model = Model(network_for(SITE), invariants_for(SITE), {CHAIN.button: True})
        self.event, self.verdicts, self.notes, self.chains = 0, {}, [], None
        self.unreachable = self.answers_lost = self.refusals = 0
        self.do(SetInputs({CHAIN.erpr: True}), Wait(10))

    @property
    def pbr(self):
        return self.model.interlocking.coils[CHAIN.pbr]

    def do(self, *events):
        for event in events:
            self.model.apply(event)
        self.event += 1
        if self.chains:
            states = self.model.interlocking.runner.states()
            self.chains.take(Status(self.event, 0, 0, None, states, {}, {}, {}, []))

    def erpr_falls(self):
        self.do(SetInputs({CHAIN.erpr: False}))

    def reset(self):
        self.do(Give(Command("lane", "reset")), SetInputs({CHAIN.erpr: True}), Wait(10))

    async def order(self, subject, verb, who, *, order_id, within_s):
        if self.unreachable:
            self.unreachable -= 1
            raise ControlUnreachableError
        if order_id not in self.verdicts:
            if accepted := not self.refusals:
                self.model.apply(Give(Command(subject, verb)))
                self.event += 1
            self.refusals -= not accepted
            self.verdicts[order_id] = Verdict(order_id, accepted, "", self.event)
        if self.answers_lost:
            self.answers_lost -= 1
            raise ControlUnreachableError
        return self.verdicts[order_id]

    def note(self, subject, value, detail, who):
        self.notes.append((subject, value, detail, who))


@pytest.fixture(autouse=True)
def _quick(monkeypatch):
    monkeypatch.setattr(courier, "ATTEMPT_S", 0.02)
    monkeypatch.setattr(service, "UPKEEP_S", 0.01)
    monkeypatch.setattr(service, "ANSWER_WITHIN_S", 0.01)
    monkeypatch.setattr("gateway.services.emergency.chains.SILENCE_S", 1000)


@pytest.fixture
def folder(tmp_path):
    with closing(Registry(tmp_path)) as registry:
        holder = registry.register("A holder", "", "test")
        registry.enrol(registry.issue(holder.id, SITE, time.time(), "test")[1], KEY, time.time())
    return tmp_path


@asynccontextmanager
async def serving(folder, control):
    terminals = TerminalService(SITE, folder, control)
    control.chains = terminals.chains
    control.do()
    async with terminals.running():
        yield terminals, terminals.holding(KEY)


async def outcome(terminals, terminal, press=PRESS):
    async with asyncio.timeout(20):
        while (answer := await terminals.notify(terminal, press)).outcome is Outcome.NOTIFYING:
            pass
    return answer


async def send(terminals, terminal, control, press=PRESS):
    assert (await terminals.notify(terminal, press)).outcome is Outcome.NOTIFYING
    await until(lambda: terminal.notification.delivered)
    control.do()
    assert not control.pbr


def story(test):
    def run(folder):
        asyncio.run(test(folder, Control()))

    return run


@story
async def test_done_waits_for_erpr_and_a_late_repeat_leaves_a_reset_standing(folder, control):
    async with serving(folder, control) as (terminals, terminal):
        await send(terminals, terminal, control)
        assert (await terminals.notify(terminal, PRESS)).outcome is Outcome.NOTIFYING
        control.erpr_falls()
        first = await outcome(terminals, terminal)
        assert first.outcome is Outcome.COMPLETED
    control.reset()
    control.verdicts.clear()
    async with serving(folder, control) as (terminals, terminal):
        assert await outcome(terminals, terminal) == first
        again = await outcome(terminals, terminal, Press("second", fix=PRESS.fix))
        assert again.reason is Reason.LOCKED_OUT
        await until(lambda: control.notes[-1][1] == "notification refused")
    assert control.pbr
    told = [note for note in control.notes if note[1].startswith("notification")]
    assert [note[1].split()[1] for note in told] == ["accepted", "completed", "refused"]
    assert {note[3] for note in told} == {f"terminal:{terminal.id}"}


@story
async def test_a_confirmation_from_before_the_order_does_not_count(folder, control):
    control.do(Give(Command("lane", "notify")))
    control.erpr_falls()
    async with serving(folder, control) as (terminals, terminal):
        control.chains = None
        control.reset()
        await terminals.notify(terminal, PRESS)
        assert (await outcome(terminals, terminal)).outcome is Outcome.FAILED


@story
async def test_a_reset_before_confirmation_is_an_error_and_is_not_undone(folder, control):
    async with serving(folder, control) as (terminals, terminal):
        await send(terminals, terminal, control)
        control.reset()
        assert (await outcome(terminals, terminal)).reason is Reason.RESET
        assert (await outcome(terminals, terminal)).reason is Reason.RESET
    assert control.pbr


@story
async def test_a_restart_while_notifying_carries_on_without_ordering_again(folder, control):
    async with serving(folder, control) as (terminals, terminal):
        await send(terminals, terminal, control)
    control.verdicts.clear()
    control.erpr_falls()
    async with serving(folder, control) as (terminals, terminal):
        assert (await outcome(terminals, terminal)).outcome is Outcome.COMPLETED
    assert not control.verdicts


@story
async def test_it_keeps_sending_through_silence_a_refusal_and_a_lost_verdict(folder, control):
    async with serving(folder, control) as (terminals, terminal):
        control.unreachable = control.refusals = 1
        await send(terminals, terminal, control)
        control.erpr_falls()
        assert (await outcome(terminals, terminal)).outcome is Outcome.COMPLETED
        await terminals.change(lambda registry: registry.release(terminal.id, "test"))
        control.reset()
        control.answers_lost = 2
        await send(terminals, terminal, control, Press("second", fix=PRESS.fix))
    assert [verdict.accepted for verdict in control.verdicts.values()] == [False, True, True]


@story
async def test_with_control_down_it_fails_after_the_set_attempts_and_is_journalled_later(
    folder, control
):
    async with serving(folder, control) as (terminals, terminal):
        control.unreachable = 10
        terminals.chains.take(None)
        assert (await outcome(terminals, terminal)).reason is Reason.NO_CONTROL
        assert (control.unreachable, terminal.machine.state) == (6, "error")
    async with serving(folder, control):
        await until(lambda: "notification failed" in [note[1] for note in control.notes])


@story
async def test_a_second_press_waits_for_the_one_under_way(folder, control):
    async with serving(folder, control) as (terminals, terminal):
        await send(terminals, terminal, control)
        second = Press("second", fix=PRESS.fix)
        assert (await terminals.notify(terminal, second)).outcome is Outcome.NOTIFYING
        control.erpr_falls()
        assert (await outcome(terminals, terminal, second)).reason is Reason.LOCKED_OUT
    assert len(control.verdicts) == 1


@story
async def test_a_disk_that_fails_delays_no_emergency_and_is_tried_again(folder, control):
    def full(*_):
        raise sqlite3.OperationalError("database or disk is full")

    async with serving(folder, control) as (terminals, terminal):
        await terminals.ask(lambda registry: setattr(registry, "keep", full))
        await send(terminals, terminal, control)
        control.erpr_falls()
        assert (await outcome(terminals, terminal)).outcome is Outcome.COMPLETED
        await terminals.ask(lambda registry: delattr(registry, "keep"))
    async with serving(folder, control) as (terminals, terminal):
        assert terminal.machine.state == "completed"


@story
async def test_a_write_that_fails_as_the_service_stops_is_made_again(folder, control):
    writing, stopping = threading.Event(), threading.Event()

    def full(*_):
        raise sqlite3.OperationalError("database or disk is full")

    def full_for_the_last_time(registry):
        del registry.keep
        writing.set()
        stopping.wait(20)
        full()

    async with serving(folder, control) as (terminals, terminal):
        await terminals.ask(lambda registry: setattr(registry, "keep", full))
        await send(terminals, terminal, control)
        control.erpr_falls()
        await outcome(terminals, terminal)
        await terminals.ask(lambda r: setattr(r, "keep", lambda *_: full_for_the_last_time(r)))
        await until(writing.is_set)
        asyncio.get_running_loop().call_later(0.05, stopping.set)
    async with serving(folder, control) as (terminals, terminal):
        assert terminal.machine.state == "completed"


@story
async def test_a_change_from_another_process_is_noticed(folder, control):
    async with serving(folder, control) as (_, terminal):
        with closing(Registry(folder)) as registry:
            registry.revoke(terminal.id, "shell:admin")
        await until(lambda: terminal.machine.state == "stopped")
        revoked = (f"terminal/{terminal.id}", "revoked", "shell:admin")
        await until(lambda: revoked in [(s, v, who) for s, v, _, who in control.notes])


@story
async def test_a_damaged_store_is_set_aside_and_journalled(folder, control):
    (folder / Registry.FILE).write_bytes(b"not a database" * 500)
    async with serving(folder, control) as (_, terminal):
        assert terminal is None
        await until(lambda: control.notes)
    assert control.notes[0][:2] == (Registry.FILE, "damaged")
    assert list(folder.glob(f"{Registry.FILE}.damaged-*"))
