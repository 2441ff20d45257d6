"""The CANopen driver's frames, against bytes written out from the protocol's tables."""

import pytest

from hal.by_hand import by_hand
from hal.canbus import protocol
from hal.field import open_field
from hal.simulated import serve
from hal.simulated.ptys import pty_at
from specs.site.channels import Channel
from specs.site_file import parse_site
from tests.support.box import until
from tests.support.devices.links import PBR, Line, controlled
from tests.support.processes import scene

WATCHDOG = "dead_man: {watchdog: true, timeout: 1 s}"
SITE = """
format: 1
name: One node
cycle: 50 ms
panels:
  hut: {link: "LINK", unit: 5, timeout: 2 s, dead_man: {watchdog: true, timeout: 3 s}}
crossings:
  lane: {obstruction: {pbr: hut.do2, erpr: hut.di0, button: hut.di7}}
"""
# What node 5 must be sent, in order, and its answer. It starts with unsafe defaults.
START_UP = """
000 80 05                    |
605 2F 00 62 01 00 00 00 00  | 585 60 00 62 01 00 00 00 00  # outputs off
605 40 01 10 00 00 00 00 00  | 585 4F 01 10 00 00 00 00 00  # error register
605 40 00 1A 00 00 00 00 00  | 585 4F 00 1A 00 01 00 00 00  # one byte in the input PDO
605 40 00 1A 01 00 00 00 00  | 585 43 00 1A 01 08 01 00 60
605 40 02 60 01 00 00 00 00  | 585 80 02 60 01 00 00 02 06  # it has no polarity object
605 40 00 18 02 00 00 00 00  | 585 4F 00 18 02 FF 00 00 00
605 40 00 18 05 00 00 00 00  | 585 4B 00 18 05 00 00 00 00
605 2B 00 18 05 32 00 00 00  | 585 60 00 18 05 00 00 00 00  # event timer, 50 ms
605 40 00 18 05 00 00 00 00  | 585 4B 00 18 05 32 00 00 00
605 40 00 16 00 00 00 00 00  | 585 4F 00 16 00 01 00 00 00
605 40 00 16 01 00 00 00 00  | 585 43 00 16 01 08 01 00 62
605 40 02 62 01 00 00 00 00  | 585 4F 02 62 01 00 00 00 00
605 40 00 14 02 00 00 00 00  | 585 4F 00 14 02 FF 00 00 00
605 40 07 62 01 00 00 00 00  | 585 4F 07 62 01 04 00 00 00
605 2F 07 62 01 00 00 00 00  | 585 60 07 62 01 00 00 00 00  # error value: off
605 40 07 62 01 00 00 00 00  | 585 4F 07 62 01 00 00 00 00
605 40 06 62 01 00 00 00 00  | 585 4F 06 62 01 00 00 00 00
605 2F 06 62 01 FF 00 00 00  | 585 60 06 62 01 00 00 00 00  # error mode: take that value
605 40 06 62 01 00 00 00 00  | 585 4F 06 62 01 FF 00 00 00
605 40 29 10 01 00 00 00 00  | 585 4F 29 10 01 00 00 00 00
605 23 16 10 01 00 00 00 00  | 585 60 16 10 01 00 00 00 00
605 40 16 10 01 00 00 00 00  | 585 43 16 10 01 00 00 00 00
605 23 16 10 01 B8 0B 7F 00  | 585 60 16 10 01 00 00 00 00  # consume node 127, 3000 ms
605 40 16 10 01 00 00 00 00  | 585 43 16 10 01 B8 0B 7F 00
605 40 17 10 00 00 00 00 00  | 585 4B 17 10 00 00 00 00 00
605 2B 17 10 00 F4 01 00 00  | 585 60 17 10 00 00 00 00 00  # its heartbeat, 500 ms
605 40 17 10 00 00 00 00 00  | 585 4B 17 10 00 F4 01 00 00
605 40 00 62 01 00 00 00 00  | 585 4F 00 62 01 00 00 00 00
000 01 05                    | 705 05, 185 80
"""


def slcan(frame):
    identifier, *data = frame.split()
    return f"t{identifier}{len(data)}{''.join(data)}\r".encode()


@scene
async def test_start_up_heartbeat_and_pdos_are_the_standards_bytes(tmp_path):
    rows = [row.partition("#")[0].split("|") for row in START_UP.strip().splitlines()]
    answers = [
        (slcan(asked), [slcan(a) for a in told.split(",") if a.strip()]) for asked, told in rows
    ]
    expected, sent, unread = [asked for asked, _ in answers], [], [b""]
    afterwards = {
        slcan("605 40 00 62 01 00 00 00 00"): lambda: (
            f"585 4F 00 62 01 0{4 * (slcan('205 04') in sent)} 00 00 00"
        ),
        slcan("605 2F 00 62 01 00 00 00 00"): lambda: "585 60 00 62 01 00 00 00 00",
    }

    def received(data):
        *lines, unread[0] = (unread[0] + data).split(b"\r")
        for line in (line + b"\r" for line in lines if line.startswith(b"t")):
            sent.append(line)
            if answers and line == answers[0][0]:
                tty.send(b"".join(answers.pop(0)[1]))
            elif line in afterwards:
                tty.send(slcan(afterwards[line]()))

    with pty_at(received) as (tty, path):
        site = parse_site(SITE.replace("LINK", f"canopen-slcan://{path}"))
        async with by_hand(open_field(site)) as hands:
            assert sent[: len(expected)] == expected
            assert [hands.input(Channel("hut", "di", n)) for n in (0, 7)] == [False, True]
            await hands.switch({Channel("hut", "do", 2): True})
            await until(lambda: slcan("205 04") in sent)
            assert sent.index(slcan("77F 05")) < sent.index(slcan("205 04"))
            tty.send(slcan("085 30 81 11 00 00 00 00 00"))
            await until(lambda: "missed the gateway's heartbeat" in hands.faults().get("hut", ""))
            await until(lambda: slcan("205 00") in sent)


@pytest.mark.parametrize(
    ("event", "words"),
    [
        (lambda line: line.hut.emergency(0x2310), "emergency 0x2310 (current)"),
        (lambda line: line.hut.receive(0, b"\x02\x01"), "no longer operational"),
        (lambda line: line.hut.objects.update({protocol.PRODUCER: 0}), "no heartbeat"),
        (lambda line: line.hut.objects.update({protocol.EVENT_TIMER: 0}), "no input PDO"),
        (lambda line: line.hut.reboot(), "boot-up"),
    ],
)
@scene
async def test_a_node_in_trouble_is_unknown_and_is_configured_again(tmp_path, event, words):
    async with controlled(line := Line("canopen-slcan", tmp_path, WATCHDOG)) as box:
        await box.in_service()
        event(line)
        await box.lost(words)
        await box.in_service()
        assert line.hut.objects[protocol.CONSUMER] == 0x007F03E8


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda objects: objects.pop(protocol.CONSUMER), "cannot be made to drop its outputs"),
        (lambda objects: objects.update({protocol.OUTPUT_POLARITY: 2}), "writing 0 energises"),
        (lambda objects: objects.update({protocol.INPUT_POLARITY: 1}), "a broken wire reads 1"),
        (lambda objects: objects.update({protocol.INPUT_MAP.at(1): 0x60000208}), "not where CiA"),
    ],
)
@scene
async def test_a_node_that_cannot_fail_safe_is_never_energised(tmp_path, change, words):
    async with controlled(line := Line("canopen-slcan", tmp_path, WATCHDOG)) as box:
        change(line.hut.objects)
        await box.lost(words)
        assert (box.statistics().polls, line.hut.coil(PBR)) == (0, False)


@pytest.mark.parametrize("link", ["canopen-virtual://bench", "canopen-slcan:///dev/none"])
@scene
async def test_a_node_stays_in_service_with_a_cycle_longer_than_its_timeout(link):
    site = parse_site(
        SITE.replace("LINK", link).replace("50 ms", "400 ms").replace("2 s", "300 ms")
    )
    async with serve(site, "slcan" in link) as bench, by_hand(open_field(bench.site)) as hands:
        statistics, marks = hands.devices["hut"].statistics, {}
        await until(
            lambda: statistics.polls >= marks.setdefault(statistics.failures, statistics.polls) + 4
        )
        assert hands.faults() == {}
