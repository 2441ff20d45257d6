"""Runs the unit over a log, on the log's own times."""

from collections.abc import Iterator
from pathlib import Path

from gateway.onboard.output import Output
from gateway.onboard.unit import Unit
from hal.gnss.nmea import DAY_S, Reading, Receiver, seconds_between
from specs.errors import InputError


def timed_readings(path: Path) -> Iterator[tuple[float, bool, Reading]]:
    """Each with the seconds since the first, and whether the log's clock has just jumped back."""
    now_s, last = 0.0, None
    for reading in _readings(path):
        if (utc := reading.utc) is not None:
            step_s = 0 if last is None else seconds_between(last, utc)
            jumped, last = step_s > DAY_S / 2, utc
            now_s += 1 if jumped else step_s
            yield now_s, jumped, reading


def replay(path: Path, unit: Unit, output: Output) -> None:
    """At full speed."""
    reading = None
    for now_s, jumped, reading in timed_readings(path):
        if jumped:
            unit.motion.forget()
        output.show(now_s, reading.utc, unit.take_reading(reading, now_s))
    if reading is None:
        unit.faults["GPS"] = "the file has no NMEA sentence with a time"
        output.show(0)


def _readings(path: Path) -> Iterator[Reading]:
    receiver = Receiver()
    try:
        with path.open("rb") as file:
            while data := file.read(65_536):
                # An editor may save it as UTF-16.
                yield from receiver.feed(data.replace(b"\0", b""))
    except OSError as error:
        raise InputError.at(path, None, f"cannot be read: {error.strerror}") from None
    yield from receiver.flush()
