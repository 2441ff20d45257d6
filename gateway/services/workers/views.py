"""What a party's page, and the console, are sent. Times are sent as seconds from now."""

import zlib
from collections.abc import Iterable
from typing import Self

from pydantic import Field

from gateway.base.http.message import Message
from gateway.services.workers.party import Concern, Party
from gateway.services.workers.trains.traffic import Movement
from gateway.services.workers.watch import Cause, Watch
from gateway.services.workers.worksite import Milestone
from specs.checks.line import beside
from specs.site.line import TrainType
from statemachines.machines.warnings.worker_warning import ALARM, COUNTDOWN

_COLOURS = ("#4cd97b", "#8cc2ff", "#ffd23f", "#ff9f5a", "#d9a8ff", "#5fe0d8")
_NO_TYPE = TrainType(colour="#ffffff")


class Stretch(Message):
    name: str
    from_m: float
    to_m: float


class TrackView(Stretch):
    adjacent: list[str]


class LineView(Message):
    directions: tuple[str, str]
    """Towards the higher posts, and towards the lower."""
    tracks: list[TrackView]
    stations: list[Stretch]
    pause_s: float
    moved_m: float
    worst_accuracy_m: float
    silence_s: float

    @classmethod
    def of(cls, watch: Watch) -> Self:
        line = watch.line
        return cls(
            directions=line.directions,
            tracks=[
                TrackView(name=key, from_m=one.from_m, to_m=one.to_m, adjacent=beside(line, key))
                for key, one in line.tracks.items()
            ],
            stations=[
                Stretch(name=one.name, from_m=one.low_m, to_m=one.high_m)
                for one in watch.layout.stations.values()
            ],
            **watch.rules.model_dump(
                include={"pause_s", "moved_m", "worst_accuracy_m", "silence_s"}
            ),
        )


class MovementView(Message):
    id: int
    number: str
    type: str
    colour: str
    destination: str
    delay_s: int | None
    track: str
    block: str
    from_m: float
    to_m: float
    heading: int
    """1 towards the higher posts, -1 towards the lower, and 0 if it is not known."""
    missing: bool
    """Nothing shows it any more, and nothing showed it leaving."""

    @classmethod
    def of(cls, watch: Watch, train: Movement) -> Self:
        known, head = watch.known(train), train.head
        colour = watch.line.types.get(known.kind, TrainType() if known.kind else _NO_TYPE).colour
        return cls(
            id=train.id,
            number=train.number,
            type=known.kind,
            colour=colour or _COLOURS[zlib.crc32(known.kind.encode()) % len(_COLOURS)],
            destination=known.destination,
            delay_s=known.delay_s,
            track=head.track,
            block=head.name,
            from_m=head.low_m,
            to_m=head.high_m,
            heading=train.heading,
            missing=train.missing,
        )


class Announcement(Message):
    train: MovementView
    heading: int
    """The way that it would come, also if its own is not known."""
    milestone: Milestone | None
    arrives_in_s: float | None
    """By its run curve and its planned stops."""
    alarm_in_s: float | None
    """By the earliest that it could arrive. The page alarms by itself after this long."""
    held_at: str | None = None
    """A signal at stop. While it stays so, `alarm_in_s` does not run down."""


class PartyView(Stretch):
    id: str
    tracks: list[str]
    stage: str
    causes: list[Cause]
    """While there is any, the party is told to leave the track."""
    battery: float | None

    @classmethod
    def of(cls, party: Party) -> Self:
        return cls(
            id=party.id,
            name=party.name,
            from_m=round(party.site.low_m),
            to_m=round(party.site.high_m),
            tracks=party.tracks,
            stage=party.heard.stage,
            causes=party.causes,
            battery=party.battery,
        )


class Briefing(Message):
    party: PartyView
    announcement: Announcement | None
    also_alarming: list[Announcement] = Field(default_factory=list)
    """Every other train for which the alarm is on."""
    wants_answer: bool
    wants_fix: bool
    fix_due_in_s: float
    """When to start the receiver. Each briefing may bring this forward, or put it off."""
    fix_late_in_s: float
    """With no fresh fix by then, leave the track."""
    strip_m: tuple[float, float]
    trains: list[MovementView]
    others: list[PartyView]

    @classmethod
    def of(cls, party: Party, others: Iterable[Party], now_s: float) -> Self:
        watch, (low_m, high_m) = party.watch, party.site.strip_m()
        others_told = (_announcement(party, c, now_s) for c in party.alarms if c is not party.heard)
        return cls(
            party=PartyView.of(party),
            announcement=_announcement(party, party.heard, now_s),
            also_alarming=[one for one in others_told if one],
            wants_answer=party.asked,
            wants_fix=party.wants_fix(now_s),
            fix_due_in_s=max(0, party.pace.due_s - now_s),
            fix_late_in_s=max(0, party.pace.late_s - now_s),
            strip_m=(low_m, high_m),
            trains=[MovementView.of(watch, train) for train in watch.trains_between(low_m, high_m)],
            others=[PartyView.of(one) for one in others if one.site.meets(low_m, high_m)],
        )


def _announcement(party: Party, concern: Concern, now_s: float) -> Announcement | None:
    train, outlook = concern.train, concern.outlook
    if train is None:
        return None
    counting = concern.stage in (COUNTDOWN, ALARM) and not outlook.gone
    arrives_in_s, alarm_in_s = (
        max(0, at_s - now_s) if counting and at_s is not None else None
        for at_s in (outlook.arrives_s, outlook.could_alarm_s)
    )
    return Announcement(
        train=MovementView.of(party.watch, train),
        heading=outlook.heading,
        milestone=party.site.milestone(train, outlook.heading) if outlook.heading else None,
        arrives_in_s=arrives_in_s,
        alarm_in_s=alarm_in_s,
        held_at=outlook.held_at or None,
    )
