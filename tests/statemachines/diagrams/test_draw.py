import re
from xml.etree import ElementTree

import pygraphviz
import pytest

from statemachines.catalogue import tables
from statemachines.diagrams.draw import Format, draw, node_id
from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

go, halt = Fact("go"), Fact("halt")
lamp, bell = Fact("lamp"), Fact("bell", "alarm: it rings")
AWKWARD = 'a <b> & "c"; #1: {x} 踏切'

SMALL = Table(
    name="small",
    purpose=AWKWARD,
    inputs=[go, halt],
    outputs=[lamp, bell],
    states=[
        State("idle"),
        State("on-duty", energises=[lamp], timer="shift"),
        State("state", energises=[lamp]),
        State("ringing", energises=[bell], restart_as="ringing"),
    ],
    in_service="on-duty",
    if_store_damaged="ringing",
    rows=[
        *from_each(["idle", "on-duty", "state"], "ringing", when=halt, why="halted"),
        Row("idle", "on-duty", when=go, why=AWKWARD),
        Row("on-duty", "state", when=elapsed & ~go, why="time is up"),
        Row("ringing", "idle", when=~halt, why="released"),
    ],
)
EVERY_TABLE = pytest.mark.parametrize("table", [SMALL, *tables().values()], ids=lambda t: t.name)


def words(label):
    return " ".join(re.sub(r"<[^>]*>", " ", label).split())


def rows_drawn(table):
    """Reads the DOT back as a person would: (from, order, to, words) for each way out."""
    graph = pygraphviz.AGraph(string=draw(table, "dot").decode())
    for box in (node for node in graph if node.attr["class"] == "rows"):
        text = words(box.attr["label"])
        above, below = graph.in_edges(box), graph.out_edges(box)
        sources = [e[0] for e in above if e.attr["dir"] != "back"]
        sources += [e[1] for e in below if e.attr["dir"] == "none"]
        targets = [e[0] for e in above if e.attr["dir"] == "back"]
        targets += [e[1] for e in below if e.attr["dir"] != "none"]
        (target,) = targets or [text.rpartition(" to ")[2]]
        if listed := re.match(r"from any of: ((?:[\w-]+, )+[\w-]+) (.*)", text):
            for source in listed[1].split(", "):
                note = words(graph.get_node(source).attr["label"])
                for order in re.findall(rf"(\d+)\. to {target}(?: |$)", note):
                    yield source, int(order), target, listed[2]
        else:
            for order, said in re.findall(r"(\d+)\. (.*?)(?= \d+\. |$)", text):
                yield from ((source, int(order), target, said) for source in sources)


@EVERY_TABLE
def test_the_arrows_are_the_rows_with_their_order_and_guards(table):
    drawn = list(rows_drawn(table))
    expected = {
        (row.source, order, row.target): row
        for rows in table.rows_from.values()
        for order, row in enumerate(rows, 1)
    }
    assert {way[:3] for way in drawn} == set(expected)
    for way, row in expected.items():
        assert any(d[:3] == way and d[3].startswith(f"{row.when} ") for d in drawn)


@EVERY_TABLE
def test_a_page_can_find_each_state_and_it_shows_outputs_timer_and_latch(table):
    svg = ElementTree.fromstring(draw(table, Format.SVG))
    for state in table.states:
        (node,) = svg.findall(f".//*[@id='{node_id(table, state.name)}']")
        assert {"state", f"state-{state.name}"} <= set(node.get("class").split())
        text = " ".join("".join(node.itertext()).split())
        assert all(fact.name in text for fact in state.energises)
        assert (f"timer: {state.timer}" in text) == bool(state.timer)
        assert (f"restarts as {state.restart_as}" in text) == bool(state.restart_as)


def test_png_needs_no_dot_program(monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert draw(SMALL, "png").startswith(b"\x89PNG")


def test_markup_in_a_table_stays_text():
    assert AWKWARD in "".join(ElementTree.fromstring(draw(SMALL, "svg")).itertext())
    assert "a #60;b#62; #38; #34;c#34;#59; #35;1#58; #123;x#125; 踏切" in mermaid(SMALL)


def mermaid(table, colours=None):
    return draw(table, "mermaid", colours).decode()


def test_mermaid_shows_states_and_rows():
    lines = [line.strip() for line in mermaid(SMALL).splitlines()]
    assert {
        "stateDiagram-v2",
        "[*] --> s0",
        'state "<b>on-duty</b><br/>on#58; lamp<br/>timer#58; shift" as s1',
        "class s0 DEAD",
        "class s1 IN_SERVICE",
        "class s2 OTHER",
        "class s3 ALARM",
        "s1 --> s2 : <b>(2) elapsed and not go</b><br/><i>time is up</i>",
        'state "from any of<br/>idle (1)<br/>on-duty (1)<br/>state (1)" as shared0',
        "shared0 --> s3 : <b>halt</b><br/><i>halted</i>",
    } <= set(lines)


def test_a_coloured_row_leaves_the_rows_that_it_shared_an_arrow_with():
    missed = {SMALL.rows[0]: "#ff0000"}
    graph = pygraphviz.AGraph(string=draw(SMALL, "dot", missed).decode())
    red = [edge for edge in graph.edges() if edge.attr["color"] == "#ff0000"]
    assert {end for edge in red for end in edge} & set(SMALL.state) == {"idle", "ringing"}
    (line,) = (line for line in mermaid(SMALL, missed).splitlines() if "#ff0000" in line)
    assert line.strip().startswith("s0 --> s3")
