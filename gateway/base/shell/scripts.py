"""Serves the scripts and styles that lie beside their services, under one address."""

from pathlib import Path

from fastapi.staticfiles import StaticFiles

SHELL_SCRIPTS = Path(__file__).with_name("static")


def scripts_in(*folders: Path) -> StaticFiles:
    """Raises ValueError if two of them hold a file of one name, since one would hide the other."""
    owners: dict[str, Path] = {}
    for file in (file for folder in folders for file in folder.iterdir()):
        if (first := owners.setdefault(file.name, file)) != file:
            raise ValueError(f"{first} and {file} would have one address; rename one")
    served = StaticFiles()
    served.all_directories = list(folders)
    return served
