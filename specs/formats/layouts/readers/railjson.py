"""RailJSON, the infrastructure format of OSRD: tracks that are joined only by switches."""

from collections.abc import Mapping
from pathlib import Path

from specs.formats.layouts.readers.common import Record, Track, assume, by_id
from specs.formats.layouts.survey import NORMAL, REVERSE, TOE, Part, Port, Published, Range, Survey
from specs.site.layout.entries import CROSSED, WORKED, Kind
from specs.site.station import Lie

_CROSSED = ("A1", "B1", "A2", "B2")
_SWITCHES: dict[str, tuple[Kind | None, tuple[str, ...]]] = {
    "link": (None, ("A", "B")),
    "point_switch": (Kind.POINTS, ("A", "B1", "B2")),
    "crossing": (Kind.DIAMOND, _CROSSED),
    "single_slip_switch": (Kind.SINGLE_SLIP, _CROSSED),
    "double_slip_switch": (Kind.DOUBLE_SLIP, _CROSSED),
}
_LIES: dict[Kind, dict[str, Lie]] = {
    Kind.POINTS: {"A_B1": "normal", "A_B2": "reverse"},
    Kind.SINGLE_SLIP: {"STATIC": "normal", "A1_B2": "reverse"},
    Kind.DOUBLE_SLIP: {
        "A1_B1": "normal",
        "A2_B2": "normal",
        "A1_B2": "reverse",
        "A2_B1": "reverse",
    },
}
_WAYS = {"START_TO_STOP": (0, 1), "STOP_TO_START": (1, 0)}
_READ = ("track_sections", "switches", "signals", "detectors", "buffer_stops", "speed_sections")


def survey_of(source: object, file: Path | str) -> Survey:
    survey = Survey(file, "RailJSON", starts_at_buffers=True)
    top = Record.of(survey, "the infrastructure", source)
    tracks = {}
    for name, one in by_id(top.records("track_sections", "track", optional=False)).items():
        tracks[name] = Track(name, one.number("length"))
        for key in ("slopes", "curves", "loading_gauge_limits"):
            _leave_out(one, key)
    _place(top, tracks, "signals", "signal", Kind.SIGNAL)
    waypoints = {
        "Detector": _place(top, tracks, "detectors", "detector", Kind.JOINT),
        "BufferStop": _place(top, tracks, "buffer_stops", "buffer stop", Kind.BUFFER),
    }
    for one in top.records("speed_sections", "speed section"):
        _limit(one, tracks)
    switches = _connect(survey, by_id(top.records("switches", "switch")), tracks)
    survey.routes = [_route(one, waypoints, switches) for one in top.records("routes", "route")]
    for key in top.values:
        if key not in (*_READ, "routes"):
            _leave_out(top, key)
    return survey


def _leave_out(record: Record, key: str) -> None:
    if isinstance(given := record.values.get(key), list) and given:
        record.survey.left_out[key.replace("_", " ")] += len(given)


def _label(record: Record) -> str:
    return record.record("extensions", True).record("sncf", True).text("label", "")


def _place(
    top: Record, tracks: Mapping[str, Track], key: str, what: str, kind: Kind
) -> dict[str, Part]:
    parts = {}
    for name, one in by_id(top.records(key, what)).items():
        ports = one.choice("direction", _WAYS) if kind is Kind.SIGNAL else (0, 1)
        track = one.find("track", tracks, "a track")
        parts[name] = track.place(one, one.number("position"), Part(kind, name, _label(one)), ports)
    return parts


def _limit(section: Record, tracks: Mapping[str, Track]) -> None:
    survey = section.survey
    if section.values.get("speed_limit_by_tag"):
        survey.left_out["speed limits for some kinds of train"] += 1
    if section.values.get("on_routes"):
        survey.left_out["speed limits for some routes"] += 1
    elif speed := section.number("speed_limit", 0):
        for one in section.records("track_ranges", f"{section.what}, range", optional=False):
            from_m, to_m = sorted((one.number("begin"), one.number("end")))
            one.find("track", tracks, "a track").ranges.append(Range(from_m, to_m, speed_mps=speed))
            if one.text("applicable_directions", "BOTH") != "BOTH":
                assume(survey, "A speed limit for one direction holds for both.")


def _connect(
    survey: Survey, switches: Mapping[str, Record], tracks: Mapping[str, Track]
) -> dict[str, Part | None]:
    """A link has no part."""
    legs: dict[str, list[tuple[Track, int]]] = {name: [] for name in switches}
    for name, switch in switches.items():
        for key in switch.choice("switch_type", _SWITCHES)[1]:
            port = switch.record("ports").record(key)
            track = port.find("track", tracks, "a track")
            if (end := port.choice("endpoint", {"BEGIN": 0, "END": 1})) in track.joined:
                raise port.fault(f"that end of {track.id} is joined twice; correct one of the two")
            track.joined.add(end)
            legs[name].append((track, end))
    laid = {track: track.lay(survey) for track in tracks.values()}
    parts: dict[str, Part | None] = dict.fromkeys(switches)
    for name, switch in switches.items():
        ends = [laid[track][end] for track, end in legs[name]]
        if (kind := switch.choice("switch_type", _SWITCHES)[0]) is None:
            survey.join(ends[0], ends[1])
            continue
        parts[name] = part = survey.add(Part(kind, name, _label(switch)))
        for number, far in enumerate(ends):
            survey.join((part, number), far)
        if kind is Kind.POINTS:
            assume(survey, "Points are normal in position A_B1: the file calls neither normal.")
    return parts


def _route(
    route: Record, waypoints: Mapping[str, Mapping[str, Part]], switches: Mapping[str, Part | None]
) -> Published:
    first, last = (
        point.find("id", point.choice("type", waypoints), "a detector or buffer stop")
        for point in (route.record("entry_point"), route.record("exit_point"))
    )
    given, lies = route.record("switches_directions"), dict[str, Lie]()
    for name in given.values:
        if name not in switches:
            raise route.fault(f"there is no switch {name}; correct its 'switches_directions'")
        if (part := switches[name]) and part.kind in WORKED:
            lies[name] = given.choice(name, _LIES[part.kind])
    behind, ahead = route.choice("entry_point_direction", _WAYS)
    arrival = _follow((first, ahead if first.kind is Kind.JOINT else 0), last, lies, route.survey)
    to = _signal_before(arrival) if arrival else last.id
    return Published(route.text("id"), _signal_before((first, behind)), to, lies)


def _follow(start: Port, goal: Part, lies: Mapping[str, Lie], survey: Survey) -> Port | None:
    """The port by which a train reaches the goal, which tells whose signal stands there."""
    part, port = start
    for _ in range(2 * len(survey.parts)):
        if port not in part.links:
            break
        part, port = part.links[port]
        if part is goal:
            return part, port
        turned = lies.get(part.id) == "reverse"
        if part.kind is Kind.POINTS:
            port = TOE if port != TOE else REVERSE if turned else NORMAL
        else:
            port = 3 - port if turned and part.kind in CROSSED else port ^ 1
    return None


def _signal_before(arrival: Port) -> str:
    """Routes run between detectors, each a little beyond its signal. Failing one, its own id."""
    part, port = arrival
    while arrival[0].kind is Kind.JOINT and port in part.links:
        part, port = part.links[port]
        if part.kind is Kind.SIGNAL and port == 1:
            return part.id
        if part.kind not in (Kind.PLAIN, Kind.SIGNAL):
            break
        port ^= 1
    return arrival[0].id
