"""What the desk is asked, and what it answers."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from gateway.base.http.message import Message

LONGEST_TRAIN_M = 2000

Key = Annotated[str, Field(max_length=200)]
Speed = Annotated[float, Field(ge=1, le=1000)]


class NewTrain(Message):
    place: Key
    """The `id` of one of the desk's places."""
    number: Annotated[str, Field(pattern=r"^[\w-]{1,12}$")] | None = None
    """Left out, the desk gives it one."""
    length_m: Annotated[float, Field(ge=0.1, le=LONGEST_TRAIN_M)] | None = None
    speed_kmh: Speed | None = None


class DriverOrder(Message):
    verb: Literal["stop", "go", "speed", "reverse", "pass", "remove"]
    """`pass` is for the next signal, at stop, and that one only."""
    speed_kmh: Speed | None = None

    @model_validator(mode="after")
    def _fits_its_verb(self) -> Self:
        if (self.verb == "speed") != bool(self.speed_kmh):
            raise ValueError("`speed` needs `speed_kmh`, and no other verb takes it")
        return self


class Switch(Message):
    on: bool


class Request(Message):
    """From the services to the simulation. With nothing to do, it only looks."""

    links: dict[str, str]
    """By panel, where the gateway that asks has its devices."""
    catalogue: bool = False
    add: NewTrain | None = None
    drive: tuple[int, DriverOrder] | None = None
    switch: tuple[str, bool] | None = None
    try_out: str | None = None


class Place(Message):
    id: str
    label: str
    arriving: bool
    """The train runs in from outside. Otherwise it appears, at rest."""
    part: str | None = None
    """On the diagram, such as `signal/A1`."""


class Working(Message):
    """One of the simulation's actions."""

    id: str
    label: str
    lasting: bool


class Part(Message):
    kind: str
    name: str
    actions: list[Working]


class Catalogue(Message):
    """All that does not change."""

    places: list[Place]
    parts: list[Part]
    length_m: float
    """Of a train that suits the site."""
    speed_kmh: float
    most_speed_kmh: float
    phone: bool
    """A crossing has an emergency chain, and a position for a phone to be at."""


class TrainView(Message):
    id: int
    number: str
    sections: list[str]
    """Those that it is really in, from its tail to its head."""
    speed_kmh: float
    top_speed_kmh: float
    signal: str | None
    """The next that it must obey."""
    held: bool
    cautious: bool
    stands_because: str | None
    """Null while it moves."""


class InForce(Message):
    id: str
    words: str
    part: str
    fault: bool
    """Otherwise it is a key, lever or switch that has been worked."""


class Thing(Message):
    id: str
    label: str


class Outcome(Message):
    words: str
    """What was done, and what to watch."""
    part: str | None = None
    train: str | None = None
    """The number of a train that has been sent, for the caller to give to the describer."""


class DeskView(Message):
    trains: list[TrainView]
    in_force: list[InForce]
    things_to_try: list[Thing]
    outcome: Outcome | None = None
    """Of the request that this answers."""
