"""A table in Graphviz's language."""

from collections.abc import Iterable, Iterator, Mapping
from html import escape
from textwrap import wrap

from statemachines.diagram_plan import Arrow, Kind, arrows_of, kind_of, latch_note, order_of
from statemachines.table import Row, State, Table

_FONT = "Helvetica"
_INK, _FAINT, _TIMER = "#202124", "#5f6368", "#8a4b00"
_LINE_CHARACTERS = 26


def node_id(table: Table, state: str) -> str:
    return f"{table.name}--{state}"


def dot_source(table: Table, colours: Mapping[Row, str]) -> str:
    arrows = arrows_of(table, colours)
    lines = [
        f"graph [id={_quoted(table.name)}, label={_heading(table)}, labelloc=t, labeljust=l, "
        f'fontname="{_FONT}", fontsize=11, nodesep=0.35, ranksep=0.3, pad=0.2]',
        f'node [shape=box, style="rounded,filled", fontname="{_FONT}", fontsize=11, '
        'margin="0.12,0.06"]',
        f'edge [fontname="{_FONT}", fontsize=11, arrowsize=0.9, penwidth=1.2]',
        '"(start)" [shape=point, width=0.15, fillcolor=black]',
        *(_state(table, state, arrows) for state in table.states),
        f'"(start)" -> {_quoted(table.initial)}',
    ]
    for number, arrow in enumerate(arrows):
        lines.extend(_shared(table, arrow, number) if arrow.shared else [_arrow(table, arrow)])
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
            _cell(_lines(table.purpose, _INK, width=90)),
            _cell(_text(rule, _FAINT)),
            _cell(f'<table border="0" cellpadding="3"><tr>{key}</tr></table>'),
        ]
    )


def _state(table: Table, state: State, arrows: list[Arrow]) -> str:
    kind = kind_of(table, state)
    cells = [_cell(f'<font point-size="15"><b>{escape(state.name)}</b></font>', "center")]
    if state.energises:
        outputs = ", ".join(fact.name for fact in state.energises)
        cells.append(_cell(_lines(f"on: {outputs}", _INK)))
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


def _arrow(table: Table, arrow: Arrow) -> str:
    cells = [c for row in arrow.rows for c in _row(row, arrow, f"{order_of(table, row)}. ")]
    names = list(table.state)
    ends, direction = (arrow.source, arrow.target), "forward"
    # States are laid out down the page in the order in which the table lists them.
    if names.index(arrow.source) > names.index(arrow.target):
        ends, direction = (arrow.target, arrow.source), "back"
    return (
        f"{_quoted(ends[0])} -> {_quoted(ends[1])} [dir={direction}, label={_box(cells)}, "
        f"color={_quoted(arrow.colour or _FAINT)}]"
    )


def _shared(table: Table, arrow: Arrow, number: int) -> Iterator[str]:
    name, colour = _quoted(f"(shared {number})"), _quoted(arrow.colour or _FAINT)
    sources = ", ".join(row.source for row in arrow.rows)
    cells = [_cell(_lines(f"from any of: {sources}", _FAINT, 32)), *_row(arrow.rows[0], arrow, "")]
    yield f'{name} [class="shared", style=dashed, color={colour}, label={_box(cells)}]'
    yield f"{name} -> {_quoted(arrow.target)} [style=dashed, color={colour}]"


def _row(row: Row, arrow: Arrow, prefix: str) -> list[str]:
    guard = str(row.when).replace("not ", "not\N{NO-BREAK SPACE}")
    return [
        _cell(_lines(prefix + guard, arrow.colour or _INK, tag="b")),
        _cell(_lines(row.why, arrow.colour or _FAINT, tag="i")),
    ]


def _lines(text: str, colour: str, width: int = _LINE_CHARACTERS, tag: str = "") -> str:
    lines = wrap(text, width, break_long_words=False, break_on_hyphens=False)
    return "<br/>".join(_text(line, colour, tag) for line in lines)


def _text(text: str, colour: str, tag: str = "") -> str:
    marked = f"<{tag}>{escape(text)}</{tag}>" if tag else escape(text)
    return f'<font color="{escape(colour)}">{marked}</font>'


def _cell(content: str, align: str = "left") -> str:
    return f'<tr><td align="{align}" balign="left">{content}</td></tr>'


def _box(cells: Iterable[str]) -> str:
    return f'<<table border="0" cellspacing="0" cellpadding="1">{"".join(cells)}</table>>'


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
