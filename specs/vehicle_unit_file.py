"""The lamps, buzzer and train detector of a unit in a road vehicle."""

from pathlib import Path

from specs.checks.crossings import channel_problems
from specs.checks.panels import panel_problems
from specs.errors import InputError
from specs.files.yaml_file import read_yaml
from specs.references import with_references_read
from specs.site.channels import Coil, Contact
from specs.site.site import WithPanels


class Unit(WithPanels):
    no_train: Contact | None = None
    """From a proximity receiver. 1 = it hears no train."""
    has_fix: Coil | None = None
    """Energised = the unit is running and has a position."""
    yellow: Coil | None = None
    red_left: Coil | None = None
    red_right: Coil | None = None
    buzzer: Coil | None = None


def load_unit(path: Path) -> Unit:
    document = read_yaml(path)
    unit = with_references_read(document.validate(Unit), document)
    if found := list(channel_problems(unit)) or list(panel_problems(unit)):
        raise InputError(document.problem(where, message) for where, message in found)
    return unit
