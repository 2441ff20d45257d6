"""Machines that run in the services process: many instances of one small network, and no coils.

To add one, write a module here that exposes `STANDALONE`; it is found by its file and proved with
every site. Its inputs are free, so the proof holds whatever the service feeds it:

    door = free_machine(door_table.TABLE, open_limit=30)
    STANDALONE = Standalone.of([door], [SHUT_WHEN_LOCKED.at("door", ...given(locked)...)])

To run it, make one `Fleet`, and from that an `Instance` for each terminal, worker or vehicle:

    instance = Fleet(STANDALONE, {"open_limit": 45}).start(stored)
    moves = instance.advance(now_s, {locked: True}, once=[pushed])
"""

import pkgutil
from functools import cache
from importlib import import_module

from safety.gate.standalone._definition import Standalone, free_machine, given
from safety.gate.standalone._instance import Fleet, Instance, Stored

__all__ = ["Fleet", "Instance", "Standalone", "Stored", "free_machine", "given", "standalones"]


@cache
def standalones() -> dict[str, Standalone]:
    """Every standalone network by name, in alphabetical order."""
    names = (m.name for m in pkgutil.iter_modules(__path__) if not m.name.startswith("_"))
    found: list[Standalone] = [import_module(f"{__name__}.{name}").STANDALONE for name in names]
    return {one.name: one for one in sorted(found, key=lambda one: one.name)}
