"""A day's plan. Times are seconds from noon less twelve hours, as in GTFS, and may pass 24:00."""

import re
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo, available_timezones

DAY_S = 24 * 3600
MOST_TRAINS = 50_000
MOST_CALLS = 1_000_000
RAIL = 2
"""GTFS's route type."""


@dataclass(frozen=True)
class Station:
    name: str
    position: tuple[float, float] | None = None
    """Latitude and longitude."""
    platforms: dict[str, str] = field(default_factory=dict)
    """By platform, the id of its stop in GTFS."""


@dataclass(frozen=True, slots=True)
class Call:
    station: str
    arrive_s: int
    depart_s: int
    platform: str = ""
    stops: bool = True
    sequence: int = 0
    """As the feed numbers it. Real-time updates refer to that."""

    def later(self, by_s: int) -> "Call":
        return replace(self, arrive_s=self.arrive_s + by_s, depart_s=self.depart_s + by_s)


@dataclass(frozen=True)
class Train:
    number: str
    calls: tuple[Call, ...]
    line: str = ""
    destination: str = ""
    mode: int = RAIL

    def later(self, by_s: int) -> "Train":
        return replace(self, calls=tuple(call.later(by_s) for call in self.calls))


@dataclass(frozen=True)
class Plan:
    day: date
    timezone: str
    stations: dict[str, Station]
    trains: dict[str, Train]
    operator: str = ""
    operator_url: str = ""
    repeated: dict[str, bool] | None = field(default=None, compare=False)
    """The trips of `frequencies.txt`, and whether their times are exact. None if not known."""

    @property
    def call_count(self) -> int:
        return sum(len(train.calls) for train in self.trains.values())

    def repeats(self, key: str) -> tuple[str, str] | None:
        """For a train that is one start of a repeated trip: the trip, and that start."""
        found = re.fullmatch(r"(.+)@([0-9]{2,3}:[0-9]{2}:[0-9]{2})", key)
        known = found and (self.repeated is None or found[1] in self.repeated)
        return (found[1], found[2]) if found and known else None

    def moment(self, seconds: float) -> datetime:
        """In local time. On the day that the clocks change, 0 is not midnight."""
        zone = ZoneInfo(self.timezone)
        noon = datetime.combine(self.day, time(12), zone).astimezone(UTC)
        return (noon + timedelta(hours=-12, seconds=seconds)).astimezone(zone)


def seconds_of(text: str) -> int:
    found = re.fullmatch(r"([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?", text)
    if not found:
        raise ValueError(f"'{text[:40]}' is not a time; write it like 9:05, or 25:10:30")
    return 3600 * int(found[1]) + 60 * int(found[2]) + int(found[3] or 0)


def clock(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def check_timezone(name: str) -> str:
    if name not in available_timezones():
        raise ValueError(f"'{name[:60]}' is not a time zone; write it like Asia/Tokyo")
    return name


def first_fault(calls: tuple[Call, ...]) -> tuple[int, str] | None:
    """The first call that no train could make, and why."""
    if len(calls) < 2:
        return 0, "it has only one call"
    for place, call in enumerate(calls):
        if call.depart_s < call.arrive_s:
            return place, f"it leaves {call.station} before it arrives"
    for place, (before, call) in enumerate(pairwise(calls), 1):
        if call.arrive_s < before.depart_s:
            return place, (
                f"it reaches {call.station} before it leaves {before.station}; "
                "after midnight, write 24:10 for 0:10"
            )
    return None
