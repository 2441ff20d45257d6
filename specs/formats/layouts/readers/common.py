"""What the readers share: values that are checked as they are read, and tracks with positions."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from specs.errors import InputError
from specs.files.xml_file import Element, line_of
from specs.formats.layouts.survey import Mark, Part, Port, Range, Survey
from specs.site.layout.entries import ENDS, Kind

T = TypeVar("T")
ROAD_M = 10
_LARGEST = 10_000_000
_ROUNDING_M = 1


@dataclass(frozen=True)
class Record:
    """A JSON object or an XML element's attributes. Null and empty text count as absent."""

    survey: Survey
    what: str
    values: Mapping[str, object]
    line: int | None = None

    @classmethod
    def of(cls, survey: Survey, what: str, given: object) -> "Record":
        if not isinstance(given, dict):
            raise survey.fault(f"{what} must be an object, in curly brackets")
        return cls(survey, what, given)

    def fault(self, message: str) -> InputError:
        return self.survey.fault(f"{self.what}: {message}", self.line)

    def has(self, key: str) -> bool:
        return self.values.get(key) not in (None, "")

    def _given(self, key: str) -> object:
        if not self.has(key):
            raise self.fault(f"'{key}' is missing; add it")
        return self.values[key]

    def _wrong(self, key: str, wanted: str) -> InputError:
        return self.fault(f"'{key}' is {repr(self.values[key])[:70]}; it must be {wanted}")

    def text(self, key: str, default: str | None = None) -> str:
        if default is not None and not self.has(key):
            return default
        if isinstance(given := self._given(key), bool) or not isinstance(given, str | int):
            raise self._wrong(key, "text")
        return str(given).strip()

    def number(self, key: str, default: float | None = None, signed: bool = False) -> float:
        if default is not None and not self.has(key):
            return default
        least = -_LARGEST if signed else 0
        try:
            if least <= (number := float(str(self._given(key)))) <= _LARGEST:
                return number
        except ValueError:
            pass
        raise self._wrong(key, f"a number from {least} to {_LARGEST}")

    def choice(self, key: str, choices: Mapping[str, T]) -> T:
        if (given := str(self._given(key)).strip()) not in choices:
            raise self._wrong(key, f"one of {', '.join(choices)}")
        return choices[given]

    def find(self, key: str, among: Mapping[str, T], kind: str) -> T:
        if (given := self.text(key)) not in among:
            raise self._wrong(key, f"the id of {kind} in this file")
        return among[given]

    def record(self, key: str, optional: bool = False) -> "Record":
        given = {} if optional and not self.has(key) else self._given(key)
        return Record.of(self.survey, f"'{key}' of {self.what}", given)

    def records(self, key: str, kind: str, optional: bool = True) -> list["Record"]:
        """From a list, or from an object that is keyed by id."""
        given = [] if optional and not self.has(key) else self._given(key)
        if isinstance(given, dict):
            return [Record.of(self.survey, f"{kind} {k}", one) for k, one in given.items()]
        if not isinstance(given, list):
            raise self._wrong(key, "a list")
        ids = (one.get("id") if isinstance(one, dict) else None for one in given)
        return [
            Record.of(self.survey, f"{kind} {str(name or f'number {n}')[:70]}", one)
            for n, (name, one) in enumerate(zip(ids, given, strict=True), 1)
        ]


def attributes(survey: Survey, element: Element) -> Record:
    """Faults name the element, or else the nearest around it that has an id."""
    what = str(element.tag)
    if (
        owner := next((e for e in (element, *element.iterancestors()) if e.get("id")), None)
    ) is not None:
        what = ("" if owner is element else f"{what} of ") + f"{owner.tag} {owner.get('id')}"
    values = {str(key): value for key, value in element.items()}
    return Record(survey, what, values, line_of(element))


def child(survey: Survey, element: Element, path: str) -> Element:
    if (found := element.find(path)) is None:
        raise attributes(survey, element).fault(f"<{path}> is missing; add it")
    return found


def count_unread(
    survey: Survey, element: Element, read: Collection[str], around: Collection[str]
) -> None:
    """Looks inside the tags `around`, and inside those that are mere lists."""
    for one in element.iterfind("*"):
        if one.tag in around or not (one.tag in read or one.attrib):
            count_unread(survey, one, read, around)
        elif one.tag not in read:
            survey.left_out[f"<{one.tag}> elements"] += 1


def by_id(records: Iterable[Record], key: str = "id") -> dict[str, Record]:
    found: dict[str, Record] = {}
    for record in records:
        if found.setdefault(record.text(key), record) is not record:
            raise record.fault("its id is used twice; give each its own")
    return found


def assume(survey: Survey, sentence: str) -> None:
    if sentence not in survey.assumed:
        survey.assumed.append(sentence)


@dataclass(eq=False)
class Track:
    """A length of track in a format that places things by their distance along it."""

    id: str
    length_m: float
    marks: list[Mark] = field(default_factory=list)
    ranges: list[Range] = field(default_factory=list)
    joined: set[int] = field(default_factory=set)
    """Which of its start (0) and its finish (1) lead to other track."""

    def within(self, record: Record, at_m: float) -> float:
        if not -_ROUNDING_M <= at_m <= self.length_m + _ROUNDING_M:
            raise record.fault(
                f"it lies {at_m:g} m along {self.id}, which is {self.length_m:g} m long; "
                "correct one of the two"
            )
        return min(self.length_m, max(0, at_m))

    def place(
        self, record: Record, at_m: float, part: Part, ports: tuple[int, int] = (0, 1)
    ) -> Part:
        self.marks.append(Mark(self.within(record, at_m), record.survey.add(part), ports))
        return part

    def lay(self, survey: Survey) -> tuple[Port, Port]:
        marks = [self._turned(mark) if mark.part.kind in ENDS else mark for mark in self.marks]
        return survey.lay(self.length_m, sorted(marks, key=_order), self.ranges)

    def _turned(self, end: Mark) -> Mark:
        """An end's port 0 is towards the track that trains use."""
        others = [m.at_m for m in self.marks if m.part.kind in ENDS and m.at_m != end.at_m]
        if end.at_m in (0, self.length_m):
            at_start = end.at_m == 0
        elif others:
            at_start = end.at_m < max(others)
        elif len(self.joined) == 1:
            at_start = 1 in self.joined
        else:
            at_start = end.at_m < self.length_m / 2
        return Mark(end.at_m, end.part, (1, 0) if at_start else (0, 1))


def _order(mark: Mark) -> int:
    """At one spot, ends are outermost, and a train meets its signal before anything else."""
    forward = mark.ports == (0, 1)
    if mark.part.kind in ENDS:
        return 2 if forward else -2
    return (-1 if forward else 1) if mark.part.kind is Kind.SIGNAL else 0


def road(record: Record, track: Track, at_m: float, label: str) -> None:
    at_m = track.within(record, at_m)
    track.ranges.append(Range(at_m - ROAD_M / 2, at_m + ROAD_M / 2, crossing=label))
    assume(record.survey, f"The road at a level crossing is {ROAD_M} m wide.")
