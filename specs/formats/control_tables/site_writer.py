"""Writes a runnable site file for a control table."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from specs.formats.control_tables.reader import RouteTable
from specs.track.route_conflicts import derived_conflicts
from specs.track.route_sections import safe_reading, sections_of

_HEAD = """\
# From a control table. The channels, lengths and link are placeholders: set them to the real ones.
format: 1
name: {name}

panels:
  panel:
    link: modbus-tcp://127.0.0.1:5020
    timeout: 1 s
    dead_man: {{toggle: do0, timeout: 2 s}}
"""


def site_text(table: RouteTable) -> str:
    title = json.dumps(
        Path(table.file).stem[:200].encode(errors="replace").decode(), ensure_ascii=False
    )
    return _HEAD.format(name=title) + "".join(f"{line}\n" for line in _lines(table))


def _lines(table: RouteTable) -> Iterator[str]:
    routes, used = table.routes, Counter(do=1)

    def wires(**keys: str) -> str:
        pairs = []
        for key, direction in keys.items():
            pairs.append(f"{key}: panel.{direction}{used[direction]}")
            used[direction] += 1
        return ", ".join(pairs)

    yield "\nsections:"
    for name in _sorted(sections_of(routes)):
        yield f"  {_quoted(name)}: {{{wires(clear='di')}, length: 100 m}}"
    if points := _sorted(one.points for route in routes.values() for one in route.settings):
        yield "\n# The table does not say where points lie, so each takes the safe reading."
        yield "# Cut `sections` down to the one that they are really in.\npoints:"
    for name in points:
        channels = wires(drive_normal="do", drive_reverse="do", normal="di", reverse="di")
        yield f"  {_quoted(name)}: {{{channels}, sections: {_list(safe_reading(routes, name))}}}"
    signals = _sorted(route.entry for route in routes.values())
    yield "\nsignals:"
    yield from (f"  {_quoted(name)}: {{{wires(proceed='do')}}}" for name in signals)
    if ends := _sorted(route.exit for route in routes.values() if route.exit not in signals):
        yield "\n# The table does not say which of these a train can pass."
        yield f"# Move each to `open_ends` or to `buffers`.\nends: {_list(ends)}"
    if crossings := _sorted(name for route in routes.values() for name in route.crossings):
        yield "\n# Only routes close these. Add `sections` to say where each lies.\ncrossings:"
    for name in crossings:
        yield f"  {_quoted(name)}:\n    warning: {{{wires(silence='do')}}}"
        yield f"    barriers: {{{wires(hold_up='do', down='di', up='di')}}}"
    yield "\n# `conflicts` holds only those that do not follow from sections and points."
    yield "stations:\n  station:\n    routes:"
    derived = derived_conflicts(routes)
    for name, route in routes.items():
        lists = {
            key: getattr(route, key)
            for key in ("sections", "points", "overlap", "flank", "approach", "crossings")
        }
        lists["conflicts"] = [
            n for n in route.conflicts if n in routes and n not in {name, *derived[name]}
        ]
        keys = [f"entry: {_quoted(route.entry)}", f"exit: {_quoted(route.exit)}"]
        keys += [f"{key}: {_list(parts)}" for key, parts in lists.items() if parts]
        yield f"      {_quoted(name)}: {{{', '.join(keys)}}}"


def _sorted(names: Iterable[str]) -> list[str]:
    """seg2 before seg10."""
    return sorted(
        set(names), key=lambda name: (re.sub(r"\d+", lambda n: n[0].zfill(12), name), name)
    )


def _list(parts: Iterable[object]) -> str:
    return f"[{', '.join(_quoted(str(part)) for part in parts)}]"


def _quoted(name: str) -> str:
    plain = re.fullmatch(r"[A-Za-z][\w:-]*", name) and name.lower() not in ("null", "true", "false")
    return name if plain else f'"{name}"'
