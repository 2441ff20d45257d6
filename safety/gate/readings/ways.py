"""Which sections adjoin, and how far a train with no route can get, as far as the rows tell."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from safety.gate.readings.rows import Row, Rows, once


class Ways:
    def __init__(self, rows: Rows) -> None:
        self._in_rear: dict[str, set[str]] = defaultdict(set)
        self._starting_in: dict[str, list[Row]] = defaultdict(list)
        for row in rows.values():
            self._in_rear[row.entry].update(row.approach[-1:])
            self._in_rear[row.exit].add(row.sections[-1])
            self._starting_in[row.sections[0]].append(row)
        self._berths = {section for some in self._in_rear.values() for section in some}
        self._routed = {section for row in rows.values() for section in row.sections}
        self._beside: dict[str, list[str]] = defaultdict(list)
        self._behind: dict[str, list[str]] = defaultdict(list)
        for row in rows.values():
            self._note_joints(row)
            self._note_runs(row)
        exits = {row.exit for row in rows.values()}
        outermost = (row for row in rows.values() if row.entry not in exits and row.approach)
        self.entrances = once((row.approach[-1], row.sections[0]) for row in outermost)
        """Where trains come up to a signal with no route: the sections before it and beyond it."""

    def in_rear(self, signal: str) -> set[str]:
        """The sections in which a train stands at that signal."""
        return self._in_rear[signal]

    def beside(self, section: str) -> list[str]:
        return [name for name in once(self._beside[section]) if name != section]

    def behind(self, section: str) -> list[str]:
        """The sections from which a train can reach it without passing a signal."""
        return [name for name in once(self._behind[section]) if name != section]

    def run_to(self, row: Row, place: int) -> Iterator[str]:
        """Backwards from that place in a route, as far as the last signal that it passes."""
        return self._back_along(row, row.sections, place)

    def is_routed(self, section: str) -> bool:
        return section in self._routed

    def _note_joints(self, row: Row) -> None:
        joints = [*pairwise((*row.approach, *row.sections, *row.overlap_sections))]
        joints += ((berth, row.sections[0]) for berth in sorted(self._in_rear[row.entry]))
        for one, other in joints:
            self._beside[one].append(other)
            self._beside[other].append(one)

    def _note_runs(self, row: Row) -> None:
        """A train with no route may be going either way, unless it is where trains stand."""
        last = len(row.sections) - 1
        for place, section in enumerate(row.sections):
            against = self._back_along(row, row.sections[::-1], last - place)
            self._behind[section] += self.run_to(row, place)
            self._behind[section] += (name for name in against if name not in self._berths)

    def _back_along(self, row: Row, line: tuple[str, ...], place: int) -> Iterator[str]:
        while place and not any(
            self._is_passed(other, row, line, place) for other in self._starting_in[line[place]]
        ):
            place -= 1
            yield line[place]

    def _is_passed(self, other: Row, row: Row, line: tuple[str, ...], place: int) -> bool:
        """Whether the signal of `other` faces a train that runs along the line into that place."""
        if berths := self._in_rear[other.entry]:
            return line[place - 1] in berths
        parts_ways = any(setting.opposite in row.points for setting in other.points)
        return other.sections[:2] == line[place : place + 2] and not parts_ways
