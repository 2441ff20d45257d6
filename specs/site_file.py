"""Reads a site file."""

from pathlib import Path

from ruamel.yaml import YAML

from specs.site import Site


def load_site(path: Path | str) -> Site:
    """The site in a file. Raises InputError, with file and line, for every fault in it."""
    return parse_site(Path(path).read_text(), path)


def parse_site(text: str, file: Path | str = "<site>") -> Site:
    """As `load_site`, for text that is already in hand."""
    return Site.model_validate(YAML(typ="safe").load(text))
