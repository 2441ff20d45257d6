"""The mutants that nothing catches: the equivalent ones with their reasons, and the open ones."""

from pathlib import Path

FOLDER = Path(__file__).parent
EQUIVALENT, OPEN = FOLDER / "equivalent.txt", FOLDER / "open.txt"
_OPEN_HEAD = (
    "# Survivors that are neither caught nor shown to be equivalent. `--record` writes this.\n"
)


def listed(path):
    """One key to a line. A line that starts with # gives the reason for those under it."""
    lines = path.read_text(encoding="utf-8").splitlines()
    return {line for line in lines if line and not line.startswith("#")}


def record_open(keys):
    OPEN.write_text(_OPEN_HEAD + "".join(f"{key}\n" for key in sorted(keys)), encoding="utf-8")
