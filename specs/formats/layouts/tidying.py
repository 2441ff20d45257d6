"""Makes a survey's track whole: every port joined, and nothing that no train could run on."""

from collections.abc import Iterator

from specs.files.units import LENGTH, SPEED
from specs.formats.layouts.splicing import (
    LENGTHLESS,
    gap_at,
    groups,
    insert,
    lift,
    link,
    ports_of,
    split,
)
from specs.formats.layouts.survey import Part, Survey
from specs.site.layout.entries import ENDS, RAILS, WIRED_SIGNALS, Kind

ASSUMED_M = 100


def tidy(survey: Survey) -> None:
    for part in survey.parts:
        _check_figures(survey, part)
    _drop_beyond_ends(survey)
    loose = [(part, n) for part in survey.parts for n in ports_of(part) if n not in part.links]
    ends = [Part(Kind.OPEN_END) for _ in loose]
    for port, end in zip(loose, ends, strict=True):
        link(port, (survey.add(end), 0))
    _drop_without_length(survey)
    for part in survey.parts:
        if part.kind is Kind.PLAIN and part.links:
            _join_up(part)
    survey.parts = [part for part in survey.parts if part.links]
    if not survey.parts:
        raise survey.fault("this file holds no track; export the infrastructure with it")
    if count := sum(bool(end.links) for end in ends):
        survey.assumed.append(f"Where the track just stops, it has an open end ({count}).")
    _signals_at_ends(survey)
    if survey.starts_at_buffers:
        _signals_off_buffers(survey)


def _check_figures(survey: Survey, part: Part) -> None:
    if not (0 <= part.length_m <= LENGTH.most and 0 <= (part.speed_mps or 0) <= SPEED.most):
        text = f"{part.id or 'a track'} has a length or a speed that no railway has; correct it"
        raise survey.fault(text, part.line)
    part.length_m = round(part.length_m, 3)


def _drop_beyond_ends(survey: Survey) -> None:
    dropped: set[Part] = set()
    for end in survey.parts:
        if end.kind not in ENDS or end in dropped or 1 not in end.links:
            continue
        part, come = end.links.pop(1)
        del part.links[come]
        beyond: list[Part] = []
        while part is not end and len(ports_of(part)) <= 2 and not (part.kind in ENDS and come):
            beyond.append(part)
            if 1 - come not in part.links:
                break
            part, come = part.links[1 - come]
        else:
            if part.kind not in ENDS:  # It leads to a junction, so trains do use it.
                continue
            part.links.pop(come, None)
        dropped.update(beyond)
        survey.left_out.update(f"{one} beyond a buffer" for one in _worth_saying(beyond))
    survey.parts = [part for part in survey.parts if part not in dropped]


def _drop_without_length(survey: Survey) -> None:
    for joined in groups(survey.parts, lambda part: (far for far, _ in part.links.values())):
        if not any(p.length_m or p.kind in RAILS - {Kind.PLAIN} for p in joined):
            survey.left_out.update(f"{one} on no track" for one in _worth_saying(joined))
            for part in joined:
                part.links = {}
    for part in survey.parts:
        if part.kind is Kind.PLAIN and part.links and not part.length_m:
            lift(part)


def _worth_saying(parts: list[Part]) -> Iterator[str]:
    if any(part.length_m for part in parts):
        yield "lengths of track"
    yield from (f"{p.kind}s" for p in parts if p.id and p.kind not in (Kind.PLAIN, Kind.JOINT))


def _join_up(part: Part) -> None:
    """Plain track that differs in nothing is one entry."""
    keys = ("kind", "section", "speed_mps", "platform", "crossing")
    for port in (0, 1):
        while (other := part.links[port][0]) is not part and all(
            getattr(part, key) == getattr(other, key) for key in keys
        ):
            part.length_m = round(part.length_m + other.length_m, 3)
            lift(other)


def _signals_at_ends(survey: Survey) -> None:
    fixed = lengthened = 0
    for end in [part for part in survey.parts if part.kind in ENDS]:
        passed = gap_at((end, 0)).passed
        facing = [p for p, come in passed if p.kind is Kind.SIGNAL and come == 1]
        if not (worked := [part for part in facing if part.signal in WIRED_SIGNALS]):
            continue
        if end.kind is Kind.BUFFER:
            for signal in worked:
                signal.signal, fixed = "fixed", fixed + 1
        else:
            insert(survey, (end, 0), Part(Kind.JOINT))
            insert(survey, (end, 0), Part(Kind.PLAIN, length_m=ASSUMED_M))
            lengthened += 1
    if fixed:
        survey.assumed.append(f"A signal that stands at a buffer is fixed at red ({fixed}).")
    if lengthened:
        text = f"A section of {ASSUMED_M} m lies beyond a signal at an open end ({lengthened})."
        survey.assumed.append(text)


def _signals_off_buffers(survey: Survey) -> None:
    buffers = [part for part in survey.parts if part.kind is Kind.BUFFER]
    lengthened = 0
    for buffer in buffers:
        gap = gap_at((buffer, 0))
        if gap.far[0].kind is Kind.PLAIN and not gap.stops():
            port = split(survey, gap.far, min(ASSUMED_M, gap.far[0].length_m / 2))
        else:
            port = insert(survey, (buffer, 0), Part(Kind.PLAIN, length_m=ASSUMED_M)), 1
            lengthened += 1
        insert(survey, port, Part(Kind.JOINT))
        insert(survey, port, Part(Kind.SIGNAL))
    if buffers:
        survey.assumed.append(
            "Routes start at buffers, so each buffer has a berth section and a starting signal "
            f"that bears its name ({len(buffers)})."
        )
    if lengthened:
        text = f"A buffer with no room for a berth has {ASSUMED_M} m more track ({lengthened})."
        survey.assumed.append(text)


def buffer_behind(signal: Part) -> Part:
    """Of an assumed starting signal."""
    part, come = signal.links[0]
    while part.kind is Kind.PLAIN or part.kind in LENGTHLESS:
        part, come = part.links[1 - come]
    return part
