"""Shows a day the trains and closures of its neighbours, in its own times. No clock."""

from collections.abc import Iterable
from dataclasses import replace

from gateway.services.plans.days.calendar import OVERLAP_S
from gateway.services.plans.timetable import Guest, Restriction, Timetable


def invite(host: Timetable, neighbours: Iterable[Timetable], horizon_s: int) -> None:
    """In place of the guests that it had."""
    guests: dict[str, Guest] = {}
    restrictions: list[Restriction] = []
    for home in neighbours:
        day, by_s = home.plan.day, round(home.start_utc_s - host.start_utc_s)
        for key, train in home.plan.trains.items():
            actuals = home.actuals.get(key, ())
            ends_s = max([train.calls[-1].depart_s, *(one.at_s for one in actuals)]) + by_s
            begins_s = train.calls[0].arrive_s + by_s
            if key not in home.guests and ends_s >= -OVERLAP_S and begins_s <= horizon_s:
                name = f"{key} ({day.day} {day:%b})"
                told = home.report(key), home.only_reported(key)
                guests[name] = Guest(day, key, by_s, train, actuals, *told)
        for one in home.restrictions:
            spans = (
                replace(s, from_s=s.from_s + by_s, until_s=s.until_s + by_s) for s in one.spans
            )
            if near := tuple(s for s in spans if s.until_s > 0 and s.from_s <= horizon_s):
                restrictions.append(Restriction(one.kind, near))
        host.learn_names(home.plan.stations)
    host.take_guests(guests, restrictions)
