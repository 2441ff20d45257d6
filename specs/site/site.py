"""A site: everything that one box reads and drives."""

from collections.abc import Iterator
from typing import Literal, TypeVar

from pydantic import BaseModel, Field

from specs.errors import KeyPath
from specs.files.strict import Name, Strict
from specs.files.units import Seconds
from specs.site.channels import Channel
from specs.site.crossing import Crossing
from specs.site.layout.keys import Layout
from specs.site.line import Line
from specs.site.mqtt import Mqtt
from specs.site.panels import Panel
from specs.site.plans import Planning
from specs.site.scada import Scada
from specs.site.section import Section
from specs.site.signals import Distant, Signal
from specs.site.station import (
    GroundFrame,
    InterlockingTimings,
    Names,
    Points,
    Route,
    SingleLine,
    Station,
)
from specs.site.terminals import Terminals
from specs.site.workers import Workers

Part = TypeVar("Part")


class WithPanels(Strict):
    """A file that names panels, and channels on them."""

    format: Literal[1]
    cycle_s: Seconds = Field(0.02, alias="cycle")
    """How often each panel is polled, unless it has a `cycle` of its own."""
    panels: dict[Name, Panel] = Field(default_factory=dict)

    def channels(self) -> Iterator[tuple[KeyPath, Channel]]:
        """Every channel that the logic reads or drives, with the keys that lead to it."""
        return channels_in(self)


class Site(WithPanels):
    name: str = Field(max_length=200)
    """The site's name, which is shown on every page."""
    rules: Literal["none", "jp", "us", "uk"] = "none"
    """The country whose minimum timings `check` holds each crossing to."""
    layout: Layout | None = None
    sections: dict[Name, Section] = Field(default_factory=dict)
    crossings: dict[Name, Crossing] = Field(default_factory=dict)
    terminals: Terminals = Terminals()
    points: dict[Name, Points] = Field(default_factory=dict)
    ground_frames: dict[Name, GroundFrame] = Field(default_factory=dict)
    signals: dict[Name, Signal] = Field(default_factory=dict)
    distants: dict[Name, Distant] = Field(default_factory=dict)
    single_lines: dict[Name, SingleLine] = Field(default_factory=dict)
    """By the open end through which each leads to the next box."""
    ends: Names = ()
    """Exits of routes that are no signal of ours, and of which nothing more is said."""
    open_ends: Names = ()
    """Exits at which a train runs out of our sight."""
    buffers: Names = ()
    """Exits that no train can pass."""
    stations: dict[Name, Station] = Field(default_factory=dict)
    interlocking: InterlockingTimings = InterlockingTimings()
    plan: Planning = Planning()
    line: Line | None = None
    workers: Workers = Workers()
    mqtt: Mqtt | None = None
    scada: Scada | None = None
    metrics: Literal["open", "token"] = "open"
    """With `token`, another machine needs a viewer's token to read /metrics."""

    @property
    def routes(self) -> dict[str, Route]:
        """Of every station."""
        return {name: r for station in self.stations.values() for name, r in station.routes.items()}

    @property
    def frame_of(self) -> dict[str, str]:
        """By hand points, the ground frame that locks them."""
        return {name: key for key, frame in self.ground_frames.items() for name in frame.points}

    def on_subsidiary(self, route: Route) -> bool:
        """Its signal stays red, and lets the train on with the small aspect beside that."""
        return route.kind != "main" and self.signals[route.entry].subsidiary is not None

    def joins_in(self, route: Route) -> str | None:
        """Its last section, if it may be set while vehicles stand there."""
        *before, last = route.sections
        # Only a section before that one can show that the train has passed the signal.
        at_caution = route.kind != "main" and before and not route.overlap
        return last if at_caution and self.sections[last].permissive else None

    @property
    def every_end(self) -> tuple[str, ...]:
        return (*self.ends, *self.open_ends, *self.buffers)

    @property
    def route_stations(self) -> dict[str, str]:
        return {name: key for key, station in self.stations.items() for name in station.routes}

    @property
    def platform_stations(self) -> dict[str, str]:
        """By the platform's section."""
        return {s: key for key, one in self.stations.items() for s in one.platforms.values()}


def channels_in(value: object) -> Iterator[tuple[KeyPath, Channel]]:
    """Every channel named anywhere inside a part of a site."""
    return parts_in(value, Channel)


def parts_in(value: object, kind: type[Part], path: KeyPath = ()) -> Iterator[tuple[KeyPath, Part]]:
    """Every value of that type inside a part of a site, with the keys that lead to it."""
    if isinstance(value, kind):
        yield path, value
    elif isinstance(value, Line | Layout):
        return  # They are large. A layout's wires are in the routes that it gives.
    elif isinstance(value, BaseModel):
        for name, field in type(value).model_fields.items():
            if (part := getattr(value, name)) is not None:
                yield from parts_in(part, kind, (*path, field.alias or name))
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from parts_in(item, kind, (*path, key))
    elif isinstance(value, tuple):
        for index, item in enumerate(value):
            yield from parts_in(item, kind, (*path, index))
