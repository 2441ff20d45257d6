"""The keys of the latch store. They name rails, and never a place in one of the site's lists.

Schema 1 stored a side of a crossing under its machine's name, such as `vanished-train/lane/1a`.
That says which rails are meant only together with the site, so it is carried as `NAME@SITE-HASH`
until a gateway starts.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from statemachines.notation.network import Network

_BY_POSITION = re.compile(r"(approach|vanished-train)/[^/]+/\d+[ab]")


@dataclass
class Placed:
    latches: dict[str, str] = field(default_factory=dict)
    """By machine."""
    spread: set[str] = field(default_factory=set)
    """Crossings with a latch whose side cannot be told, so that every side has it."""
    strays: list[str] = field(default_factory=list)
    """Keys that fit nothing."""


def keyed(latches: Mapping[str, str], network: Network) -> dict[str, str]:
    """From machines' names to keys."""
    return {network.machine[name].stored_as or name: state for name, state in latches.items()}


def from_schema_1(stored: Mapping[str, str], site_hash: str) -> dict[str, str]:
    """`site_hash` is that of the site which wrote them, or empty if that is not known."""
    return {
        f"{key}@{site_hash}" if _BY_POSITION.fullmatch(key) else key: state
        for key, state in stored.items()
    }


def placed(stored: Mapping[str, str], network: Network, site_hash: str) -> Placed:
    """From keys to machines' names."""
    by_key = {machine.stored_as or machine.name: machine for machine in network.machines}
    sides = [machine for machine in network.machines if machine.stored_as]
    by_key |= {f"{machine.name}@{site_hash}": machine for machine in sides}
    found = Placed()
    for key, state in sorted(stored.items()):
        place = key.split("/")[:2]
        machines = (
            [by_key[key]] if key in by_key else [m for m in sides if m.name.split("/")[:2] == place]
        )
        if not machines or state not in machines[0].table.latches:
            found.strays.append(key.partition("@")[0])
            continue
        found.latches |= {machine.name: state for machine in machines}
        if key not in by_key:
            found.spread.add(place[1])
    return found
