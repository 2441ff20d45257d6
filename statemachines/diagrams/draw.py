"""Draws any table, as DOT, SVG, PNG or Mermaid.

In SVG, each state is a `<g class="node state state-NAME">`, so a page can light the current one
with `.state-NAME`; its id is `node_id(table, NAME)`.
"""

from collections.abc import Mapping
from enum import StrEnum

from statemachines.diagrams.dot import dot_source, node_id
from statemachines.diagrams.mermaid import mermaid_source
from statemachines.notation.table import Row, Table

__all__ = ["Format", "draw", "node_id"]


class Format(StrEnum):
    SVG = "svg"
    PNG = "png"
    DOT = "dot"
    MERMAID = "mermaid"


def draw(table: Table, form: Format | str, colours: Mapping[Row, str] | None = None) -> bytes:
    """Text formats are UTF-8. `colours` gives rows a colour, such as `red` or `#1b6e2d`."""
    form = Format(form)
    if form is Format.MERMAID:
        return mermaid_source(table, colours or {}).encode()
    source = dot_source(table, colours or {})
    if form is Format.DOT:
        return source.encode()
    import pygraphviz  # Slow to load, and the gateway's control process has no use for it.

    picture: bytes = pygraphviz.AGraph(string=source).draw(format=form.value, prog="dot")
    return picture
