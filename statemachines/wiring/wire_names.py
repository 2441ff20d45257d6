"""What an engineer calls each wire, command and alarm of a site.

A wire's name is the keys that lead to it in the site file, less those that add nothing: `west`,
`mill-lane.button`, `mill-lane.barriers.up`. So a new kind of part is named with no work here.
"""

from collections import Counter
from collections.abc import Iterable

from specs.errors import KeyPath
from specs.files.explanations import suggestion
from specs.site import Site
from specs.site.channels import Channel, ContactPair
from specs.site.site import parts_in
from statemachines.notation.network import Alarm, Command

_SILENT_KEYS = frozenset({"clear", "obstruction", "routes", "warning"})


class UnknownNameError(ValueError):
    def __init__(self, name: str, kind: str, known: Iterable[str]) -> None:
        super().__init__(f"'{name}' is not {kind} of this site; {suggestion(name, known)}")


class Names:
    """The full key path, and the raw channel such as `hut.di6`, are accepted as well."""

    def __init__(self, site: Site) -> None:
        self.site, wires = site, dict(site.channels())
        parts: dict[KeyPath, Channel | ContactPair] = {**wires, **dict(parts_in(site, ContactPair))}
        uses = Counter(map(_short, parts))
        shown = {path: _short(path) if uses[_short(path)] == 1 else _full(path) for path in parts}
        self._shown = {shown[path]: part for path, part in parts.items()}
        self._accepted: dict[str, Channel | ContactPair] = {str(c): c for c in wires.values()}
        self._accepted |= {_full(path): part for path, part in parts.items()} | self._shown
        # A contact may serve several parts; the first use names it.
        self._of = {channel: shown[path] for path, channel in reversed(wires.items())}

    def of(self, channel: Channel) -> str:
        return self._of.get(channel, str(channel))

    def with_channel(self, channel: Channel) -> str:
        """Such as `mill-lane.button (hut.di6)`, for someone who must find the wire."""
        return f"{self._of[channel]} ({channel})" if channel in self._of else str(channel)

    def coil(self, name: str) -> Channel:
        part = self._accepted.get(name)
        if isinstance(part, Channel) and part.direction == "do":
            return part
        raise UnknownNameError(name, "a coil", self._listed("do"))

    def contact(self, name: str) -> Channel:
        part = self._accepted.get(name)
        if isinstance(part, Channel) and part.direction == "di":
            return part
        raise UnknownNameError(name, "an input", self._listed("di"))

    def setting(self, name: str, value: bool | None) -> dict[Channel, bool | None]:
        """What the contacts behind an input read when it has that value."""
        part = self._accepted.get(name)
        if isinstance(part, ContactPair):
            opposite = None if value is None else not value
            return {part.normally_open: value, part.normally_closed: opposite}
        return {self.contact(name): value}

    def _listed(self, direction: str) -> list[str]:
        return [
            name
            for name, part in self._shown.items()
            if (part.direction if isinstance(part, Channel) else "di") == direction
        ]


def command_name(command: Command) -> str:
    return f"{command.subject}.{command.verb}"


def alarm_name(alarm: Alarm) -> str:
    return f"{alarm.subject}.{alarm.name}"


def _short(path: KeyPath) -> str:
    path = path[1:] if path[0] == "workers" else path
    return _full((*path[1:2], *(key for key in path[2:] if key not in _SILENT_KEYS)))


def _full(path: KeyPath) -> str:
    # Lists count from 1, as tracks do.
    return ".".join(str(key + 1) if isinstance(key, int) else key for key in path)
