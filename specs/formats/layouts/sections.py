"""Divides a survey's track into sections, assuming the boundaries that an interlocking needs."""

from collections import Counter

from specs.formats.layouts.splicing import (
    along,
    divide,
    gap_at,
    groups,
    insert,
    lift,
    ports_of,
    put,
    split,
)
from specs.formats.layouts.survey import Part, Port, Survey
from specs.formats.layouts.tidying import ASSUMED_M
from specs.site.layout.entries import ENDS, RAILS, WIRED_SIGNALS, Kind
from specs.track.graph import FURTHEST_BOUNDARY_M

_SHORTEST_M = 30
_FURTHEST_MOVE_M = 5
_NOMINAL_M = 20
_JUNCTIONS = RAILS - {Kind.PLAIN}

Section = list[Part]


def has_detection(survey: Survey) -> bool:
    return any(part.kind is Kind.JOINT or part.section for part in survey.parts)


def sections_of(survey: Survey, detected: bool) -> list[Section]:
    said = Counter[str]()
    for part in _rails(survey):
        for port in ports_of(part):
            if gap_at((part, port)).far[0].section != part.section:
                divide(survey, (part, port))
    if not detected:
        _assume_detection(survey)
    elif any(part.section for part in survey.parts):
        unnamed = sum(not section[0].section for section in _grouped(survey))
        said["Track that is in none of the file's sections has a section"] = unnamed
    signals = [p for p in survey.parts if p.kind is Kind.SIGNAL and p.signal in WIRED_SIGNALS]
    text = f"A signal up to {_FURTHEST_MOVE_M} m past a section boundary stands at it"
    said[text] = sum(map(_move_back, signals))
    said["A level crossing has a section of its own on each track"] = _islands(survey, said)
    for signal in signals:
        if gap_at((signal, 1)).stops():
            insert(survey, (signal, 1), Part(Kind.JOINT))
            insert(survey, (signal, 1), Part(Kind.PLAIN, length_m=_NOMINAL_M))
            insert(survey, (signal, 1), Part(Kind.JOINT))
            said[f"A section of {_NOMINAL_M} m lies between two signals at one spot"] += 1
    for signal in signals:
        if _boundary_beyond(signal) is None:
            insert(survey, (signal, 1), Part(Kind.JOINT))
            text = f"A signal with no section boundary within {FURTHEST_BOUNDARY_M} m beyond it"
            said[f"{text} has one"] += 1
    said["A section that loops round to both sides of a signal is divided"] = _loops(
        survey, signals
    )
    sections = _grouped(survey)
    for section in (one for one in sections if not any(part.length_m for part in one)):
        section[0].length_m = _NOMINAL_M
        said[f"A junction's section that has no length is {_NOMINAL_M} m long"] += 1
    survey.assumed += (f"{text} ({count})." for text, count in said.items() if count)
    survey.parts = [part for part in survey.parts if part.links]
    return sections


def _rails(survey: Survey) -> list[Part]:
    return [part for part in survey.parts if part.kind in RAILS]


def _grouped(survey: Survey) -> list[Section]:
    def beside(part: Part) -> list[Part]:
        gaps = (gap_at((part, port)) for port in ports_of(part))
        return [gap.far[0] for gap in gaps if not gap.has_joint and gap.far[0].kind in RAILS]

    return groups(_rails(survey), beside)


def _assume_detection(survey: Survey) -> None:
    for part in _rails(survey):
        for port in ports_of(part):
            if part.kind in _JUNCTIONS or gap_at((part, port)).has_signal:
                divide(survey, (part, port))
    for section in _grouped(survey):
        if section[0].kind is not Kind.PLAIN or sum(p.length_m for p in section) >= _SHORTEST_M:
            continue
        gaps = [gap_at((part, port)) for part in section for port in (0, 1)]
        open_gaps = [gap for gap in gaps if gap.far[0].kind in _JUNCTIONS and not gap.has_signal]
        if open_gaps and not any(gap.stops() for gap in gaps):
            for joint, _ in open_gaps[0].passed:
                lift(joint)
    survey.assumed.append(
        "The file has no train detection, so a section boundary lies at every signal and round "
        f"every junction. Plain track under {_SHORTEST_M} m is in the junction's section, unless "
        "trains wait on it."
    )


def _boundary_beyond(signal: Part) -> tuple[float, Port] | None:
    """How far away it is, and the rail past it."""
    if gap_at((signal, 0)).has_joint or gap_at((signal, 0)).far[0].kind in ENDS:
        return 0, gap_at((signal, 1)).far
    run_m = 0.0
    for gap in along((signal, 1)):
        if gap.stops() or gap.far[0].kind in ENDS or run_m > FURTHEST_BOUNDARY_M:
            break
        if gap.has_joint:
            return run_m, gap.far
        run_m += gap.far[0].length_m
    return None


def _move_back(signal: Part) -> bool:
    beyond, run_m = _boundary_beyond(signal), 0.0
    for gap in along((signal, 0)):
        if gap.stops(1) or run_m > _FURTHEST_MOVE_M or (beyond and beyond[0] <= run_m):
            break
        if gap.has_joint and gap.far[0].kind in RAILS:
            lift(signal)
            put(gap.far, signal)
            return True
        run_m += gap.far[0].length_m
    return False


def _islands(survey: Survey, said: Counter[str]) -> int:
    roads = [part for part in survey.parts if part.crossing and part.kind is Kind.PLAIN]
    count = 0
    for road in sorted(roads, key=lambda part: -part.length_m):
        if not road.crossing:
            continue
        count += 1
        for port in (0, 1):
            # Where something stands on the road, its longest piece stands for all.
            for gap in along((road, port)):
                if gap.far[0].crossing != road.crossing or gap.far[0] is road:
                    break
                gap.far[0].crossing = None
            if (end := gap_at((road, port)).far)[0].kind in ENDS:
                insert(survey, end, Part(Kind.PLAIN, length_m=ASSUMED_M))
                said[f"A section of {ASSUMED_M} m lies between a level crossing and an end"] += 1
            divide(survey, (road, port))
    return count


def _loops(survey: Survey, signals: list[Part]) -> int:
    """A boundary shows nothing if the track on its two sides is joined some other way."""
    number = {part: n for n, section in enumerate(_grouped(survey)) for part in section}
    beyond = [(gap_at((one, 0)).far[0], _boundary_beyond(one)) for one in signals]
    looped = {b[1] for berth, b in beyond if b and number.get(berth) == number.get(b[1][0])}
    for part, come in sorted(looped, key=lambda port: (survey.parts.index(port[0]), port[1])):
        if part.kind is Kind.PLAIN:
            divide(survey, split(survey, (part, come), part.length_m / 2))
        else:
            for port in ports_of(part):
                divide(survey, (part, port))
    return len(looped)
