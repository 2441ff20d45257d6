import asyncio
import time

from gateway.control.journal.entries import Kind
from gateway.control.socket.client import connect
from gateway.control.socket.protocol import Order
from tests.support.box import PBR, SILENCE, entries, serving_box, until
from tests.support.processes import scene


def order(key, verb, subject="lane", within_s=5):
    return Order(key, subject, verb, "test", time.monotonic() + within_s)


def test_a_command_acts_once_or_not_at_all(tmp_path):
    async def run():
        async with serving_box(tmp_path) as (_, control):
            give, coils = control.orders.carry_out, control.interlocking.coils
            assert give(order("late", "notify", within_s=-1)).reason.endswith("after its deadline")
            assert coils[PBR]
            first = give(order("one", "notify"))
            assert first.accepted
            assert not coils[PBR]
            assert give(order("two", "reset")).accepted
            assert give(order("one", "notify")) == first
            assert coils[PBR]

    asyncio.run(run())
    commands = entries(tmp_path, Kind.COMMAND)
    assert [(e.value, e.who) for e in commands] == [("notify", "test"), ("reset", "test")]


@scene
async def test_a_refusal_says_why(tmp_path):
    async with serving_box(tmp_path) as (stage, control), connect(tmp_path) as client:
        stage.world.crossings["lane"].button.held_s = 60
        await until(lambda: not control.interlocking.coils[PBR])
        pressed = await client.order("lane", "reset", "test")
        assert not pressed.accepted
        assert "the emergency button reads released" in pressed.reason
        unknown = await client.order("line", "reset", "test")
        assert unknown.reason == "nothing named 'line' takes 'reset'; these do: lane"
        assert (await client.order("lane/emergency", "acknowledge", "test")).accepted
        assert control.status().alarms[0].acknowledged_by == "test"


@scene
async def test_clients_that_flood_send_nonsense_or_never_read_change_no_coil(tmp_path):
    async with serving_box(tmp_path) as (stage, control):
        changes = []
        control.records.on_outcome.append(lambda outcome: changes.extend(outcome.coils))
        writers = []
        for data in (b'{"type":"watch"}\n' * 50_000, b"\xff\n", b"x" * 100_000, b"{}\n"):
            _, writer = await asyncio.open_unix_connection(tmp_path / "control.sock")
            writer.write(data)
            writers.append(writer)
        polls = control.status().links["hut"].polls
        await until(lambda: control.status().links["hut"].polls > polls + 30)
        assert changes == []
        async with connect(tmp_path) as client:
            assert (await client.order("lane", "close", "test")).accepted
        await until(lambda: not stage.energised(SILENCE))
        for writer in writers:
            writer.transport.abort()
