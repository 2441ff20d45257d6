"""What railtoolkit's two formats share."""

from collections.abc import Sequence

from pydantic import ConfigDict

from specs.errors import InputError
from specs.files.explanations import suggestion
from specs.files.strict import Strict
from specs.files.yaml_file import Document


class Foreign(Strict):
    """The format is not ours, and has keys that a running time does not need."""

    model_config = ConfigDict(extra="ignore")


def chosen(document: Document, key: str, ids: Sequence[str], wanted: str | None) -> int:
    """The place of the wanted one in the list under `key`."""
    if wanted in ids:
        return ids.index(wanted)
    if wanted is None and len(ids) == 1:
        return 0
    fault = f"there are {len(ids)} {key}" if wanted is None else f"none has the id '{wanted}'"
    raise InputError([document.problem((key,), f"{fault}; {suggestion(wanted or '', ids)}")])
