"""railML 2: tracks with their switches inside them, and connections that name each other."""

from pathlib import Path

from specs.files.units import KMH
from specs.files.xml_file import Element
from specs.formats.layouts.readers.common import (
    Record,
    Track,
    assume,
    attributes,
    by_id,
    child,
    count_unread,
    road,
)
from specs.formats.layouts.survey import NORMAL, REVERSE, TOE, Part, Port, Range, Survey
from specs.site.layout.entries import Kind, SignalKind

_WAYS = {"up": (0, 1), "down": (1, 0)}
_FACING = {"outgoing": True, "incoming": False}
_SIGNALS: dict[str, SignalKind] = {
    "main": "main",
    "combined": "main",
    "distant": "distant",
    "repeater": "distant",
    "shunting": "shunt",
}
_CROSSINGS = {"simpleSwitchCrossing": Kind.SINGLE_SLIP, "doubleSwitchCrossing": Kind.DOUBLE_SLIP}
_ENDS = {"bufferStop": Kind.BUFFER, "openEnd": Kind.OPEN_END, "macroscopicNode": Kind.OPEN_END}
_SPOTS = {"trainDetector": Kind.JOINT, "trackCircuitBorder": Kind.JOINT, "derailer": Kind.DERAILER}
_READ = {*_SPOTS, "signal", "switch", "crossing", "levelCrossing", "platformEdge", "speedChange"}
_READ |= {"trackBegin", "trackEnd", "metadata"}
_NO_LIMIT_KMH = 999


def survey_of(source: Element, file: Path | str) -> Survey:
    survey = Survey(file, "railML 2")
    top = source if source.tag == "infrastructure" else child(survey, source, "infrastructure")
    elements = top.findall("tracks/track")
    if not by_id(attributes(survey, one) for one in elements):
        raise attributes(survey, top).fault("it has no <track>; export the tracks too")
    # Some programs put the path of their own file there.
    survey.name = "" if set(name := top.get("name", "")) & set("\\/") else name
    connections = by_id(attributes(survey, one) for one in top.iterfind("tracks/track//connection"))
    ports: dict[str, Port] = {}
    for element in elements:
        _TrackReader(survey, element, ports).read()
    for name, port in ports.items():
        one = connections[name]
        far = one.find("ref", ports, "a connection")
        if connections[one.text("ref")].text("ref") != name or far == port:
            raise one.fault(f"{one.text('ref')} must be another connection that names it in return")
        survey.join(port, far)
    count_unread(survey, source, _READ, ("infrastructure", "track"))
    return survey


class _TrackReader:
    def __init__(self, survey: Survey, element: Element, ports: dict[str, Port]) -> None:
        self.survey, self.element, self.ports = survey, element, ports
        self.ends = [child(survey, element, f"trackTopology/track{e}") for e in ("Begin", "End")]
        begin, end = (attributes(survey, one) for one in self.ends)
        self.start_m = begin.number("pos", signed=True)
        self.track = Track(element.get("id", ""), end.number("pos", signed=True) - self.start_m)
        if self.track.length_m < 0:
            raise end.fault("its 'pos' is less than that of the trackBegin; correct one of the two")

    def _all(self, tag: str) -> list[tuple[Element, Record]]:
        return [(one, attributes(self.survey, one)) for one in self.element.iter(tag)]

    def _at(self, record: Record) -> float:
        return self.track.within(record, record.number("pos", signed=True) - self.start_m)

    def _place(self, record: Record, kind: Kind, ports: tuple[int, int] = (0, 1)) -> Part:
        part = Part(kind, record.text("id"), _label(record), line=record.line)
        return self.track.place(record, self._at(record), part, ports)

    def read(self) -> None:
        for tag, kind in _SPOTS.items():
            for _, record in self._all(tag):
                self._place(record, kind)
        for element, record in self._all("signal"):
            self._signal(element, record)
        for element, record in self._all("switch"):
            self._switch(element, record)
        for element, record in self._all("crossing"):
            self._crossing(element, record)
        for _, record in self._all("levelCrossing"):
            road(record, self.track, self._at(record), record.text("id"))
            assume(self.survey, "Each <levelCrossing> is a road of its own, over one track.")
        for _, record in self._all("platformEdge"):
            self._platform(record)
        self._speeds()
        for at_m, end in zip((0, self.track.length_m), self.ends, strict=True):
            for one in (one for one in end if one.tag in _ENDS):
                record = attributes(self.survey, one)
                name = record.text("id", "") or attributes(self.survey, end).text("id")
                part = Part(_ENDS[one.tag], name, _label(record), line=record.line)
                self.track.place(record, at_m, part)
        for end, port in zip(self.ends, self.track.lay(self.survey), strict=True):
            for record in self._connections(end):
                self.ports[record.text("id")] = port

    def _connections(self, element: Element) -> list[Record]:
        return [attributes(self.survey, one) for one in element.iterfind("connection")]

    def _signal(self, element: Element, record: Record) -> None:
        signs = ("speed", "milepost", "catenary", "trainRadio", "line", "braking")
        kind = record.text("type", "sign" if any(one.tag in signs for one in element) else "")
        if not kind:
            assume(self.survey, "A signal with no type is a main signal.")
        elif kind not in _SIGNALS:
            self.survey.left_out[f"signals of type {kind}"] += 1
            return
        part = self._place(record, Kind.SIGNAL, record.choice("dir", _WAYS))
        part.signal = _SIGNALS.get(kind, "main")

    def _switch(self, element: Element, record: Record) -> None:
        child(self.survey, element, "connection")
        for number, branch in enumerate(self._connections(element)):
            through, turned = NORMAL, REVERSE
            if not (normal := record.text("normalPosition", "")):
                assume(self.survey, "Points with no normalPosition are normal along their track.")
            elif normal == branch.text("course", "") != record.text("trackContinueCourse", ""):
                through, turned = REVERSE, NORMAL
            facing = branch.choice("orientation", _FACING)
            part = self._place(record, Kind.POINTS, (TOE, through) if facing else (through, TOE))
            if number:
                part.id, part.label = f"{part.id}-{number + 1}", ""
                assume(
                    self.survey, "A three-way switch is two sets of points, one after the other."
                )
            if branch.has("maxSpeed"):
                self.survey.left_out["speeds over the branch of points"] += 1
            self.ports[branch.text("id")] = (part, turned)

    def _crossing(self, element: Element, record: Record) -> None:
        kind = _CROSSINGS.get(record.text("type", ""), Kind.DIAMOND)
        if len(legs := self._connections(element)) != 2:
            raise record.fault("it needs two connections, one to each side of the other track")
        if kind is not Kind.DIAMOND:
            legs.sort(key=lambda leg: leg.choice("orientation", _FACING))
            if legs[0].text("orientation") == legs[1].text("orientation"):
                raise record.fault("one connection must be 'incoming', and the other 'outgoing'")
        if kind is Kind.SINGLE_SLIP:
            assume(self.survey, "A single slip leads from its track to its outgoing connection.")
        part = self._place(record, kind)
        self.ports.update({leg.text("id"): (part, port) for port, leg in enumerate(legs, 2)})

    def _platform(self, record: Record) -> None:
        if length_m := record.number("length", 0):
            at_m, name = self._at(record), _label(record) or record.text("id")
            self.track.ranges.append(Range(at_m, at_m + length_m, platform=name))
        else:
            self.survey.left_out["platform edges with no length"] += 1

    def _speeds(self) -> None:
        """Each holds up to the next change for its direction and its profile."""
        changes = sorted((record for _, record in self._all("speedChange")), key=self._at)
        for against, ordered, last_m in (
            ("down", changes[::-1], self.track.length_m),
            ("up", changes, 0),
        ):
            until: dict[str, float] = {}
            for one in (one for one in ordered if one.text("dir", "") != against):
                at_m, profile = self._at(one), one.text("profileRef", "")
                kmh = _NO_LIMIT_KMH if one.text("vMax") == "end" else one.number("vMax")
                if 0 < kmh < _NO_LIMIT_KMH:
                    from_m, to_m = sorted((at_m, until.get(profile, last_m)))
                    self.track.ranges.append(Range(from_m, to_m, speed_mps=kmh / KMH))
                until[profile] = at_m
        if changes:
            assume(self.survey, "The lowest speed for any direction or profile holds for all.")
            assume(self.survey, "A speed change holds only as far as the end of its own track.")


def _label(record: Record) -> str:
    return record.text("name", "") or record.text("code", "")
