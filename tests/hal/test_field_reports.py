"""How lines and devices have been reported to behave in the field."""

import asyncio
import time

import can
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hal.canbus import adapter
from hal.device import LinkFault
from hal.modbus import requests
from hal.modbus.framing import RtuFraming, TcpFraming
from hal.simulated.modbus_device import SimulatedModbusDevice
from specs.profiles.profile import Profile
from specs.site.links import SerialLine
from tests.support.box import until
from tests.support.devices.links import KINDS, PBR, TOGGLE, Line, controlled
from tests.support.processes import scene

RTU = ["modbus-rtu", "modbus-rtu-tcp"]
TCP = ["modbus-tcp", "modbus-rtu-tcp"]


def built_as(line, **outputs):
    """Gives the device another behaviour than the one that the site's profile states."""
    profile = Profile(format=1, name="as built", inputs={"count": 8}, outputs=outputs)
    line._device = lambda panel: SimulatedModbusDevice(
        panel.model_copy(update={"profile": profile})
    )
    return line


@pytest.mark.parametrize("kind", RTU)
@pytest.mark.parametrize("device_there", [True, False])
@scene
async def test_an_adapters_echo_is_never_taken_as_the_reply(tmp_path, kind, device_there):
    async with controlled(line := Line(kind, tmp_path)) as box:
        line.echo, line.hut.connected = True, device_there
        await box.lost("set 'echo: true'")
        await until(lambda: box.statistics().failures > 3)
        assert box.statistics().polls == 0


@pytest.mark.parametrize("kind", RTU)
@scene
async def test_with_echo_set_the_link_works_and_the_echo_alone_is_silence(tmp_path, kind):
    async with controlled(line := Line(kind, tmp_path, f"echo: true, {TOGGLE}")) as box:
        line.echo = True
        await box.in_service(30)
        line.hut.cut()
        await box.lost("no reply")


@pytest.mark.parametrize("kind", RTU)
@scene
async def test_zero_bytes_around_a_reply_do_no_harm(tmp_path, kind):
    async with controlled(line := Line(kind, tmp_path)) as box:
        line.meddle = lambda data: b"\0" + data + b"\0\0\0"
        await box.in_service(30)


@pytest.mark.parametrize("kind", [*RTU, "modbus-tcp"])
@pytest.mark.parametrize("late_by", [1, 2, 3, 4])
@scene
async def test_a_late_reply_is_never_the_next_requests_answer(tmp_path, kind, late_by):
    """It said clear. The replies after it stay in order, so each is that many requests behind."""
    async with controlled(line := Line(kind, tmp_path, timeout="100 ms")) as box:
        await box.in_service()
        honest, queue, behind = line.hut.answer, [], [0]

        def answer(pdu):
            if pdu[0] == 2:
                del line.hut.answer
                behind[0] = late_by + 6
                return b"\x02\x01\xff"
            return honest(pdu)

        def delay(data):
            queue.append(data)
            behind[0] = max(0, behind[0] - 1)
            due = len(queue) if not behind[0] else max(0, len(queue) - late_by)
            return b"".join(queue.pop(0) for _ in range(due))

        line.hut.answer, line.meddle = answer, delay
        await box.lost("no reply")
        await until(lambda: not behind[0])
        await box.in_service()


@scene
async def test_a_board_that_answers_only_whole_blocks_is_read_whole(tmp_path):
    line = Line("modbus-rtu", tmp_path, f"profile: waveshare-rtu-relay-d, {TOGGLE}")
    async with controlled(line) as box:
        assert line.hut.answer(bytes.fromhex("01 0000 0002")) == b"\x81\x02"
        await box.in_service(30)


@scene
async def test_reversed_coil_bytes_are_named_and_a_profile_setting_cures_them(tmp_path):
    board = {"count": 32, "whole_block": True, "byte_order": "reversed"}
    for order in ("standard", "reversed"):
        (tmp_path / "board.yaml").write_text(
            "format: 1\nname: Board\ninputs: {count: 8}\n"
            f"outputs: {{count: 32, whole_block: true, byte_order: {order}}}\n"
        )
        line = built_as(Line("modbus-rtu", tmp_path, f"profile: board.yaml, {TOGGLE}"), **board)
        async with controlled(line) as box:
            await (box.lost("see byte_order") if order == "standard" else box.in_service(30))


@pytest.mark.parametrize("kind", KINDS)
@scene
async def test_a_last_byte_that_comes_by_itself_does_no_harm(tmp_path, kind):
    async with controlled(line := Line(kind, tmp_path)) as box:
        held = []

        def release():
            line.send(held.pop() if held else b"")

        def split(data):
            release()
            held.append(data[-1:])
            asyncio.get_running_loop().call_later(0.003, release)
            return data[:-1]

        line.meddle = split
        await box.in_service(30)


@pytest.mark.parametrize("kind", TCP)
@scene
async def test_a_converter_that_drops_the_connection_is_connected_to_again(tmp_path, kind):
    async with controlled(line := Line(kind, tmp_path)) as box:
        await box.in_service()
        line.drop_clients()
        await box.lost("lost 127.0.0.1")
        await box.in_service()


@pytest.mark.parametrize("kind", TCP)
@scene
async def test_units_share_a_device_that_serves_one_client(tmp_path, kind):
    line = Line(kind, tmp_path, neighbour="", inputs="yard")
    line.one_client_only = True
    async with controlled(line) as box:
        await asyncio.gather(box.in_service(20), box.in_service(20, "yard"))


@pytest.mark.parametrize("kind", KINDS)
@scene
async def test_a_dead_unit_is_tried_rarely_and_its_neighbour_stays_fresh(tmp_path, kind):
    async with controlled(line := Line(kind, tmp_path, neighbour="")) as box:
        line.devices["yard"].cut()
        await box.in_service(100)
        assert 1 <= box.statistics("yard").failures <= box.statistics().polls / 10
        line.devices["yard"].restore()
        await box.in_service(2, "yard")


@scene
async def test_the_rtu_frame_gap_is_kept_between_units(tmp_path):
    async with controlled(line := Line("modbus-rtu", tmp_path, neighbour="")) as box:
        replies = []
        line.meddle = lambda data: replies.append(time.monotonic()) or data
        await box.in_service(20)
    gaps = [asked - replied for replied, (asked, _) in zip(replies, line.heard[1:], strict=False)]
    assert min(gaps) >= 3.5 * 10 / 9600 == pytest.approx(SerialLine().frame_gap_s)


@pytest.mark.parametrize(
    ("trouble", "words"),
    [
        ("full", "sending failed"),
        ("bus-off", "bus-off"),
        ("thread", "receiving failed"),
        ("stuck", "node 1 within"),
    ],
)
@scene
async def test_a_can_controller_in_trouble_loses_its_node_and_sends_nothing_stale(
    tmp_path, monkeypatch, trouble, words
):
    opened, troubled, backlog, open_bus = [], [], [], adapter.open_bus

    def open_with_trouble(link):
        bus = open_bus(link)
        send, receive = bus.send, bus.recv
        opened.append(bus)

        def sending(message, timeout):
            if bus in troubled and trouble == "full":
                raise can.CanOperationError("No buffer space available", 105)
            backlog.append(message) if bus in troubled else send(message, timeout)

        def receiving(timeout):
            message = receive(timeout)
            if bus in troubled and trouble == "thread":
                raise IndexError
            if bus in troubled and trouble == "bus-off":
                return can.Message(arbitration_id=0x40, is_error_frame=True)
            return None if bus in troubled else message

        bus.send, bus.recv, bus.flush_tx_buffer = sending, receiving, backlog.clear
        return bus

    monkeypatch.setattr(adapter, "open_bus", open_with_trouble)
    line = Line("canopen-slcan", tmp_path, "dead_man: {watchdog: true, timeout: 600 ms}")
    async with controlled(line) as box:
        await box.in_service()
        troubled.append(opened[-1])
        await box.lost(words)
        await box.in_service()
        assert backlog == []
        assert opened[-1] not in troubled
        assert line.hut.energised(PBR)


@settings(max_examples=300)
@given(
    st.sampled_from([TcpFraming, lambda: RtuFraming(False), lambda: RtuFraming(True)]),
    st.lists(
        st.binary(max_size=20)
        | st.sampled_from([b"\x01\x02\x01", b"\x01\x82", b"\0\x01\0\0\0\x04\x01"])
    ),
)
def test_any_bytes_give_a_named_fault_nothing_yet_or_a_reading_of_the_right_size(framing, chunks):
    framing, request = framing(), requests.read_bits(2, 0, 8)
    framing.ask(1, request)
    try:
        sizes = {len(request.data_in(r)) for chunk in chunks if (r := framing.take(chunk))}
    except LinkFault as fault:
        sizes = {1} if str(fault) else None
    assert sizes <= {1}
