"""Keeps the answers of `verify` and `test` in the user's cache folder, one file for each.

A file counts only for the very code that wrote it, and only if it is whole. Whatever goes wrong
with the folder, the worst outcome is that the work is done again.
"""

import hashlib
import json
import os
import sys
import time
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from safety.reuse.kept import NOTHING_KEPT, Kept, digest

PACKAGES = "specs", "statemachines", "safety", "hal", "gateway"
_DAY_S = 24 * 3600
FORGOTTEN_AFTER_S = 30 * _DAY_S
_TIDIED = "tidied"


def kept_results(reuse: bool = True) -> Kept:
    """In `$XDG_CACHE_HOME/fumikiri`, which is usually `~/.cache/fumikiri`."""
    try:
        caches = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    except RuntimeError:  # This user has no home.
        return NOTHING_KEPT
    if not reuse or not caches.is_absolute():
        return NOTHING_KEPT
    return KeptResults(caches / "fumikiri", this_code())


@cache
def this_code() -> str:
    """A digest of our source, and of the versions of Python and of every installed library."""
    found = hashlib.sha256(sys.version.encode())
    for package in PACKAGES:
        (top,) = import_module(package).__path__
        for folder, inner, files in os.walk(top):
            inner[:] = sorted(name for name in inner if name != "__pycache__")
            for name in sorted(name for name in files if name.endswith(".py")):
                source = Path(folder, name).read_bytes()
                found.update(f"{folder[len(top) :]}/{name} {len(source)} ".encode() + source)
    for folder in sys.path:
        with suppress(OSError):
            for library in sorted(Path(folder).glob("*-info")):
                found.update(os.fsencode(library.name))
    return found.hexdigest()


class KeptResults(Kept):
    """It holds no file open, so that several processes may use it at once."""

    def __init__(self, folder: Path, code: str) -> None:
        self._folder, self._code = folder, code
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._tidy()

    def get(self, key: str) -> Any:
        path = self._folder / digest(self._code, key)
        try:
            seal, _, answer = path.read_bytes().partition(b"\n")
        except OSError:
            return None
        if seal != _seal(path, answer):
            return None
        with suppress(OSError):
            os.utime(path)
        return json.loads(answer)

    def put(self, key: str, answer: object) -> None:
        path, text = self._folder / digest(self._code, key), json.dumps(answer).encode()
        draft = path.with_suffix(f".{os.getpid()}")
        with suppress(OSError):
            draft.write_bytes(_seal(path, text) + b"\n" + text)
            draft.replace(path)

    def _tidy(self) -> None:
        """Once a day, removes what has not been used for long."""
        mark, now_s = self._folder / _TIDIED, time.time()
        if not mark.exists() or abs(now_s - mark.stat().st_mtime) > _DAY_S:
            mark.touch()
            for path in self._folder.glob("[0-9a-f]" * 64 + "*"):
                if now_s - path.stat().st_mtime > FORGOTTEN_AFTER_S:
                    path.unlink()


def _seal(path: Path, answer: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + answer).hexdigest().encode()
