"""Runs the unit in real time, with whatever is connected to it."""

import asyncio
import json
import secrets
import socket
import time
import urllib.request
from collections.abc import AsyncIterator, Callable
from dataclasses import dataclass
from http.client import HTTPException
from pathlib import Path

from gateway.base.background import Job, until_stopped
from gateway.onboard.motion import Fix
from gateway.onboard.output import Output
from gateway.onboard.replay import timed_readings
from gateway.onboard.unit import Notice, Unit
from hal.gnss.nmea import Receiver
from hal.gnss.sources import Source, stream
from hal.microphone import meter_levels, microphone_levels
from specs.files.units import KMH
from specs.site.links import CanLink
from specs.vehicle_unit_file import Unit as Wiring

STEP_S = 0.1
REPORT_S = 1.0
_URGENCY = {"crossing-ahead": 0, "stop": 1, "overspeed": 2}


@dataclass(frozen=True)
class Fittings:
    wiring: Wiring | None = None
    end_of_train: socket.socket | None = None
    bus: CanLink | None = None
    asks_obd: bool = False
    gateway: tuple[str, str] | None = None
    """Its address, and our token."""
    page: socket.socket | None = None
    microphone: tuple[str, float] | None = None
    """Its ALSA device, and the level that is full scale to it."""
    noise_meter: Source | None = None


async def run_live(unit: Unit, output: Output, source: Source, fitted: Fittings) -> None:
    """Until a signal, or the end of a file."""
    take_fixes = _play if source.kind == "file" else _listen
    await until_stopped(
        _tick(unit, output), take_fixes(unit, output, source), *_extras(unit, fitted)
    )


def _extras(unit: Unit, fitted: Fittings) -> list[Job]:
    jobs: list[Job] = []
    if fitted.wiring and fitted.wiring.panels:
        from gateway.onboard.lamps import Lamps

        jobs.append(Lamps(unit, fitted.wiring).run())
    if fitted.page:
        from gateway.onboard.page import serve_page

        jobs.append(serve_page(unit, fitted.page))
    if fitted.end_of_train:
        jobs.append(_hear_packets(unit, fitted.end_of_train))
    if fitted.bus:
        jobs.append(_read_speed(unit, fitted.bus, fitted.asks_obd))
    if fitted.gateway:
        jobs.append(_report(unit, *fitted.gateway))
    if fitted.microphone:
        jobs.append(
            _hear_noise(unit, microphone_levels(*fitted.microphone, _noting(unit, "Microphone")))
        )
    if fitted.noise_meter:
        jobs.append(
            _hear_noise(unit, meter_levels(fitted.noise_meter, _noting(unit, "Noise meter")))
        )
    return jobs


def _noting(unit: Unit, part: str) -> Callable[[str | None], object]:
    return lambda cause: unit.faults.update({part: cause}) if cause else unit.faults.pop(part, None)


async def _tick(unit: Unit, output: Output) -> None:
    while True:
        unit.step(now_s := time.monotonic())
        output.show(now_s)
        await asyncio.sleep(STEP_S)


async def _listen(unit: Unit, output: Output, source: Source) -> None:
    receiver = Receiver()
    async for data in stream(source, _noting(unit, "GPS")):
        for reading in receiver.feed(data) if data else receiver.flush():
            now_s = time.monotonic()
            output.show(now_s, reading.utc, unit.take_reading(reading, now_s))


async def _play(unit: Unit, output: Output, source: Source) -> None:
    began_s = time.monotonic()
    for since_s, jumped, reading in timed_readings(Path(source.place)):
        await asyncio.sleep(began_s + since_s - time.monotonic())
        if jumped:
            unit.motion.forget()
        now_s = time.monotonic()
        output.show(now_s, reading.utc, unit.take_reading(reading, now_s))


async def _hear_packets(unit: Unit, listener: socket.socket) -> None:
    """A packet holds no position, so its arrival is all that it tells."""
    listener.setblocking(False)
    while True:
        if (await asyncio.get_running_loop().sock_recv(listener, 4096)).strip():
            unit.take_packet(time.monotonic())
        await asyncio.sleep(0)


async def _hear_noise(unit: Unit, levels: AsyncIterator[float]) -> None:
    async for level_db in levels:
        unit.loudness.take(level_db, time.monotonic())


async def _read_speed(unit: Unit, link: CanLink, asks: bool) -> None:
    from hal.canbus.vehicle_speed import speeds

    async for speed_mps in speeds(link, asks, _noting(unit, "CAN")):
        unit.motion.take_bus_speed(speed_mps, time.monotonic())


async def _report(unit: Unit, url: str, token: str) -> None:
    note, vehicle = _noting(unit, "Gateway"), secrets.token_hex(4)
    while True:
        if fix := unit.fix_to_report(time.monotonic()):
            try:
                unit.take_notice(
                    await asyncio.to_thread(_ask, url, token, vehicle, fix), time.monotonic()
                )
                note(None)
            except (OSError, HTTPException, ValueError, LookupError, TypeError) as error:
                note(f"no notices ({getattr(error, 'reason', error)})")
        await asyncio.sleep(REPORT_S)


def _ask(url: str, token: str, vehicle: str, fix: Fix) -> Notice | None:
    place = {"lat": fix.lat, "lon": fix.lon, "accuracy_m": fix.error_m}
    report = {
        "vehicle": vehicle,
        "fix": place | {"age_s": time.monotonic() - fix.at_s},
        "speed_kmh": fix.speed_mps and fix.speed_mps * KMH,
        "heading": fix.heading and fix.heading % 360,
    }
    request = urllib.request.Request(
        f"{url.rstrip('/')}/api/v1/road/reports",
        json.dumps([report]).encode(),
        {"Content-Type": "application/json"},
    )
    request.add_unredirected_header("Authorization", f"Bearer {token}")
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(request, timeout=2) as answer:
        told = json.loads(answer.read(65_536))
    notices = (Notice(one["crossing"], one["name"], one["notice"]) for one in told)
    return max(notices, key=lambda one: _URGENCY[one.notice], default=None)
