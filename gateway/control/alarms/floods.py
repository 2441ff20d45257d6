"""Finds alarms of one kind that arise together, as when a fuse blows. No I/O and no clock."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from gateway.control.alarms.consequences import ties_of
from gateway.control.alarms.kinds import FLOODS
from gateway.control.socket.protocol import AlarmStatus
from specs.site import Site

FEWEST, WITHIN_S, MOST_NAMED = 3, 2.0, 12


class Flood(NamedTuple):
    """The one alarm that stands for them all."""

    subject: str
    name: str


class Floods:
    """An alarm that `is_shown` is no news: it is seen again, after a restart or a lost link."""

    def __init__(self, site: Site, is_shown: Callable[[str], bool]) -> None:
        self._site, self._is_shown = site, is_shown
        self._arose_s: dict[Flood, dict[str, float]] = defaultdict(dict)
        self.part_of: dict[str, Flood] = {}
        """By the key of each alarm that is in one."""

    def look(
        self, now_s: float, changes: Iterable[tuple[AlarmStatus, bool]]
    ) -> Iterator[tuple[Flood, str | None]]:
        """Gives each flood that has changed with its text, or with None once it is over."""
        touched: dict[Flood, None] = {}
        for cause, stands in changes:
            if flood := self._flood_of(cause):
                touched[flood] = None
                if not stands:
                    self.part_of.pop(cause.key, None)
                    self._arose_s[flood].pop(cause.key, None)
                elif not self._is_shown(cause.key):
                    self._arose_s[flood].setdefault(cause.key, now_s)
        for flood in touched:
            recent = [key for key, at_s in self._arose_s[flood].items() if now_s - at_s <= WITHIN_S]
            if len(recent) >= FEWEST:
                self.part_of |= dict.fromkeys(recent, flood)
            yield flood, _text([key for key, of in self.part_of.items() if of == flood])

    def _flood_of(self, cause: AlarmStatus) -> Flood | None:
        family = cause.subject.partition("/")[0]
        name = FLOODS.get(f"{family}/{cause.name}") or FLOODS.get(cause.name, "")
        if name and family == "mqtt":
            return Flood(family, name)
        panels = name and ties_of(self._site, cause.subject, cause.name).panels
        return Flood(min(panels), name) if panels else None


def _text(keys: list[str]) -> str | None:
    names = sorted(key.split("/")[1] for key in keys)
    more = f" and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
    return f"at {', '.join(names[:MOST_NAMED])}{more}" if names else None
