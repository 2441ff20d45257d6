"""Channels that are bits of registers, some of which are somebody else's."""

from contextlib import ExitStack

import pytest

from gateway.base.background import in_background
from hal.by_hand import by_hand
from hal.claims import claimed
from hal.field import open_field
from specs.errors import InputError
from specs.site.channels import Channel
from specs.site_file import parse_site
from tests.support.box import until
from tests.support.devices.links import PBR, TOGGLE, Line, controlled
from tests.support.processes import scene

KINDS = ["modbus-tcp+registers", "modbus-rtu+registers"]
THEIRS = 12


def own_profile(folder, inputs, outputs, kind="modbus-rtu", hut="dead_man: none", more=""):
    (folder / "own.yaml").write_text(
        f"format: 1\nname: Own\ninputs: {{count: 16, {inputs}}}\n"
        f"outputs: {{count: 16, {outputs}}}\n{more}"
    )
    return Line(kind, folder, f"profile: own.yaml, {hut}")


def another_writes(line, on):
    line.hut._coils[THEIRS] = on


def requests_to(device):
    seen, honest = [], device.answer
    device.answer = lambda pdu: seen.append(pdu) or honest(pdu)
    return seen


async def feeds(line, count=2):
    for _ in range(count):
        await until(lambda was=line.hut.coil(7): line.hut.coil(7) != was, "a feed")  # noqa: B008


@pytest.mark.parametrize(
    ("keys", "asked", "only_di1_closed"),
    [
        ("function: 4", "04 0000 0001", "04 02 0002"),
        ("function: 3, address: 0x100", "03 0100 0001", "03 02 0002"),
        ("function: 4, bit_order: highest-first", "04 0000 0001", "04 02 4000"),
        ("function: 4, byte_order: reversed", "04 0000 0001", "04 02 0200"),
        ("function: 4, per_register: 8, bit_order: highest-first", "04 0000 0001", "04 02 ff40"),
        ("function: 4, per_register: 8, whole_block: true", "04 0000 0002", "04 04 0002 00ff"),
        ("function: 4, inverted: true", "04 0000 0001", "04 02 fffd"),
        ("function: 4, per_register: 1, address: 9", "04 0009 0004", "04 08 0000 0001 0000 0000"),
        ("function: 4, per_register: 1, on_value: 255", "04 0000 0004", "0408 0000 00ff 00000000"),
    ],
)
@scene
async def test_inputs_are_taken_from_where_the_profile_says(tmp_path, keys, asked, only_di1_closed):
    async with own_profile(tmp_path, keys, "functions: [6]") as line:
        honest, known = line.hut.answer, {bytes.fromhex(asked): bytes.fromhex(only_di1_closed)}
        line.hut.answer = lambda pdu: known.get(pdu) or honest(pdu)
        async with by_hand(open_field(line.site)) as hands:
            await until(lambda: not hands.faults())
            read = [hands.input(Channel("hut", "di", number)) for number in range(4)]
    assert read == [False, True, False, False]


@pytest.mark.parametrize(
    ("keys", "pbr_on"),
    [
        ("functions: [6]", "06 0000 0002"),
        ("functions: [16], address: 40", "10 0028 0001 02 0002"),
        ("functions: [6, 22]", "16 0000 fffd 0002"),
        ("functions: [6], bit_order: highest-first", "06 0000 4000"),
        ("functions: [6], read_back: 0x200", "06 0000 0002"),
        ("functions: [6], per_register: 8, whole_block: true", "06 0000 0002"),
        ("functions: [6], per_register: 1, address: 10, on_value: 0xFF00", "06 000b ff00"),
    ],
)
@scene
async def test_outputs_are_written_where_the_profile_says(tmp_path, keys, pbr_on):
    async with controlled(line := own_profile(tmp_path, "function: 4", keys)) as box:
        seen = requests_to(line.hut)
        await box.in_service()
        assert bytes.fromhex(pbr_on) in seen
    assert not line.hut.coil(PBR)


@scene
async def test_a_whole_register_that_is_neither_on_nor_off_is_unknown(tmp_path):
    line = own_profile(tmp_path, "function: 4, per_register: 1", "functions: [6]")
    async with controlled(line) as box:
        await box.in_service()
        honest = line.hut.answer
        line.hut.answer = lambda pdu: b"\4\x08" + b"\xff" * 8 if pdu[0] == 4 else honest(pdu)
        await box.lost("register 0 holds 65535, which is neither 0 nor 1")


@pytest.mark.parametrize("kind", KINDS)
@scene
async def test_anothers_bit_is_kept_through_feeds_a_lost_link_and_the_stop(tmp_path, kind):
    line, seen = Line(kind, tmp_path, "dead_man: {toggle: do7, timeout: 1 s}"), set()
    async with controlled(line) as box:
        for theirs in (True, False, True):
            # Between two of the gateway's turns, as only then can a write be sure to last.
            honest, done = line.hut.answer, []

            def answer(pdu, theirs=theirs, honest=honest, done=done):
                if pdu[0] == 4 and not done:
                    done.append(another_writes(line, theirs))
                    seen.clear()
                reply = honest(pdu)
                seen.add(line.hut.coil(THEIRS))
                return reply

            line.hut.answer = answer
            await box.in_service()
            await feeds(line)
            assert seen == {theirs}
        line.hut.cut()
        await box.lost("no reply")
        line.hut.restore()
        await box.in_service()
    assert seen == {True}
    assert [number for number in range(16) if line.hut.coil(number)] == [THEIRS]


@pytest.mark.parametrize("hut", [TOGGLE, "dead_man: none"])
@scene
async def test_a_register_that_cannot_be_read_is_not_written_from_an_old_copy(tmp_path, hut):
    async with controlled(line := Line(KINDS[0], tmp_path, hut, timeout="100 ms")) as box:
        another_writes(line, True)
        await box.in_service()
        line.meddle = lambda _: b""
        await box.lost("no reply")
        another_writes(line, False)
        seen, failures = requests_to(line.hut), box.statistics().failures
        await until(lambda: box.statistics().failures > failures + 2)
        assert {pdu[0] for pdu in seen} == {3}
        assert line.hut.coil(PBR)


@scene
async def test_a_masked_write_drops_outputs_unheard_and_keeps_anothers_bit(tmp_path):
    async with controlled(line := own_profile(tmp_path, "function: 4", "functions: [22]")) as box:
        another_writes(line, True)
        await box.in_service()
        line.meddle = lambda _: b""
        await until(lambda: not line.hut.coil(PBR))
        assert line.hut.coil(THEIRS)
        line.meddle = None


@pytest.mark.parametrize("kind", KINDS)
@scene
async def test_a_restart_just_before_a_feed_is_seen_and_not_written_over(
    tmp_path, monkeypatch, kind
):
    monkeypatch.setattr("hal.modbus.audits.Audits.is_due", lambda _: False)
    async with controlled(line := Line(kind, tmp_path)) as box:
        await box.in_service()
        honest = line.hut.answer

        def answer(pdu):
            if pdu[0] == 3:
                del line.hut.answer
                line.hut.reboot()
            return honest(pdu)

        line.hut.answer = answer
        await box.lost("do1 reads back 0 but was written 1")


@pytest.mark.parametrize("kind", KINDS)
@scene
async def test_an_output_that_another_writer_turns_on_is_written_off(tmp_path, kind):
    async with Line(kind, tmp_path, "dead_man: none") as line, by_hand(open_field(line.site)):
        line.hut._coils[PBR] = True
        await until(lambda: not line.hut.coil(PBR))


@scene
async def test_a_watchdog_that_only_writes_feed_is_fed_through_registers(tmp_path):
    watchdog = "watchdog: {fed_by: writes, time: {address: 0x1000, unit: 100 ms}}"
    hut = "dead_man: {watchdog: true, timeout: 1 s}"
    line = own_profile(tmp_path, "function: 4", "functions: [6]", "modbus-tcp", hut, watchdog)
    async with controlled(line) as box:
        await box.in_service(80)
        line.hut.cut()
        await until(lambda: not line.hut.coil(PBR), "the watchdog")
        line.hut.restore()


def test_two_sites_may_share_a_device_but_not_a_register():
    def site(pbr, toggle):
        return parse_site(
            "format: 1\nname: One\npanels:\n"
            '  hut: {link: "modbus-rtu:///dev/shared-register", profile: generic-registers,\n'
            f"        dead_man: {{toggle: do{toggle}, timeout: 1 s}}}}\n"
            f"crossings: {{lane: {{obstruction: {{pbr: hut.do{pbr}, erpr: hut.di0}}}}}}\n"
        )

    with claimed(site(0, 1)), claimed(site(16, 17)), ExitStack() as stack:
        same_register = claimed(site(2, 3))
        with pytest.raises(InputError, match="stop that first"):
            stack.enter_context(same_register)


@scene
async def test_a_drop_that_is_wanted_during_a_feeds_read_goes_ahead_of_that_feed(tmp_path):
    line = Line("modbus-tcp+registers", tmp_path, "dead_man: {toggle: do7, timeout: 1 s}")
    field, written = open_field(line.site), []
    device, wanted = field.devices["hut"], {PBR: True}

    class Steps:
        def reading(self, *_):
            device.drive(wanted)
            device.feed()

        def lost(self, *_):
            pass

    def answer(pdu):
        if pdu[0] == 3 and device._feed_due and wanted[PBR]:
            wanted[PBR] = False
            device.drive(wanted)
        elif pdu[0] == 6 and not wanted[PBR]:
            written.append(int.from_bytes(pdu[3:5]))
        return honest(pdu)

    async with line, in_background(field.run(Steps())):
        await until(lambda: line.hut.energised(PBR))
        honest, line.hut.answer = line.hut.answer, answer
        await until(lambda: len(written) > 1)
    assert [word >> PBR & 1 for word in written[:2]] == [0, 0]
