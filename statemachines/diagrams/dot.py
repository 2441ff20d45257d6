"""A table in Graphviz's language."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from html import escape
from textwrap import wrap

from statemachines.diagrams.figure import Arrow, Kind, arrows_of, kind_of, latch_note, order_of
from statemachines.notation.table import Row, State, Table

_FONT = "Helvetica"
_INK, _FAINT, _TIMER = "#202124", "#5f6368", "#8a4b00"
_LINE_CHARACTERS = 30
# Lines back up the page are the ones that tangle. With this many to one state, or two that join,
# each ends in a sign that names the state instead.
_CROWDED = 5


def node_id(table: Table, state: str) -> str:
    return f"{table.name}--{state}"


def dot_source(table: Table, colours: Mapping[Row, str]) -> str:
    arrows = arrows_of(table, colours)
    lines = [
        f"graph [id={_quoted(table.name)}, label={_heading(table)}, labelloc=t, labeljust=l, "
        f'fontname="{_FONT}", fontsize=11, nodesep=0.25, ranksep=0.3, pad=0.2, mclimit=20]',
        f'node [shape=box, style="rounded,filled", fontname="{_FONT}", fontsize=11, '
        'margin="0.12,0.06"]',
        f'edge [fontname="{_FONT}", fontsize=11, arrowsize=0.9, penwidth=1.2]',
        '"(start)" [shape=point, width=0.15, fillcolor=black]',
        *(_state(table, state, arrows) for state in table.states),
        f'"(start)" -> {_quoted(table.initial)}',
    ]
    returning = [arrow for arrow in arrows if not arrow.shared and _returns(table, arrow)]
    crowds = Counter(arrow.target for arrow in returning)
    for number, arrow in enumerate(arrows):
        words = _quoted(f"(arrow {number})")
        if arrow.shared:
            lines.extend(_shared_arrow(table, arrow, words))
        else:
            forked = len(arrow.sources) > 1 and arrow.target != table.in_service
            signed = arrow in returning and (forked or crowds[arrow.target] >= _CROWDED)
            lines.extend(_arrow(table, arrow, words, signed))
    body = "".join(f"  {line};\n" for line in lines)
    return f"digraph {_quoted(table.name)} {{\n{body}}}\n"


def _heading(table: Table) -> str:
    kinds = {kind_of(table, state) for state in table.states} - {Kind.OTHER}
    key = "".join(
        f'<td bgcolor="{kind.fill}">{_text(kind.meaning, kind.ink)}</td>'
        for kind in Kind
        if kind in kinds
    )
    rule = "From each state, the lowest-numbered row whose guard holds is taken."
    return _box(
        [
            _cell(f'<font point-size="20"><b>{escape(table.name)}</b></font>'),
            _lines(table.purpose, _INK, width=90),
            _cell(_text(rule, _FAINT)),
            _cell(f'<table border="0" cellpadding="3"><tr>{key}</tr></table>'),
        ]
    )


def _state(table: Table, state: State, arrows: list[Arrow]) -> str:
    kind = kind_of(table, state)
    cells = [_cell(f'<font point-size="15"><b>{escape(state.name)}</b></font>', "center")]
    if state.energises:
        outputs = ", ".join(fact.name for fact in state.energises)
        cells.append(_lines(f"on: {outputs}", _INK))
    if state.timer:
        cells.append(_cell(_text(f"timer: {state.timer}", _TIMER)))
    cells += [_cell(_text(note, _INK)) for note in latch_note(table, state)]
    # A shared row leaves from a box of its own, so the state says that it has that way out too.
    shared = {row for arrow in arrows if arrow.shared for row in arrow.rows}
    cells += [
        _cell(_text(f"{order_of(table, row)}. to {row.target}", _FAINT))
        for row in table.rows_from[state.name]
        if row in shared
    ]
    return (
        f"{_quoted(state.name)} [id={_quoted(node_id(table, state.name))}, "
        f"class={_quoted(f'state state-{state.name}')}, label={_box(cells)}, "
        f'fillcolor="{kind.fill}", color="{kind.ink}", penwidth=1.5, '
        f"peripheries={2 if state.restart_as else 1}]"
    )


def _arrow(table: Table, arrow: Arrow, words: str, signed: bool) -> Iterator[str]:
    """The words are a node in the middle of the arrow: beside it, they could be a neighbour's."""
    target, line = _quoted(arrow.target), f"color={_quoted(arrow.colour or _FAINT)}"
    cells = [c for row in arrow.written for c in _row(row, arrow, f"{order_of(table, row)}. ")]
    if signed:
        cells.append(_cell(_sign(table, arrow.target), "center"))
    yield (
        f'{words} [class="rows", style=filled, fillcolor="#fafafa", color="#dadce0", '
        f'margin="0.05,0.02", height=0, label={_box(cells)}]'
    )
    sources = list(map(_quoted, arrow.sources))
    if signed:
        yield from (f"{source} -> {words} [{line}]" for source in sources)
    elif _returns(table, arrow):
        # Drawn backwards, so that states run down the page in the order of the table.
        yield f"{target} -> {words} [dir=back, {line}]"
        yield from (f"{words} -> {source} [dir=none, {line}]" for source in sources)
    else:
        line += ", weight=8" if _stride(table, arrow.sources[0], arrow.target) == 1 else ""
        yield from (f"{source} -> {words} [dir=none, {line}]" for source in sources)
        yield f"{words} -> {target} [{line}]"


def _shared_arrow(table: Table, arrow: Arrow, words: str) -> Iterator[str]:
    line = f"style=dashed, color={_quoted(arrow.colour or _FAINT)}"
    cells = [
        _lines(f"from any of: {', '.join(arrow.sources)}", _FAINT),
        *_row(arrow.rows[0], arrow, ""),
    ]
    yield f'{words} [class="rows", {line}, label={_box(cells)}]'
    yield f"{words} -> {_quoted(arrow.target)} [{line}]"
    # One source keeps its line, so that the usual sequence can still be followed by eye.
    above = [source for source in arrow.sources if _stride(table, source, arrow.target) > 0]
    if above:
        usual = table.in_service if table.in_service in above else above[-1]
        yield f"{_quoted(usual)} -> {words} [dir=none, {line}]"


def _stride(table: Table, source: str, target: str) -> int:
    """How far down the table's list of states a row leads."""
    names = list(table.state)
    return names.index(target) - names.index(source)


def _returns(table: Table, arrow: Arrow) -> bool:
    return all(_stride(table, source, arrow.target) < 0 for source in arrow.sources)


def _sign(table: Table, state: str) -> str:
    kind = kind_of(table, table.state[state])
    return (
        f'<table style="rounded" color="{kind.ink}" bgcolor="{kind.fill}" cellborder="0">'
        f"<tr><td><b>to {escape(state)}</b></td></tr></table>"
    )


def _row(row: Row, arrow: Arrow, prefix: str) -> list[str]:
    guard = str(row.when).replace("not ", "not\N{NO-BREAK SPACE}")
    return [
        _lines(prefix + guard, arrow.colour or _INK, tag="b"),
        _lines(row.why, arrow.colour or _FAINT, tag="i"),
    ]


def _lines(text: str, colour: str, width: int = _LINE_CHARACTERS, tag: str = "") -> str:
    lines = wrap(text, width, break_long_words=False, break_on_hyphens=False)
    return "".join(_cell(_text(line, colour, tag)) for line in lines)


def _text(text: str, colour: str, tag: str = "") -> str:
    marked = f"<{tag}>{escape(text)}</{tag}>" if tag else escape(text)
    return f'<font color="{escape(colour)}">{marked}</font>'


def _cell(content: str, align: str = "left") -> str:
    return f'<tr><td align="{align}">{content}</td></tr>'


def _box(cells: Iterable[str]) -> str:
    return f'<<table border="0" cellspacing="0" cellpadding="0">{"".join(cells)}</table>>'


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
