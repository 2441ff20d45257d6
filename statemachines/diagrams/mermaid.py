"""A table as a Mermaid state diagram."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping

from statemachines.diagrams.figure import Arrow, Kind, arrows_of, kind_of, latch_note, order_of
from statemachines.notation.table import Row, Table


def mermaid_source(table: Table, colours: Mapping[Row, str]) -> str:
    # Mermaid's ids cannot hold a hyphen or be one of its keywords, so the names are labels only.
    ids = {name: f"s{number}" for number, name in enumerate(table.state)}
    lines = [f"classDef {k.name} fill:{k.fill},stroke:{k.ink},color:#202124" for k in Kind]
    for state in table.states:
        notes = latch_note(table, state)
        if state.timer:
            notes.insert(0, f"timer: {state.timer}")
        if state.energises:
            notes.insert(0, f"on: {', '.join(fact.name for fact in state.energises)}")
        label = _label([f"<b>{_plain(state.name)}</b>", *map(_plain, notes)])
        lines.append(f'state "{label}" as {ids[state.name]}')
        lines.append(f"class {ids[state.name]} {kind_of(table, state).name}")
    lines.append(f"[*] --> {ids[table.initial]}")
    for number, arrow in enumerate(arrows_of(table, colours)):
        lines.extend(_arrow(table, arrow, ids, f"shared{number}"))
    body = "".join(f"    {line}\n" for line in lines)
    return f"---\ntitle: {json.dumps(table.name)}\n---\nstateDiagram-v2\n{body}"


def _arrow(table: Table, arrow: Arrow, ids: Mapping[str, str], shared_id: str) -> Iterator[str]:
    if arrow.shared:
        names = (_plain(f"{row.source} ({order_of(table, row)})") for row in arrow.rows)
        yield f'state "{_label(["from any of", *names])}" as {shared_id}'
        sources, rows = [shared_id], [("", arrow.rows[0])]
    else:
        sources = [ids[source] for source in arrow.sources]
        rows = [(f"({order_of(table, row)}) ", row) for row in arrow.written]
    label = _label(f"<b>{_plain(f'{n}{r.when}')}</b><br/><i>{_plain(r.why)}</i>" for n, r in rows)
    if arrow.colour:
        # A state diagram cannot colour an arrow, only its words.
        label = f"<font color='{arrow.colour}'>{label}</font>"
    yield from (f"{source} --> {ids[arrow.target]} : {label}" for source in sources)


def _label(lines: Iterable[str]) -> str:
    return "<br/>".join(lines)


def _plain(text: str) -> str:
    """Anything that Mermaid could take for syntax becomes a character code."""
    return re.sub(r"[^\w ,.()'-]", lambda match: f"#{ord(match[0])};", text)
