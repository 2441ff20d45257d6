"""A pytest plugin: tests that keep real time go first, and those marked `logic` give way to them.

The first kind mostly waits, so several share a core. The second kind would take all of it, and a
gateway that is held up rightly drops its links. A process cannot take back the priority that it has
given up, so each worker must get its tests in this order, as the Makefile has it.
"""

import os
from zlib import crc32

import pytest

LOGIC = ("tests/specs/", "tests/statemachines/", "tests/safety/", "tests/scenarios/")
NICENESS = 15


def is_logic(item):
    return item.get_closest_marker("logic") is not None


@pytest.hookimpl(tryfirst=True)
def pytest_itemcollected(item):
    if item.nodeid.startswith(LOGIC):
        item.add_marker(pytest.mark.logic)


def pytest_collection_modifyitems(items):
    items.sort(key=_place)


def _place(item):
    """Real time is shuffled, the same way each run, or all the browsers would start together."""
    group = item.get_closest_marker("xdist_group")
    shuffled = 0 if is_logic(item) else crc32((group.args[0] if group else item.nodeid).encode())
    return is_logic(item), not item.get_closest_marker("early"), shuffled


def pytest_runtest_setup(item):
    if is_logic(item):
        os.nice(max(0, NICENESS - os.nice(0)))
