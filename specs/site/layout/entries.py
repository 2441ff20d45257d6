"""One line of a track in a layout, such as `section A-w, 50 m, points A21 facing`."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from difflib import get_close_matches
from enum import StrEnum
from itertools import product
from typing import Annotated, Any, Literal

from pydantic import PlainValidator, WithJsonSchema

from specs.files.explanations import suggestion
from specs.files.strict import check_name
from specs.files.units import LENGTH, SPEED

SignalKind = Literal["main", "shunt", "distant", "fixed", "limit"]
"""`limit` is a limit of shunt: a board that only shunting and called-on trains stop at."""
WIRED_SIGNALS: frozenset[SignalKind] = frozenset({"main", "shunt"})
"""Those that the interlocking works, and at which routes begin."""


class Kind(StrEnum):
    PLAIN = "plain track"
    POINTS = "points"
    DIAMOND = "diamond"
    SINGLE_SLIP = "single slip"
    DOUBLE_SLIP = "double slip"
    DERAILER = "derailer"
    SIGNAL = "signal"
    BUFFER = "buffer"
    OPEN_END = "open end"
    JOINT = "joint"
    BRANCH = "branch of"
    ACROSS = "across"
    STATION = "station"


CROSSED = frozenset({Kind.DIAMOND, Kind.SINGLE_SLIP, Kind.DOUBLE_SLIP})
WORKED = frozenset({Kind.POINTS, Kind.SINGLE_SLIP, Kind.DOUBLE_SLIP, Kind.DERAILER})
RAILS = CROSSED | WORKED | {Kind.PLAIN}
"""Those that have a length, and lie in a section or are undetected."""
ENDS = frozenset({Kind.BUFFER, Kind.OPEN_END})
Working = Literal["power", "hand", "undetected", "spring"]
"""How points are worked. `undetected` is by hand, with no detection."""
# The site's hash leaves such a field out while it has its default.
_OPTIONAL = {"optional": True}


@dataclass(frozen=True, slots=True)
class Entry:
    """Forward is the order in which its track is written."""

    kind: Kind = Kind.PLAIN
    name: str = ""
    forward: bool = True
    """A signal is for trains that run forward; points and single slips face them."""
    section: str | None = None
    length_m: float = 0
    speed_mps: float | None = None
    branch_speed_mps: float | None = None
    branch_is_normal: bool = False
    worked_by: str | None = None
    only_forward: bool | None = None
    """None where trains run both ways."""
    platform: str | None = None
    crossing: str | None = None
    signal: SignalKind = "main"
    overlap_m: float | None = None
    row: int | None = None
    column: int | None = None
    position: tuple[float, float] | None = None
    """Latitude and longitude of its start."""
    permissive: bool = field(default=False, metadata=_OPTIONAL)
    working: Working = field(default="power", metadata=_OPTIONAL)
    calls_on: bool = field(default=False, metadata=_OPTIONAL)
    shunts: bool = field(default=False, metadata=_OPTIONAL)
    """As `calls_on`: it is a main signal that has such an aspect too."""

    @property
    def has_subsidiary(self) -> bool:
        return self.calls_on or self.shunts

    @property
    def is_detected_points(self) -> bool:
        """It has wires, and routes need it to lie one way."""
        return self.kind in WORKED and self.working in ("power", "hand")


@dataclass(frozen=True)
class _Clause:
    spelt: str
    """Capitals stand for a value, and `a|b` for a choice."""
    suits: frozenset[Kind]
    gives: Callable[..., dict[str, Any]]

    @property
    def pattern(self) -> str:
        values = {"NAME": r"(\S+)", "TEXT": "(.+)", "N": "(-?[0-9]{1,4})"}
        values |= dict.fromkeys(("LENGTH", "SPEED"), r"([-+.\d].*)")
        values |= dict.fromkeys(("LAT", "LON"), r"(-?[0-9]{1,3}(?:\.[0-9]+)?)")
        return " ".join(values.get(w, f"({w})" if "|" in w else w) for w in self.spelt.split())


def _thing(kind: Kind, ways: str = "", word: str = "", **more: object) -> _Clause:
    def gives(name: str, way: str = "forward") -> dict[str, Any]:
        forward = way.lower() in ("forward", "facing")
        return {"kind": kind, "name": check_name(name), "forward": forward, **more}

    return _Clause(f"{word or kind} NAME {ways}".strip(), frozenset({kind}), gives)


def _position(lat: str, lon: str) -> dict[str, Any]:
    if abs(float(lat)) > 90 or abs(float(lon)) > 180:
        raise ValueError("a position is latitude and then longitude, in degrees")
    return {"position": (float(lat), float(lon))}


def _quantity(text: str) -> dict[str, Any]:
    if text.lower().endswith(tuple(SPEED.units)):
        return {"speed_mps": SPEED.parse(text)}
    return {"length_m": LENGTH.parse(text)}


_SIGNAL, _TURNS = frozenset({Kind.SIGNAL}), WORKED - {Kind.DERAILER}
_DRAWN, _POINTS = RAILS | ENDS, frozenset({Kind.POINTS})
_CLAUSES = (
    _Clause("section NAME", RAILS, lambda name: {"section": check_name(name)}),
    _Clause("LENGTH", RAILS, _quantity),
    _thing(Kind.SIGNAL, "forward|backward"),
    _thing(Kind.SIGNAL, "forward|backward", "stop board", signal="fixed"),
    _thing(Kind.SIGNAL, "forward|backward", "limit of shunt", signal="limit"),
    _thing(Kind.POINTS, "facing|trailing"),
    _thing(Kind.DERAILER, word="trap points"),
    _thing(Kind.SINGLE_SLIP, "facing|trailing"),
    _thing(Kind.ACROSS, "forward|backward"),
    *map(_thing, (Kind.BRANCH, Kind.BUFFER, Kind.OPEN_END, Kind.STATION, Kind.JOINT)),
    *map(_thing, (Kind.DIAMOND, Kind.DOUBLE_SLIP, Kind.DERAILER)),
    _Clause("undetected", RAILS, lambda: {"section": None}),
    _Clause("worked by NAME", WORKED, lambda name: {"worked_by": check_name(name)}),
    _Clause("hand", WORKED, lambda: {"working": "hand"}),
    _Clause("hand without detection", _POINTS, lambda: {"working": "undetected"}),
    _Clause("spring", _POINTS, lambda: {"working": "spring"}),
    _Clause("permissive", frozenset({Kind.PLAIN}), lambda: {"permissive": True}),
    _Clause("with call-on", _SIGNAL, lambda: {"calls_on": True}),
    _Clause("with shunt", _SIGNAL, lambda: {"shunts": True}),
    _Clause("branch is normal", _POINTS, lambda: {"branch_is_normal": True}),
    _Clause("branch SPEED", _TURNS, lambda text: {"branch_speed_mps": SPEED.parse(text)}),
    _Clause(
        "one way forward|backward",
        frozenset({Kind.PLAIN}),
        lambda way: {"only_forward": way.lower() == "forward"},
    ),
    _Clause("platform TEXT", RAILS, lambda name: {"platform": name[:64]}),
    _Clause("crossing NAME", frozenset({Kind.PLAIN}), lambda name: {"crossing": check_name(name)}),
    _Clause("main|shunt|distant|fixed", _SIGNAL, lambda kind: {"signal": kind.lower()}),
    _Clause("no overlap", _SIGNAL, lambda: {"overlap_m": 0}),
    _Clause("overlap LENGTH", _SIGNAL, lambda text: {"overlap_m": LENGTH.parse(text)}),
    _Clause("row N", _DRAWN, lambda number: {"row": int(number)}),
    _Clause("column N", _DRAWN, lambda number: {"column": int(number)}),
    _Clause("position LAT LON", _DRAWN, _position),
)
_PATTERNS = [(re.compile(clause.pattern, re.IGNORECASE), clause) for clause in _CLAUSES]


def read_entry(given: object) -> Entry:
    if not isinstance(given, str):
        raise ValueError("write each entry as words with no colon, like 'section west, 250 m'")
    text = " ".join(unicodedata.normalize("NFKC", given).split())
    values: dict[str, Any] = {}
    said: dict[str, _Clause] = {}
    # A comma between two digits is a decimal one.
    for words in filter(None, map(str.strip, re.split(r"(?<!\d),|,(?!\d)|[;、]", text))):
        clause, gives = _read_clause(words)
        if gives.keys() & values.keys():
            raise ValueError(f"'{words}' clashes with what comes before it; give it its own line")
        values |= gives
        said[words] = clause
    entry = Entry(**values)
    for words, clause in said.items():
        if entry.kind not in clause.suits:
            raise ValueError(f"'{words}' does not go with '{entry.kind}'; move or remove it")
    if entry.kind in RAILS and "section" not in values:
        raise ValueError(
            f"say which section this lies in: add 'section NAME', or 'undetected', to '{text}'"
        )
    if entry.kind is Kind.PLAIN and not entry.length_m:
        raise ValueError("this track has no length; add it, like 'section west, 250 m'")
    if entry.has_subsidiary and entry.signal != "main":
        raise ValueError("only a main signal has a call-on or shunt aspect beside its own")
    if entry.worked_by and not entry.is_detected_points:
        raise ValueError("these points have no wires to share; remove 'worked by'")
    return entry


def _read_clause(words: str) -> tuple[_Clause, dict[str, Any]]:
    for pattern, clause in _PATTERNS:
        if found := pattern.fullmatch(words):
            return clause, clause.gives(*found.groups())
    first = words.split()[0].lower()
    forms: dict[str, list[str]] = {}
    for clause in (clause for clause in _CLAUSES if clause.spelt != "LENGTH"):
        for choice in product(*(word.split("|") for word in clause.spelt.split())):
            forms.setdefault(choice[0], []).append(f"'{' '.join(choice)}'")
    if first in forms:
        mend = f"write it as {' or '.join(forms[first])}, with a comma before what follows"
        mend += " (a name has no spaces)" * ("NAME" in mend)
    elif near := get_close_matches(first, forms, n=2, cutoff=0.8):
        # 'singal' is as near to 'single' as to 'signal'.
        mend = f"did you mean {' or '.join(form for word in near for form in forms[word])}?"
    else:
        mend = suggestion(first, forms)
    raise ValueError(f"'{words[:70]}' is not understood; {mend}")


WrittenEntry = Annotated[
    Entry,
    PlainValidator(read_entry),
    WithJsonSchema({"type": "string", "examples": ["section A-w, 50 m, points A21 facing"]}),
]
