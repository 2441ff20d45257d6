"""The changes that a dispatcher can make. Times are seconds of the service day."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from gateway.base.http.message import Message

LATEST_S = 72 * 3600

Key = Annotated[str, Field(min_length=1, max_length=200)]
Moment = Annotated[int, Field(ge=0, le=LATEST_S)]
Shift = Annotated[int, Field(ge=-LATEST_S, le=LATEST_S)]


class AtStation(Message):
    train: Key
    station: Key
    """One that it calls at or passes. If it comes there twice, the first that it has not left."""


class Delay(AtStation):
    """Moves its departure there, and all that follows."""

    kind: Literal["delay"]
    by_s: Shift


class Hold(AtStation):
    kind: Literal["hold"]
    until_s: Moment


class Retime(AtStation):
    """Changes that call alone."""

    kind: Literal["retime"]
    arrive_s: Moment | None = None
    depart_s: Moment | None = None


class Stop(AtStation):
    kind: Literal["stop"]
    stops: bool = True
    platform: Key | None = None


class Swap(AtStation):
    """On the stretch that `train` takes from there, the one that was first waits for the other."""

    kind: Literal["swap"]
    other: Key


class Cancel(Message):
    """With neither station, the whole train."""

    kind: Literal["cancel"]
    train: Key
    starts_at: Key | None = None
    ends_at: Key | None = None


class NewCall(Message):
    station: Key
    arrive_s: Moment
    depart_s: Moment
    platform: Key | None = None


class Add(Message):
    """A copy of the train `like`, leaving at `depart_s`; or one with these `calls`."""

    kind: Literal["add"]
    train: Key
    like: Key | None = None
    depart_s: Moment | None = None
    calls: list[NewCall] = Field([], max_length=500)

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if bool(self.calls) == bool(self.like) or (self.like is None) != (self.depart_s is None):
            raise ValueError("give either `like` and `depart_s`, or `calls`")
        return self


class Window(Message):
    """The line between two stations, for a time."""

    start: Key
    end: Key
    from_s: Moment
    until_s: Moment

    @model_validator(mode="after")
    def _is_not_empty(self) -> Self:
        if self.until_s <= self.from_s or self.start == self.end:
            raise ValueError("give two different stations, and an end that is after the start")
        return self


class Close(Window):
    """`close` holds every train that would be on it, and `hold-all` those that would enter it."""

    kind: Literal["close", "hold-all"]


class Slow(Window):
    kind: Literal["slow"]
    by_s: Annotated[int, Field(gt=0, le=7200)]
    """The time that a train loses on each stretch."""


Edit = Annotated[
    Delay | Hold | Retime | Stop | Swap | Cancel | Add | Close | Slow, Field(discriminator="kind")
]
