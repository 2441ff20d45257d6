"""A site may let lost replies be asked for again. Nothing old may be believed because of it."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hal.by_hand import by_hand
from hal.device import Trial
from hal.field import open_field
from hal.modbus import requests
from hal.modbus.backlog import Backlog
from specs.site.channels import Channel
from tests.support.box import until
from tests.support.devices.links import PBR, Line, controlled
from tests.support.processes import scene

KINDS = ["modbus-tcp", "modbus-rtu", "modbus-rtu-tcp"]
DEAD_MAN = "dead_man: {toggle: do7, timeout: 3 s}"
COIL = Channel("hut", "do", PBR)


def lose(line, functions, carried_out=True, then=lambda: None, instead=b""):
    """Spoils the next exchange of one of those functions. The list gains its request."""
    honest, lost = line.hut.answer, []

    def answer(pdu):
        if pdu[0] not in functions:
            return honest(pdu)
        del line.hut.answer
        lost.append(pdu)
        line.meddle = lambda _: setattr(line, "meddle", None) or instead
        then()
        return honest(pdu) if carried_out else b"\0"

    line.hut.answer = answer
    return lost


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("profile", "functions"), [("generic", (2, 1, 5, 15)), ("generic-registers", (4, 3, 6))]
)
@scene
async def test_a_lost_reply_of_any_kind_is_counted_and_is_no_failure(
    tmp_path, kind, profile, functions
):
    line = Line(kind, tmp_path, f"profile: {profile}, repeats: 2, {DEAD_MAN}")
    async with controlled(line) as box:
        await box.in_service()
        failures = box.statistics().failures
        for function in functions:
            repeats, lost = box.statistics().repeats, lose(line, [function])
            await until(lambda lost=lost, n=repeats: lost and box.statistics().repeats > n)
            await box.in_service()
        assert box.statistics().failures == failures
        assert box.control.status().links["hut"].repeats >= len(functions)


@scene
async def test_a_garbled_reply_is_repeated_too(tmp_path):
    async with controlled(line := Line("modbus-rtu", tmp_path, f"repeats: 2, {DEAD_MAN}")) as box:
        await box.in_service()
        failures = box.statistics().failures
        lose(line, [2], instead=bytes.fromhex("01 02 01 ff 00 01"))
        await until(lambda: box.statistics().repeats)
        await box.in_service()
        assert box.statistics().failures == failures


@pytest.mark.parametrize(("key", "repeats"), [("", 0), ("repeats: 2,", 2)])
@scene
async def test_one_more_lost_reply_than_is_allowed_loses_the_link(tmp_path, key, repeats):
    async with controlled(line := Line("modbus-rtu", tmp_path, f"{key} dead_man: none")) as box:
        await box.in_service()
        before = box.statistics().repeats
        line.hut.cut()
        await until(lambda: box.statistics().fault)
        assert box.statistics().repeats - before == repeats
        line.hut.restore()


@scene
async def test_a_refusal_is_not_repeated(tmp_path):
    async with controlled(line := Line("modbus-tcp+repeats", tmp_path, timeout="1 s")) as box:
        await box.in_service()
        line.hut.answer = lambda pdu: bytes([pdu[0] | 0x80, 4])
        await box.lost("exception 4")
        assert box.statistics().repeats == 0


@scene
async def test_a_read_back_that_is_never_answered_is_not_covered_up_by_good_polls(tmp_path):
    async with controlled(line := Line("modbus-tcp+repeats", tmp_path, "dead_man: none")) as box:
        await box.in_service()
        line.meddle = lambda frame: b"" if frame[7] == 1 else frame
        await box.lost("no reply")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("late_by", [1, 2, 3])
@scene
async def test_a_late_reply_is_not_the_answer_to_its_own_repeat(tmp_path, kind, late_by):
    """It said clear, which `controlled` would see believed. Later replies queue behind it."""
    line = Line(kind, tmp_path, "repeats: 5, dead_man: none", timeout="100 ms")
    async with controlled(line) as box:
        await box.in_service()
        honest, queue = line.hut.answer, []

        def hold(frame):
            queue.append(frame)
            if len(queue) <= late_by:
                return b""
            line.meddle = None
            return b"".join(queue)

        def answer(pdu):
            if pdu[0] != 2:
                return honest(pdu)
            del line.hut.answer
            line.meddle = hold
            return b"\x02\x01\xff"

        line.hut.answer = answer
        await until(lambda: len(queue) > late_by)
        await box.in_service()
        assert box.statistics().repeats >= 1


@pytest.mark.parametrize("kind", ["modbus-rtu", "modbus-tcp+registers"])
@pytest.mark.parametrize("carried_out", [True, False])
@pytest.mark.parametrize("withdrawn", [True, False])
@scene
async def test_after_a_lost_write_the_output_ends_as_last_wanted(
    tmp_path, kind, carried_out, withdrawn, monkeypatch
):
    # A refresh would mend the output by chance.
    monkeypatch.setattr("hal.modbus.audits.Audits.is_due", lambda _: False)
    line = Line(kind, tmp_path, "repeats: 2, dead_man: none")
    async with line, by_hand(open_field(line.site)) as hands:
        await until(lambda: not hands.faults())
        device = hands.devices["hut"]
        failures = device.statistics.failures
        lost = lose(line, [5, 6], carried_out, lambda: device.drive({PBR: not withdrawn}))
        await hands.switch({COIL: True})
        assert (len(lost), line.hut.coil(PBR)) == (1, not withdrawn)
        assert device.statistics.failures == failures


@pytest.mark.parametrize("carried_out", [True, False])
@scene
async def test_a_lost_toggle_is_sent_again_at_the_same_level(tmp_path, carried_out):
    async with controlled(line := Line("modbus-tcp", tmp_path, f"repeats: 2, {DEAD_MAN}")) as box:
        await box.in_service()
        failures, lost = box.statistics().failures, lose(line, [5], carried_out)
        await until(lambda: lost)
        since = len(line.heard)
        sent = await until(lambda: [f[7:] for _, f in line.heard[since:] if f[7] == 5])
        assert sent[0] == lost[0]
        await box.in_service(20)
        assert box.statistics().failures == failures


@scene
async def test_a_lost_reply_at_the_stop_does_not_leave_outputs_on(tmp_path, monkeypatch):
    line = Line("modbus-rtu+registers", tmp_path, "repeats: 1, dead_man: none")
    async with line:
        async with by_hand(open_field(line.site)) as hands:
            await until(lambda: not hands.faults())
            await hands.switch({COIL: True})
            monkeypatch.setattr("hal.modbus.audits.Audits.is_due", lambda _: False)
            polls = hands.devices["hut"].statistics.polls
            await until(lambda: hands.devices["hut"].statistics.polls > polls)
            lost = lose(line, [3])
        assert (len(lost), line.hut.coil(PBR)) == (1, False)


@pytest.mark.parametrize(("limit_s", "dropped"), [(20, True), (0.05, None)])
@scene
async def test_a_lost_look_at_a_dead_man_on_trial_is_repeated_within_its_limit(
    tmp_path, limit_s, dropped
):
    line = Line("modbus-rtu+repeats", tmp_path, "dead_man: {toggle: do7, sense: di7, timeout: 1 s}")
    async with line, by_hand(open_field(line.site)) as hands:
        await until(lambda: line.hut.input(7))
        told, lost = hands.lost, []
        hands.lost = lambda *why: (lost or lost.append(lose(line, [2])), told(*why))
        drop = await hands.devices["hut"].starve(Trial(limit_s))
    assert (len(lost[0]), drop.dropped) == (1, dropped)


READS = [requests.read_bits(2, 0, 8), requests.read_bits(1, 0, 8), requests.read_holding(0)]


@settings(max_examples=300)
@given(st.lists(st.sampled_from([*READS, "data", "refusal", "loss"]), max_size=16))
def test_a_request_stays_in_the_backlog_for_as_long_as_it_can_be_answered(events):
    backlog, on_the_way = Backlog(), []
    for event in events:
        if event in READS:
            backlog.asked(1, event)
            on_the_way.append(event)
        elif on_the_way and (request := on_the_way.pop(0)) and event != "loss":
            data = request.reply_start.ljust(request.reply_size, b"\0")
            assert backlog.answered(1, data if event == "data" else bytes([data[0] | 0x80, 2]))
        kept = backlog.of(1)
        assert list(kept[len(kept) - len(on_the_way) :]) == on_the_way
