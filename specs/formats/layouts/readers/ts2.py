"""Simulations of TS2, the Train Signalling Simulation: a chain of items that name each other."""

from pathlib import Path

from specs.formats.layouts.readers.common import Record, assume, by_id
from specs.formats.layouts.survey import Part, Port, Published, Survey
from specs.site.layout.entries import Kind
from specs.site.station import Lie

POINTS_M = 20
_LINKS = ("previousTiId", "nextTiId", "reverseTiId")
_LINES = ("LineItem", "InvisibleLinkItem")
_LIES: dict[str, Lie] = {"0": "normal", "1": "reverse"}
_NOT_TRACK = {"Place": "places", "TextItem": "captions"}

Sides = dict[str, Port]
"""An item's ports, by the key that names its neighbour there."""


def survey_of(source: object, file: Path | str) -> Survey:
    survey = Survey(file, "TS2")
    top = Record.of(survey, "the simulation", source)
    options = top.record("options", optional=True)
    survey.name = options.text("title", "")
    survey.speed_mps = options.number("defaultMaxSpeed", 0) or None
    items = by_id(top.records("trackItems", "item", optional=False), "tiId")
    # Made-up names follow the order of the items, and a JSON object's keys have none.
    reader = _Reader(survey, dict(sorted(items.items())))
    reader.read()
    for number, route in enumerate(top.records("routes", "route"), 1):
        survey.routes.append(reader.route(route, number))
    for key, kind in (
        ("trains", "trains"),
        ("services", "services"),
        ("trainTypes", "train types"),
    ):
        if isinstance(given := top.values.get(key), list | dict) and given:
            survey.left_out[kind] += len(given)
    return survey


class _Reader:
    def __init__(self, survey: Survey, items: dict[str, Record]) -> None:
        self.survey, self.items = survey, items
        self.sides: dict[str, Sides] = {}
        self.diamonds: dict[str, tuple[Port, Port]] = {}
        self.platforms = {_track(one) for one in self._all("PlatformItem").values()}
        self.places = {one.text("placeCode", ""): one for one in self._all("Place").values()}
        self.points, self.signals = self._all("PointsItem"), self._all("SignalItem")
        self.lines = self._all(*_LINES)

    def _all(self, *types: str) -> dict[str, Record]:
        return {name: one for name, one in self.items.items() if one.text("__type__") in types}

    def read(self) -> None:
        self._cross()
        for name, item in self.items.items():
            kind = item.text("__type__")
            if kind in _LINES:
                self.sides[name] = self._line(name, item)
            elif kind == "PointsItem":
                self.sides[name] = self._points(name, item)
            elif kind == "SignalItem":
                self.sides[name] = self._signal(name, item)
            elif kind == "EndItem":
                self.sides[name] = self._end(name, item)
            elif kind != "PlatformItem":
                self.survey.left_out[_NOT_TRACK.get(kind, f"items of type {kind}")] += 1
        if unused := self.platforms - {_track(line) for line in self.lines.values()}:
            self.survey.left_out["platforms beside no line"] += len(unused)
        for name in self.sides:
            self._link(name)

    def _link(self, name: str) -> None:
        item = self.items[name]
        for key, port in self.sides[name].items():
            if not item.has(key) or not (far := item.find(key, self.sides, "a track item")):
                continue
            other = item.text(key)
            here = [k for k in self.sides[name] if item.text(k, "") == other]
            there = [k for k in far if self.items[other].text(k, "") == name]
            if len(here) != len(there):
                raise item.fault(f"item {other} does not name it in return; link the two")
            self.survey.join(port, far[there[here.index(key)]])

    def _cross(self) -> None:
        for name, item in self.items.items():
            if not item.has("conflictTiId") or name in self.diamonds:
                continue
            far, other = item.find("conflictTiId", self.items, "an item"), item.text("conflictTiId")
            paired = other not in (name, *self.diamonds) and far.text("conflictTiId", name) == name
            if not (paired and name in self.lines and other in self.lines):
                self.survey.left_out["conflicts that are not between a pair of lines"] += 1
                continue
            part = self.survey.add(Part(Kind.DIAMOND, f"{name}x{other}"))
            self.diamonds |= {name: ((part, 0), (part, 1)), other: ((part, 2), (part, 3))}
            assume(self.survey, "Two lines that conflict cross on a diamond in the middle of both.")

    def _speed(self, item: Record) -> float | None:
        code = item.text("placeCode", "")
        usual = self.places[code].number("maxSpeed", 0) if code and code in self.places else 0
        return item.number("maxSpeed", 0) or usual or None

    def _line(self, name: str, item: Record) -> Sides:
        length_m, speed = item.number("realLength"), self._speed(item)
        platform = " ".join(_track(item)).strip() if _track(item) in self.platforms else ""
        diamond = self.diamonds.get(name)
        pieces = [
            Part(Kind.PLAIN, length_m=length_m * share, speed_mps=speed, platform=platform or None)
            for share in ((0.5, 0.5) if diamond else (1,))
        ]
        for piece in pieces:
            self.survey.add(piece)
        if diamond:
            self.survey.join((pieces[0], 1), diamond[0])
            self.survey.join(diamond[1], (pieces[1], 0))
        return {"previousTiId": (pieces[0], 0), "nextTiId": (pieces[-1], 1)}

    def _points(self, name: str, item: Record) -> Sides:
        part = Part(Kind.POINTS, name, item.text("name", ""), length_m=POINTS_M)
        part.speed_mps = self._speed(item)
        if item.has("pairedTiId"):
            item.find("pairedTiId", self.points, "points")
        partners = [item.text("pairedTiId")] if item.has("pairedTiId") else []
        partners += [k for k, one in self.points.items() if one.values.get("pairedTiId") == name]
        part.machine = min(name, *partners) if partners else None
        assume(self.survey, f"Points are {POINTS_M} m long: the file gives them no length.")
        self.survey.add(part)
        return {key: (part, port) for port, key in enumerate(_LINKS)}

    def _signal(self, name: str, item: Record) -> Sides:
        kind, keys = item.text("signalType"), _LINKS[:2]
        part = self.survey.add(Part(Kind.SIGNAL, name, item.text("name", "")))
        if kind == "BUFFER":
            part.kind = Kind.BUFFER
            behind = self.items.get(item.text("previousTiId", ""))
            if behind and behind.text("__type__") == "EndItem":
                keys = keys[::-1]
        elif kind.startswith("FR_BAL_CV_MCLI"):
            part.signal = "shunt"
        else:
            assume(self.survey, "Every signal ends a route, even one that only warns of the next.")
        return {key: (part, port) for port, key in enumerate(keys)}

    def _end(self, name: str, item: Record) -> Sides:
        key = "nextTiId" if item.has("nextTiId") and not item.has(_LINKS[0]) else _LINKS[0]
        if item.find(key, self.items, "a track item").values.get("signalType") == "BUFFER":
            return {}
        return {key: (self.survey.add(Part(Kind.OPEN_END, name, item.text("name", ""))), 0)}

    def route(self, route: Record, number: int) -> Published:
        for key in ("beginSignal", "endSignal"):
            route.find(key, self.signals, "a signal")
        lies = route.record("directions", optional=True)
        if unknown := [name for name in lies.values if name not in self.points]:
            raise route.fault(f"there are no points {unknown[0]}; correct its 'directions'")
        points = {name: lies.choice(name, _LIES) for name in lies.values}
        name = route.text("id", str(number))
        return Published(name, route.text("beginSignal"), route.text("endSignal"), points)


def _track(item: Record) -> tuple[str, str]:
    return item.text("placeCode", ""), item.text("trackCode", "")
