"""Counts are those in the notes beside the outside files. The small files are invented."""

import copy
import csv
import json
import random
import re
from collections import Counter

import pytest

from specs.errors import InputError
from specs.files.xml_file import parse_xml
from specs.formats.layouts.readers import bahn, railjson, railml2, railml3, ts2
from specs.site.layout.entries import CROSSED, ENDS, Kind
from tests.support.needs import shared

DRAIN, GRETZ = "ts2/drain.json", "ts2/gretz-armainvilliers.json"
LITE, STANDARD = "swtbahn/swtbahn-lite.bahn", "swtbahn/swtbahn-standard.bahn"
TINY, TINY_XML = "osrd/tiny_infra.json", "osrd/tiny_infra.railml3.xml"
OVERLAPPING, EXAMPLE = "osrd/overlapping_routes.json", "osrd/example_script.json"
EIDSVOLL = "railplot/eidsvoll.railml"


def source_of(name):
    data = shared(f"data/layouts/{name}").read_bytes()
    if name.endswith(".json"):
        return (ts2 if name.startswith("ts2") else railjson), json.loads(data)
    if name.endswith(".bahn"):
        return bahn, data.decode()
    return (railml3 if name == TINY_XML else railml2), parse_xml(data, name)


def read(name):
    reader, source = source_of(name)
    return reader.survey_of(source, name)


def part_of(survey, name):
    return next(part for part in survey.parts if part.id == name)


def walk(survey, start, lie_of):
    """The parts that a train meets after a signal or an end."""
    part = part_of(survey, start)
    port = 0 if part.kind in ENDS else 1
    for _ in range(500):
        if port not in part.links:
            return
        part, port = part.links[port]
        yield part, port
        if part.kind is Kind.POINTS:
            leg = {"normal": 1, "reverse": 2}[lie_of(part)]
            if port not in (0, leg):
                return
            port = 0 if port else leg
        elif part.kind in CROSSED - {Kind.DIAMOND} and lie_of(part) == "reverse":
            if part.kind is Kind.SINGLE_SLIP and port in (1, 2):
                return
            port = 3 - port
        else:
            port ^= 1


def reaches(survey, start, lie):
    met = walk(survey, start, lambda _: lie)
    return next((part.id for part, port in met if part.kind in ENDS and port == 0), None)


@pytest.mark.parametrize(
    ("name", "points", "signals", "buffers", "diamonds", "joints", "routes"),
    [
        (DRAIN, 9, 15, 7, 1, 0, 22),
        (GRETZ, 50, 95, 9, 3, 0, 121),
        (LITE, 7, 15, 3, 0, 0, 0),
        (STANDARD, 11, 19, 3, 1, 0, 0),
        (TINY, 1, 5, 3, 0, 4, 8),
        (OVERLAPPING, 2, 7, 4, 0, 7, 12),
        (EXAMPLE, 3, 18, 5, 0, 9, 26),
        (TINY_XML, 1, 7, 3, 0, 4, 9),
        (EIDSVOLL, 11, 14, 2, 0, 32, 0),
    ],
)
def test_everything_in_a_file_is_found(name, points, signals, buffers, diamonds, joints, routes):
    survey = read(name)
    count = Counter(part.kind for part in survey.parts)
    kinds = (Kind.POINTS, Kind.SIGNAL, Kind.BUFFER, Kind.DIAMOND, Kind.JOINT)
    assert [count[kind] for kind in kinds] == [points, signals, buffers, diamonds, joints]
    assert len(survey.routes) == routes
    ports = {Kind.POINTS: 3, **dict.fromkeys(CROSSED, 4), **dict.fromkeys(ENDS, 1)}
    loose = [part for part in survey.parts if len(part.links) < ports.get(part.kind, 2)]
    assert len(loose) == (name == EXAMPLE)  # One of its buffers stands short of its track's end.


@pytest.mark.parametrize("name", [DRAIN, GRETZ, TINY, OVERLAPPING, EXAMPLE, TINY_XML])
def test_published_routes_lead_to_their_exits_but_for_the_known_fault(name):
    survey = read(name)
    astray = [
        route.id
        for route in survey.routes
        if not any(
            (part.id, port) == (route.exit, 0)
            for part, port in walk(survey, route.entry, lambda p, r=route: r.points[p.id])
        )
    ]
    assert astray == (["rt.C6-buffer_stop_b"] if name == TINY_XML else [])


@pytest.mark.parametrize(("name", "rows"), [("lite", 75), ("standard", 263)])
def test_bahn_segments_come_in_the_order_of_the_published_control_table(name, rows):
    survey = read(f"swtbahn/swtbahn-{name}.bahn")
    table = shared(f"data/interlocking/swtbahn-{name}.csv").read_text().splitlines()
    assert len(table) == rows + 1
    for row in csv.DictReader(table):
        lies, met = dict(one.split(":") for one in row["points"].split()), []
        for part, _ in walk(survey, row["entry"], lambda p, lies=lies: lies[p.id]):
            if part.id == row["exit"]:
                break
            met += [part.section] if part.section else []
        assert met == row["sections"].split(), row["route"]


def test_paired_points_share_a_machine():
    machines = Counter(part.machine for part in read(GRETZ).parts if part.machine)
    assert list(machines.values()) == [2] * 16


@pytest.mark.parametrize(("name", "length_m"), [(TINY, 4000), (TINY_XML, 6000)])
def test_a_speed_limit_covers_its_range(name, length_m):
    limited = [part for part in read(name).parts if part.speed_mps]
    assert sum(part.length_m for part in limited) == length_m
    assert {round(part.speed_mps * 3.6) for part in limited} == {60}


def test_railml3_gives_section_names_and_both_ids_and_counts_what_it_leaves_out():
    survey = read(TINY_XML)
    assert part_of(survey, "il.switch_foo").section == "tvd.switch_foo"
    assert len({part.section for part in survey.parts} - {None}) == 5
    assert part_of(survey, "sig.C1").other_ids == ("il.sig.C1",)
    assert survey.left_out["speed signs"] == 6
    assert survey.left_out["net elements of a coarser level"] == 3


# Four tracks meet: a1 runs straight on to b1, and a2 to b2. Each has a buffer named after it.
LEGS = ("a1", "b1", "a2", "b2")


def crossed_railjson(kind):
    def leg(name):
        return {"track": f"t{name}", "endpoint": "END"}

    kinds = ("crossing", "single_slip_switch", "double_slip_switch")
    switch = {"id": "x", "switch_type": kinds[kind], "ports": {n.upper(): leg(n) for n in LEGS}}
    return railjson, {
        "track_sections": [{"id": f"t{n}", "length": 100} for n in LEGS],
        "buffer_stops": [{"id": n, "track": f"t{n}", "position": 70} for n in LEGS],
        "switches": [switch],
    }


def track2(name, begin, end, topology="", rest=""):
    return f"""<track id="{name}"><trackTopology><trackBegin id="{name}b" pos="0">{begin}
    </trackBegin><trackEnd id="{name}e" pos="1000">{end}</trackEnd>
    <connections>{topology}</connections></trackTopology>{rest}</track>"""


def file2(*tracks):
    text = f"<railml><infrastructure id='i'><tracks>{''.join(tracks)}</tracks></infrastructure>"
    return railml2, parse_xml(f"{text}</railml>".encode(), "made.xml")


def crossed_railml2(kind):
    kinds = ("simpleCrossing", "simpleSwitchCrossing", "doubleSwitchCrossing")
    crossing = f"""<crossing id="x" pos="500" type="{kinds[kind]}">
    <connection id="out" ref="q" orientation="outgoing"/>
    <connection id="in" ref="p" orientation="incoming"/></crossing>"""
    return file2(
        track2("t1", '<bufferStop id="a1"/>', '<bufferStop id="b1"/>', crossing),
        track2("t2", '<bufferStop id="a2"/>', '<connection id="p" ref="in"/>'),
        track2("t3", '<connection id="q" ref="out"/>', '<bufferStop id="b2"/>'),
    )


def crossed_railml3(kind):
    ways = [("a1", "b1"), ("a2", "b2"), ("a1", "b2"), ("a2", "b1")][: 2 + kind][::-1]
    elements = "".join(f'<netElement id="t{n}" length="100"/>' for n in LEGS)
    relations = "".join(
        f"""<netRelation id="{a}{b}" positionOnA="1" positionOnB="1" navigability="Both">
        <elementA ref="t{a}"/><elementB ref="t{b}"/></netRelation>"""
        for a, b in ways
    )
    buffers = "".join(
        f'<bufferStop id="{n}"><spotLocation netElementRef="t{n}" intrinsicCoord="0"/></bufferStop>'
        for n in LEGS
    )
    tag = "switchIS" if kind else "crossing"
    text = f"""<railML><infrastructure id="i"><topology><netElements>{elements}</netElements>
    <netRelations>{relations}</netRelations></topology><functionalInfrastructure>
    <bufferStops>{buffers}</bufferStops><list><{tag} id="x">
    <straightBranch netRelationRef="a1b1"/><straightBranch netRelationRef="a2b2"/></{tag}></list>
    </functionalInfrastructure></infrastructure></railML>"""
    return railml3, parse_xml(text.encode(), "made.xml")


@pytest.mark.parametrize("make", [crossed_railjson, crossed_railml2, crossed_railml3])
@pytest.mark.parametrize(
    ("number", "kind", "reversed_to"),
    [
        (0, Kind.DIAMOND, ["b1", "b2"]),
        (1, Kind.SINGLE_SLIP, ["b2", None]),
        (2, Kind.DOUBLE_SLIP, ["b2", "b1"]),
    ],
)
def test_diamonds_and_slips_lead_where_they_should(make, number, kind, reversed_to):
    reader, source = make(number)
    survey = reader.survey_of(source, "made")
    assert part_of(survey, "x").kind is kind
    assert [reaches(survey, start, "normal") for start in ("a1", "a2")] == ["b1", "b2"]
    assert [reaches(survey, start, "reverse") for start in ("a1", "a2")] == reversed_to


def furnished_railml2():
    rest = """<trackElements><speedChanges><speedChange id="v1" pos="100" dir="up" vMax="36"/>
    <speedChange id="v2" pos="300" dir="up" vMax="end"/></speedChanges>
    <levelCrossings><levelCrossing id="road" pos="400"/></levelCrossings>
    <platformEdges><platformEdge id="p" name="1" pos="500" length="120"/></platformEdges>
    <tunnels><tunnel id="u" pos="0"/></tunnels></trackElements><ocsElements><signals>
    <signal id="s" pos="700" dir="up" type="shunting"/><signal id="r" pos="700" dir="down"/>
    <signal id="board" pos="5"><speed/></signal></signals>
    <trainDetectionElements><trackCircuitBorder id="j" pos="700"/></trainDetectionElements>
    <derailers><derailer id="d" pos="800"/></derailers></ocsElements>"""
    return file2(track2("t", '<openEnd id="a"/>', '<bufferStop id="b"/>', rest=rest))


def test_railml2_places_what_stands_along_a_track():
    survey = railml2.survey_of(furnished_railml2()[1], "made")
    met = [part for part, _ in walk(survey, "a", None)]
    assert [part.id for part in met if part.id] == ["s", "j", "r", "d", "b"]
    assert [(part.length_m, part.speed_mps) for part in met if part.speed_mps] == [(200, 10)]
    assert [(part.length_m, part.platform) for part in met if part.platform] == [(120, "1")]
    assert [part.crossing for part in met if part.crossing] == ["road"]
    assert part_of(survey, "s").signal == "shunt"
    assert survey.left_out == {"<tunnel> elements": 1, "signals of type sign": 1}


@pytest.mark.parametrize("length", [-1, float("nan"), float("inf"), "long", None, [], True])
def test_a_bad_number_is_refused_with_the_name_of_its_object(length):
    _, source = crossed_railjson(0)
    source["track_sections"][2]["length"] = length
    with pytest.raises(InputError, match="track ta2: 'length' is"):
        railjson.survey_of(source, "made")


def slots(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        if key not in ("geo", "signalLibrary", "services", "trains"):
            yield value, key
            if isinstance(value[key], dict | list):
                yield from slots(value[key])


def damaged(source, chance):
    if isinstance(source, str):
        words = re.split(r"(\s+)", source)
        words[chance.randrange(len(words))] = chance.choice(["", "end", "-1", *words[::40]])
        return "".join(words)
    source = copy.deepcopy(source)
    if isinstance(source, dict):
        holder, key = chance.choice(list(slots(source)))
        holder[key] = chance.choice([None, "x", "1", -1, 10**400, float("nan"), [], [1], {}, True])
        if chance.random() < 0.3:
            del holder[key]
        return source
    elements = list(source.iter())[1:]
    element = chance.choice(elements)
    if not element.attrib or chance.random() < 0.3:
        element.getparent().remove(element)
    else:
        others = [chance.choice(elements).get("id", "") for _ in range(3)]
        value = chance.choice(["", "x", "-1", "0", "1", "NaN", "1e99", *others])
        element.set(chance.choice(element.keys()), value)
    return source


@pytest.mark.parametrize(
    "name", [DRAIN, STANDARD, TINY, TINY_XML, EIDSVOLL, "slip 2", "slip 3", "furnished"]
)
def test_a_damaged_file_is_read_or_refused_and_nothing_else(name):
    made = {
        "slip 2": crossed_railml2(1),
        "slip 3": crossed_railml3(2),
        "furnished": furnished_railml2(),
    }
    reader, source = made.get(name) or source_of(name)
    chance, refused = random.Random(1), 0
    for _ in range(120):
        try:
            reader.survey_of(damaged(source, chance), name)
        except InputError:
            refused += 1
    assert refused
