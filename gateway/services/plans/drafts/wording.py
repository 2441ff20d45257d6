"""Edits and differences, in words for the screens and the history."""

from typing import assert_never

from gateway.services.plans.drafts import edits
from gateway.services.plans.timetable import Timetable
from specs.formats.timetables.plan import DAY_S, Call, Train, clock


def at(seconds: int) -> str:
    """A time before the day begins is given as the evening before would give it."""
    return clock(seconds if seconds >= 0 else seconds % DAY_S).removesuffix(":00")


def not_ours(timetable: Timetable, key: str) -> str:
    """Why that train cannot be changed here."""
    if guest := timetable.guests.get(key):
        return f"{key} belongs to {guest.day}; choose that day to change it"
    if timetable.only_reported(key):
        return f"only the real-time feed knows {key}; add it to the plan first"
    return f"there is no train '{key[:64]}', or it is cancelled"


def of_window(timetable: Timetable, window: edits.Window) -> str:
    ends = (timetable.name(station) for station in (window.start, window.end))
    return f"{' to '.join(ends)}, {at(window.from_s)} to {at(window.until_s)}"


def of_edit(timetable: Timetable, edit: edits.Edit) -> str:
    there = timetable.name(edit.station) if isinstance(edit, edits.AtStation) else ""
    match edit:
        case edits.Delay():
            verb = "Delay" if edit.by_s >= 0 else "Advance"
            return f"{verb} {edit.train} by {_minutes(edit.by_s)} from {there}"
        case edits.Hold():
            return f"Hold {edit.train} at {there} until {at(edit.until_s)}"
        case edits.Retime():
            times = (("arrive", edit.arrive_s), ("leave", edit.depart_s))
            return f"Retime {edit.train} at {there}" + "".join(
                f", {w} {at(s)}" for w, s in times if s is not None
            )
        case edits.Stop():
            platform = f", platform {edit.platform}" if edit.platform else ""
            return f"{edit.train} {'calls at' if edit.stops else 'passes'} {there}{platform}"
        case edits.Swap():
            return f"Swap {edit.train} and {edit.other} beyond {there}"
        case edits.Cancel():
            parts = (("before", edit.starts_at), ("beyond", edit.ends_at))
            return f"Cancel {edit.train}" + " and".join(
                f" {w} {timetable.name(s)}" for w, s in parts if s
            )
        case edits.Add():
            return f"Add {edit.train}" + (f", like {edit.like}" if edit.like else "")
        case edits.Close():
            verb = "Close" if edit.kind == "close" else "Hold everything on"
            return f"{verb} {of_window(timetable, edit)}"
        case edits.Slow():
            return f"Slow {of_window(timetable, edit)}, by {_minutes(edit.by_s)} a stretch"
        case _:
            assert_never(edit)


def difference(timetable: Timetable, key: str, old: Train | None, new: Train | None) -> str:
    """The first call that differs."""
    if not (old and new):
        return f"{key} {'is added' if new else 'is cancelled'}"
    for station in dict.fromkeys(call.station for call in (*old.calls, *new.calls)):
        was, now = (
            " and ".join(_call(c) for c in one.calls if c.station == station) for one in (old, new)
        )
        if was != now:
            there = timetable.name(station)
            return f"{key} at {there} was {was or 'no call'}, and is {now or 'no call'}"
    return f"{key} has other details"


def _call(call: Call) -> str:
    times = " to ".join(dict.fromkeys(map(at, (call.arrive_s, call.depart_s))))
    return (
        times
        + (f" on platform {call.platform}" if call.platform else "")
        + " passing" * (not call.stops)
    )


def _minutes(seconds: int) -> str:
    return f"{abs(seconds) // 60} min" if seconds % 60 == 0 else f"{abs(seconds)} s"
