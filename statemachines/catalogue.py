"""Every machine in the product, found by its file so that none can be left out."""

import pkgutil
from functools import cache
from importlib import import_module

from statemachines import machines
from statemachines.notation.table import Table

# The journal records it. Raise it if the same causes can have other effects than in a release.
TABLES_REVISION = 2


@cache
def tables() -> dict[str, Table]:
    """The tables by name, in alphabetical order."""
    modules = pkgutil.walk_packages(machines.__path__, f"{machines.__name__}.")
    found: list[Table] = [import_module(one.name).TABLE for one in modules if not one.ispkg]
    return {table.name: table for table in sorted(found, key=lambda table: table.name)}
