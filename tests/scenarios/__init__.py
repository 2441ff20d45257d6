"""Behaviour written from the specification, never from the tables. One folder to a site.

A folder's site is its own site.yaml, or else its namesake in tests/support/sites/crossings.py.
Where a site is the same from both ends, each scenario is played from both.
"""

import json
import re
from dataclasses import replace
from functools import cache
from pathlib import Path

from specs.scenario_file import Scenario, load_scenario
from specs.site_file import load_site
from tests.support.sites import crossings

FOLDER = Path(__file__).parent
SYMMETRICAL = ("one-section", "two-sections", "outers")

_ENDS = {"west": "east", "/1a": "/1b", "from_a": "from_b"}
_ENDS |= {f"-{word}-a": f"-{word}-b" for word in ("from", "to", "on")}
_OTHER_END = _ENDS | {b: a for a, b in _ENDS.items()}


def paths():
    return sorted(path for path in FOLDER.glob("*/*.yaml") if path.name != "site.yaml")


@cache
def site_of(folder):
    own = FOLDER / folder / "site.yaml"
    return load_site(own) if own.exists() else crossings.site(folder)


def read(path):
    """The scenario, and its mirror image if it has one."""
    source = load_scenario(path)
    if path.parent.name not in SYMMETRICAL:
        return [source]
    text = json.dumps(source.scenario.model_dump(by_alias=True, exclude_defaults=True))
    swapped = re.sub("|".join(_OTHER_END), lambda found: _OTHER_END[found[0]], text)
    return [source, replace(source, scenario=Scenario.model_validate(json.loads(swapped)))]


def by_site():
    folders = dict.fromkeys(path.parent for path in paths())
    return [
        (site_of(folder.name), [s for path in paths() if path.parent == folder for s in read(path)])
        for folder in folders
    ]
