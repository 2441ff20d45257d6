"""railML 3's net elements, whose relations alone say what stands where they meet."""

from collections import Counter
from dataclasses import dataclass, field

from specs.files.xml_file import Element
from specs.formats.layouts.readers.common import Record, Track, attributes, by_id, child
from specs.formats.layouts.survey import Survey
from specs.site.layout.entries import Kind

_POSITIONS = {"0": 0, "1": 1, "0.0": 0, "1.0": 1}
_OPEN_WAYS = {"Both": 2, "AB": 1, "BA": 1, "None": 0}

End = tuple[Track, int]
Way = frozenset[End]


@dataclass(eq=False)
class Node:
    """Ends that meet, and the ways by which a train can pass between them."""

    record: Record
    ends: list[End]
    ways: list[Way] = field(default_factory=list)

    def shape(self, straight: list[Way]) -> tuple[Kind, list[End]]:
        """What stands here, and the end at each of its ports. `straight` settles any choice."""
        ways = sorted(self.ways, key=lambda way: way not in straight)
        degree = Counter(end for way in ways for end in way)
        degrees = sorted(degree.values())

        def pair(way: Way) -> list[End]:
            return sorted(way, key=lambda end: (-degree[end], self.ends.index(end)))

        if degrees == [1, 1]:
            return Kind.PLAIN, pair(ways[0])
        if degrees == [1, 1, 2]:
            return Kind.POINTS, [*pair(ways[0]), pair(ways[1])[1]]
        if degrees == [1, 1, 1, 1]:
            return Kind.DIAMOND, [*pair(ways[0]), *pair(ways[1])]
        if degrees == [1, 1, 2, 2]:
            one, other = (pair(way) for way in ways if any(degree[end] == 1 for end in way))
            return Kind.SINGLE_SLIP, [*one, *other[::-1]]
        if degrees == [2, 2, 2, 2]:
            one, other = pair(ways[0]), next(pair(way) for way in ways if not way & ways[0])
            turns = frozenset((one[0], other[1])) in ways
            return Kind.DOUBLE_SLIP, [*one, *(other if turns else other[::-1])]
        names = ", ".join(track.id for track, _ in self.ends[:8])
        raise self.record.fault(
            f"{names} meet here, but not as points, a diamond or a slip; "
            "correct the navigability, or part them with a short netElement"
        )


class Topology:
    """Of the finest level only."""

    def __init__(self, survey: Survey, top: Element) -> None:
        self.survey = survey
        self.tracks: dict[str, Track] = {}
        self.nodes: dict[End, Node] = {}
        self.ways: dict[str, Way] = {}
        """By the id of the relation."""
        self._measures: dict[tuple[Track, str], list[tuple[float, float]]] = {}
        elements = top.findall("netElements/netElement")
        self._all = by_id(attributes(survey, one) for one in elements)
        levels = {True: set[str | None](), False: set[str | None]()}
        for level in top.iterfind("networks/network/level"):
            micro = level.get("descriptionLevel", "").lower() == "micro"
            levels[micro].update(one.get("ref") for one in level)
        coarse = levels[False] - levels[True]
        for one in elements:
            if one.get("id") in coarse or one.find("*/elementPart") is not None:
                survey.left_out["net elements of a coarser level"] += 1
            else:
                self._element(one)
        if not self.tracks:
            raise attributes(survey, top).fault("it has no tracks; export the Micro level too")
        for one in top.iterfind("netRelations/netRelation"):
            self._relation(one)

    def _element(self, element: Element) -> None:
        record, measures = attributes(self.survey, element), dict[str, list[tuple[float, float]]]()
        for point in element.iterfind("associatedPositioningSystem/intrinsicCoordinate"):
            for one in (attributes(self.survey, e) for e in point.iterfind("linearCoordinate")):
                share = attributes(self.survey, point).number("intrinsicCoord")
                known = measures.setdefault(one.text("positioningSystemRef", ""), [])
                known.append((share, one.number("measure", signed=True)))
        spans = (
            abs(max(known)[1] - min(known)[1])
            for known in measures.values()
            if (min(known)[0], max(known)[0]) == (0, 1)
        )
        track = Track(record.text("id"), record.number("length", next(spans, None)))
        self.tracks[track.id] = track
        self._measures |= {(track, system): sorted(known) for system, known in measures.items()}

    def track(self, record: Record, key: str = "netElementRef") -> Track | None:
        """None for an element of a coarser level."""
        record.find(key, self._all, "a netElement")
        return self.tracks.get(record.text(key))

    def _relation(self, element: Element) -> None:
        record = attributes(self.survey, element)
        a, b = (
            self.track(attributes(self.survey, child(self.survey, element, tag)), "ref")
            for tag in ("elementA", "elementB")
        )
        if not a or not b:
            return
        ends = [(t, record.choice(f"positionOn{k}", _POSITIONS)) for t, k in ((a, "A"), (b, "B"))]
        if ends[0] == ends[1]:
            raise record.fault("it joins an end to itself; correct or remove it")
        node = self.gather(record, ends)
        if open_ways := record.choice("navigability", _OPEN_WAYS):
            self.ways[record.text("id")] = way = frozenset(ends)
            node.ways += [] if way in node.ways else [way]
            for track, end in ends:
                track.joined.add(end)
        if open_ways == 1:
            self.survey.left_out["rules that a way is for one direction"] += 1

    def gather(self, record: Record, ends: list[End]) -> Node:
        node, *others = dict.fromkeys(self.nodes.setdefault(e, Node(record, [e])) for e in ends)
        for other in others:
            node.ends += other.ends
            node.ways += other.ways
            self.nodes.update(dict.fromkeys(other.ends, node))
        return node

    def distance(self, element: Element, track: Track, suffix: str = "") -> float | None:
        """From whichever of railML's three ways of saying it is used."""
        record = attributes(self.survey, element)
        if record.has(f"pos{suffix}"):
            return record.number(f"pos{suffix}")
        if record.has(f"intrinsicCoord{suffix}"):
            return record.number(f"intrinsicCoord{suffix}") * track.length_m
        for one in (
            attributes(self.survey, e) for e in element.findall(f"linearCoordinate{suffix}")
        ):
            known = self._measures.get((track, one.text("positioningSystemRef", "")))
            if not known or known[0][1] == known[-1][1]:
                raise one.fault(f"{track.id} has no two measures in that system; give a 'pos'")
            (first, first_m), (last, last_m) = known[0], known[-1]
            share = (one.number("measure", signed=True) - first_m) / (last_m - first_m)
            return round((first + share * (last - first)) * track.length_m, 3)
        return None
