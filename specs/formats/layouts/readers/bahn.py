"""BahnDSL, which describes the model railways of the University of Bamberg."""

import re
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from specs.errors import InputError
from specs.files.units import KMH
from specs.formats.layouts.survey import NORMAL, REVERSE, TOE, Part, Port, Survey
from specs.site.layout.entries import Kind, SignalKind

_SECTIONS = (
    "boards segments reversers signals points peripherals blocks crossings platforms layout trains"
)
_NESTED = ("features", "trains", "calibration", "peripherals", "signals")
_POINTS = {"stem": TOE, "straight": NORMAL, "side": REVERSE}
_CROSSED = {"down1": 0, "up2": 1, "down2": 2, "up1": 3}
_SIGNALS: dict[str, SignalKind] = {
    "entry": "main",
    "exit": "main",
    "block": "main",
    "distant": "distant",
    "shunting": "shunt",
    "halt": "fixed",
}


@dataclass
class _Words:
    """What is left of a section, last word first, each with its line."""

    survey: Survey
    left: list[tuple[str, int]]
    line: int = 1

    def fault(self, message: str) -> InputError:
        return self.survey.fault(message, self.line)

    def peek(self, ahead: int = 0) -> str:
        return self.left[-1 - ahead][0] if len(self.left) > ahead else ""

    def take(self, what: str, pattern: str = r"\w+") -> str:
        if not self.left:
            raise self.fault(f"{what} is missing after this; add it")
        word, self.line = self.left.pop()
        if not re.fullmatch(pattern, word):
            raise self.fault(f"'{word[:70]}' stands where {what} belongs; correct it")
        return word

    def skip(self, keyword: str) -> bool:
        return self.peek() == keyword and bool(self.take(keyword))

    def quantity(self, what: str, unit: str) -> float:
        number = float(self.take(f"{what} in {unit}", r"[0-9]{1,6}(\.[0-9]+)?"))
        self.take(f"the unit {unit}", unit)
        return number

    def section(self, name: str) -> "_Words":
        """Up to the matching `end`."""
        inside, depth, line = list[tuple[str, int]](), 1, self.line
        while True:
            word = self.take(f"the 'end' of '{name}'", ".+")
            depth += (word in _NESTED) - (word == "end")
            if not depth:
                return _Words(self.survey, inside[::-1], line)
            inside.append((word, self.line))


def survey_of(source: str, file: Path | str) -> Survey:
    survey = Survey(file, "BahnDSL")
    found = [
        (word, number)
        for number, line in enumerate(source.lstrip("\ufeff").splitlines(), 1)
        for word in re.findall(r"--|[0-9.]+(?=cm|km/h)|(?:[^\s-]|-(?!-))+", line.split("#")[0])
    ]
    words = _Words(survey, found[::-1])
    words.take("'module'", "module")
    survey.name = words.take("the module's name")
    sections = defaultdict[str, list[_Words]](list)
    while not words.skip("end"):
        name = words.take("a section, such as 'blocks', or 'end'", _SECTIONS.replace(" ", "|"))
        sections[name].append(words.section(name))
    if words.left:
        words.take("nothing", "")
    if not sections["layout"]:
        raise survey.fault("the module has no 'layout' section, so nothing is joined; add one")
    _Reader(survey).read(sections)
    survey.assumed.append("One centimetre of the model stands for one metre.")
    return survey


class _Reader:
    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self.names: set[str] = set()
        self.lengths: dict[str, float] = {}
        self.signals: dict[str, str] = {}
        """The type of each that is not yet placed."""
        self.junctions: dict[str, Part] = {}
        self.ends: dict[str, Port] = {}
        """Of blocks, as `block1.up`. Each moves outwards as signals are placed there."""

    def read(self, sections: dict[str, list[_Words]]) -> None:
        for name, one in (
            ("segments", self._segment),
            ("signals", self._signal),
            ("points", self._points),
            ("crossings", self._diamond),
            ("blocks", self._block),
            ("platforms", lambda words: self._block(words, platform=True)),
        ):
            for words in sections[name]:
                if name in ("segments", "signals", "points"):
                    words.take("a board's name")
                while words.left:
                    one(words)
        self._layout(sections["layout"])
        left_out = self.survey.left_out
        left_out.update("signals and lights that are not placed" for _ in self.signals)
        unused = self.lengths.keys() - {part.section for part in self.survey.parts}
        left_out.update("segments that belong to nothing" for _ in unused)
        for name in ("boards", "reversers", "peripherals", "trains"):
            left_out.update(f"lists of {name}" for _ in sections[name])

    def _declare(self, words: _Words, what: str) -> str:
        if (name := words.take(f"the name of {what}")) in self.names:
            raise words.fault(f"'{name}' is declared twice; give each its own name")
        self.names.add(name)
        return name

    def _segment(self, words: _Words) -> None:
        name = self._declare(words, "a segment")
        words.take(f"the address of {name}")
        words.take(f"'length' of {name}", "length")
        self.lengths[name] = words.quantity(f"the length of {name}", "cm")

    def _signal(self, words: _Words) -> None:
        kind = words.take("a type of signal")
        name = self._declare(words, "a signal")
        if words.skip("signals"):
            words.section(name)
        else:
            words.take(f"the address of {name}", r"[0-9]\w*")
        self.signals[name] = kind

    def _rails(self, words: _Words, kind: Kind, name: str) -> Part:
        if (segment := words.take(f"a segment of {name}")) not in self.lengths:
            raise words.fault(f"{name} lies in '{segment}'; declare that under 'segments'")
        part = Part(kind, length_m=self.lengths[segment], section=segment, line=words.line)
        return self.survey.add(part)

    def _junction(self, words: _Words, kind: Kind, name: str) -> None:
        words.take(f"'segment' of {name}", "segment")
        self.junctions[name] = part = self._rails(words, kind, name)
        part.id = part.label = name

    def _points(self, words: _Words) -> None:
        name = self._declare(words, "points")
        words.take(f"the address of {name}")
        self._junction(words, Kind.POINTS, name)
        while any(map(words.skip, ("normal", "reverse", "initial"))):
            words.take(f"a setting of {name}")

    def _diamond(self, words: _Words) -> None:
        self._junction(words, Kind.DIAMOND, self._declare(words, "a crossing"))

    def _block(self, words: _Words, platform: bool = False) -> None:
        name, parts, speed = self._declare(words, "a block"), list[Part](), None
        while True:
            if words.skip("overlap") or words.skip("main"):
                parts.append(self._rails(words, Kind.PLAIN, name))
                while words.peek() in self.lengths:
                    parts.append(self._rails(words, Kind.PLAIN, name))
            elif words.skip("limit"):
                speed = words.quantity(f"the limit of {name}", "km/h") / KMH
            elif words.skip("trains"):
                words.section("trains")
                self.survey.left_out["limits on the kind of train"] += 1
            # The segments run from `down` to `up` even so: this is about the motors' polarity.
            elif not words.skip("reversed"):
                break
        if not parts:
            raise words.fault(f"block {name} has no segments; add 'main' and a segment")
        for part in parts:
            part.speed_mps, part.platform = speed or None, name if platform else None
        for one, other in pairwise(parts):
            self.survey.join((one, 1), (other, 0))
        self.ends |= {f"{name}.down": (parts[0], 0), f"{name}.up": (parts[-1], 1)}

    def _layout(self, layouts: list[_Words]) -> None:
        joins = []
        for words in layouts:
            while words.left:
                one = words.take("a signal, or a port like 'block1.up'", r"\w+(\.\w+)?")
                words.take("'--'", "--")
                other = words.take("a signal, or a port like 'block1.up'", r"\w+(\.\w+)?")
                if "." in one and "." in other:
                    joins.append((one, other, words.line))
                else:
                    self._place(words, *((other, one) if "." in one else (one, other)))
        used = dict[str, dict[str, int]]()
        for one, other, line in joins:
            self.survey.join(self._port(one, line, used), self._port(other, line, used))
        for name, (part, port) in self.ends.items():
            if part.signal == "fixed" and port not in part.links:
                self.survey.join((part, port), (self.survey.add(Part(Kind.BUFFER, name)), 0))

    def _place(self, words: _Words, name: str, end: str) -> None:
        if name not in self.signals:
            raise words.fault(f"signal '{name}' is not declared, or is placed twice; correct it")
        if end not in self.ends:
            raise words.fault(f"{name} stands at '{end}'; it must be a block's 'up' or 'down'")
        if (kind := self.signals.pop(name)) not in _SIGNALS and kind != "composite":
            raise words.fault(f"{name} has type '{kind}'; use one of {', '.join(_SIGNALS)}")
        part = Part(Kind.SIGNAL, name, name, signal=_SIGNALS.get(kind, "main"), line=words.line)
        self.survey.join(self.ends[end], (self.survey.add(part), 0))
        self.ends[end] = (part, 1)

    def _port(self, text: str, line: int, used: dict[str, dict[str, int]]) -> Port:
        """Only its ports tell a double slip from points, so `used` keeps which set each has."""
        name, side = text.split(".")
        if text in self.ends:
            port = self.ends[text]
        elif part := self.junctions.get(name):
            crossed = side in _CROSSED or part.kind is Kind.DIAMOND
            ports = used.setdefault(name, _CROSSED if crossed else _POINTS)
            if side not in ports:
                raise self.survey.fault(f"{name} has no '{side}'; use {', '.join(ports)}", line)
            if crossed and part.kind is Kind.POINTS:
                part.kind = Kind.DOUBLE_SLIP
            port = (part, ports[side])
        else:
            raise self.survey.fault(f"'{text}' is no port of anything declared; correct it", line)
        if port[1] in port[0].links:
            raise self.survey.fault(f"'{text}' is joined twice; remove one of the two", line)
        return port
