"""An invented line a-b-c-d, ten minutes to a stretch, with trains that can be checked by eye."""

from datetime import date

from pydantic import TypeAdapter

from gateway.services.plans.drafts.edits import Edit
from gateway.services.plans.drafts.locks import Desk
from specs.formats.timetables.plan import Call, Plan, Station, Train, seconds_of

edit = lambda kind, **given: TypeAdapter(Edit).validate_python({"kind": kind, **given})  # noqa: E731
at = seconds_of
X = Desk("x", "", "desk")


def train(number, leaves, way="abcd", platform="1"):
    calls = (
        Call(key, (s := at(leaves) + 600 * abs(ord(key) - ord(way[0]))), s, platform, True, n)
        for n, key in enumerate(way, 1)
    )
    return Train(number, tuple(calls))


def small_plan():
    stations = {key: Station(key.upper(), None, {p: f"{key}/{p}" for p in "12"}) for key in "abcd"}
    trains = [
        train("one", "9:00"),
        train("two", "9:05"),
        train("express", "10:00", "ad"),
        train("back", "9:40", "dcba", "2"),
        train("late", "11:00"),
    ]
    return Plan(date(2026, 3, 2), "UTC", stations, {one.number: one for one in trains})
