"""The objects of a PlanPro file: their values, their references and their places on the track."""

import math
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from specs.errors import InputError
from specs.files.xml_file import Element, line_of

# Planners give one place as figures that differ by some centimetres.
SAME_PLACE_M = 0.5
_LARGEST = 1e7


@dataclass(frozen=True)
class Spot:
    edge: str
    at_m: float
    forward: bool
    """It acts on trains that run from the edge's A to its B."""


@dataclass(frozen=True)
class Stretch:
    edge: str
    from_m: float
    to_m: float

    def covers(self, at_m: float) -> bool:
        return self.from_m - SAME_PLACE_M <= at_m <= self.to_m + SAME_PLACE_M


def value(one: Element | None, key: str) -> str:
    """The first at any depth, since versions of the format group their keys differently."""
    return "" if one is None else (one.findtext(f".//{key}/Wert") or "").strip()


def id_of(one: Element) -> str:
    return value(one, "Identitaet")


def label_of(one: Element | None) -> str:
    return value(one, "Bezeichnung_Tabelle")


class Objects:
    """Those of the state that the plan is to reach, or of the file's only state."""

    def __init__(self, root: Element, file: Path | str) -> None:
        self.file = file
        self.by_id: dict[str, Element] = {}
        self.by_tag = defaultdict[str, list[Element]](list)
        for state in root.iter("LST_Zustand_Ziel", "LST_Zustand"):
            for one in state.iterfind("Container/*"):
                if not id_of(one):
                    raise self.fault(one, "has no Identitaet")
                # Each trade's part of a plan repeats the objects that it shares with the others.
                first = self.by_id.setdefault(id_of(one), one)
                if first is one:
                    self.by_tag[one.tag].append(one)
                elif first.getparent() is one.getparent():
                    raise self.fault(one, f"has the Identitaet of line {line_of(first)}")
        edges = self.by_tag["TOP_Kante"]
        if not edges:
            message = "this plan has no track (TOP_Kante); export it with its topology"
            raise InputError.at(file, line_of(root), message)
        self.length_m = {id_of(edge): self.number(edge, "TOP_Laenge") for edge in edges}

    def fault(self, one: Element, what: str) -> InputError:
        return InputError.at(self.file, line_of(one), f"this {one.tag} {what}; mend the plan")

    def named_by(self, one: Element | None, key: str) -> Element | None:
        return self.by_id.get(value(one, key))

    def number(self, one: Element, key: str) -> float:
        try:
            number = float(value(one, key))
        except ValueError:
            number = math.nan
        if not 0 <= number <= _LARGEST:
            raise self.fault(one, f"needs a number from 0 to {_LARGEST:.0f} as its {key}")
        return number

    def spots(self, one: Element) -> list[Spot]:
        """A plan may be an extract, so those on edges that it lacks are left out."""
        return [
            Spot(edge, self._along(edge, spot, "Abstand"), value(spot, "Wirkrichtung") != "gegen")
            for spot in one.iterfind("Punkt_Objekt_TOP_Kante")
            if (edge := value(spot, "ID_TOP_Kante")) in self.length_m
        ]

    def stretches(self, one: Element) -> list[Stretch]:
        return [
            Stretch(edge, *sorted(self._along(edge, part, f"Begrenzung_{end}") for end in "AB"))
            for part in one.iterfind("Bereich_Objekt_Teilbereich")
            if (edge := value(part, "ID_TOP_Kante")) in self.length_m
        ]

    def _along(self, edge: str, one: Element, key: str) -> float:
        return min(self.number(one, key), self.length_m[edge])
