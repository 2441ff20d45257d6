"""Machines that run in the services process: many instances of one small network, and no coils.

It may import what `safety.gate` may. Each `STANDALONE` here is proved with every site.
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
    modules = pkgutil.walk_packages(__path__, f"{__name__}.")
    names = (one.name for one in modules if not one.ispkg and "._" not in one.name)
    found: list[Standalone] = [import_module(name).STANDALONE for name in names]
    return {one.name: one for one in sorted(found, key=lambda one: one.name)}
