"""What the plan knows of a train by its number."""

from collections.abc import Mapping
from dataclasses import dataclass

from gateway.services.plans.outlook.forecast import Forecast
from gateway.services.plans.timetable import Timetable


@dataclass(frozen=True)
class Journey:
    kind: str
    destination: str
    delay_s: int | None
    stops: tuple[tuple[str, int], ...]
    """Stations, with the dwell at each."""


def journey_of(
    timetable: Timetable, late: Mapping[str, Forecast], number: str, now_utc_s: float
) -> Journey | None:
    if (key := timetable.described(number, now_utc_s - timetable.start_utc_s)) is None:
        return None
    train = timetable.plan.trains[key]
    planned = {(run.origin, "depart"): run.enter_s for run in timetable.runs[key]}
    planned |= {(run.to, "arrive"): run.leave_s for run in timetable.runs[key]}
    delays = [
        (one.at_s, one.at_s - planned[one.station, one.event])
        for one in timetable.actuals.get(key, ())
        if one.happened and (one.station, one.event) in planned
    ]
    delay_s = max(delays)[1] if delays else None
    return Journey(
        train.line,
        train.destination or timetable.name(train.calls[-1].station),
        late[key].late_s if key in late else delay_s,
        tuple((call.station, call.depart_s - call.arrive_s) for call in train.calls if call.stops),
    )
