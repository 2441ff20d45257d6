"""The sections in which points may lie, where the site does not say."""

from collections import defaultdict
from collections.abc import Iterable

from safety.gate.readings.rows import Rows, once
from specs.site.station import Lie, Setting

Passage = tuple[str, frozenset[str]]
"""A section, and what a route has on either side of it."""


def named_sections(rows: Rows) -> tuple[str, ...]:
    near = (section for row in rows.values() for section in (*row.approach, *row.must_be_clear))
    return once(near, *(row.outer_approach for row in rows.values()))


def may_lie_in(rows: Rows, points: str) -> tuple[str, ...]:
    """Every section of a way over them, but those that the table shows to hold no blades."""
    over = {name: row for name, row in rows.items() if _lie(row.points, points)}
    overruns = [
        (row.sections[-1], *row.overlap_sections)
        for row in rows.values()
        if _lie(row.overlap_settings, points)
    ]
    ways = [row.sections for row in over.values()] + overruns
    if not ways:
        return named_sections(rows)
    passages, lies = _passages(rows), defaultdict[Passage, set[Lie | None]](set)
    for name, row in rows.items():
        for passage in passages[name]:
            lies[passage].add(_lie(row.settings, points))
    one_lie_only = (passage[0] for n in over for passage in passages[n] if len(lies[passage]) == 1)
    signals = {row.entry for row in over.values()}
    waiting = {row.sections[-1] for row in rows.values() if row.exit in signals}
    waiting.update(*(row.approach for row in over.values()))
    found = once(
        (section for section in ways[0] if all(section in way for way in ways)),
        (section for section in once(one_lie_only, *overruns) if section not in waiting),
    )
    return once(found, *(way for way in ways if set(way).isdisjoint(found)))


def _lie(settings: Iterable[Setting], points: str) -> Lie | None:
    return next((setting.lie for setting in settings if setting.points == points), None)


def _passages(rows: Rows) -> dict[str, list[Passage]]:
    """By route. A signal stands for the section on its other side, where there is just one."""
    beside: dict[tuple[str, str], set[str]] = defaultdict(set)
    for row in rows.values():
        beside["before", row.exit].add(row.sections[-1])
        beside["after", row.entry].add(row.sections[0])

    def past(side: str, signal: str) -> str:
        sections = beside[side, signal]
        return next(iter(sections)) if len(sections) == 1 else f"signal/{signal}"

    found = {}
    for name, row in rows.items():
        line = (past("before", row.entry), *row.sections, past("after", row.exit))
        threes = zip(line, line[1:], line[2:], strict=False)
        found[name] = [(section, frozenset((rear, front))) for rear, section, front in threes]
    return found
