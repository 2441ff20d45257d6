"""The gateway's own small disk and its own wall clock, so that nothing else is disturbed."""

import os
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path
from unittest.mock import patch


@contextmanager
def small_disk(folder):
    folder.mkdir()
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=64m", "tmpfs", folder], check=True)
    try:
        yield
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


@contextmanager
def filled(folder):
    assert folder.is_mount()
    with (ballast := folder / "ballast").open("wb", buffering=0) as file, suppress(OSError):
        while True:
            file.write(bytes(4096))
    try:
        yield
    finally:
        ballast.unlink()


class WallClock:
    def __init__(self, folder):
        self._file = folder / "clock"
        self.set(0)

    def set(self, offset_s):
        self.offset_s = offset_s
        (draft := self._file.with_suffix(".new")).write_text(f"{offset_s:+}\n")
        draft.replace(self._file)

    def for_new_processes(self):
        library = next(Path("/usr/lib").glob("*/faketime/libfaketimeMT.so.1"), None)
        assert library, "the soak needs Debian's libfaketime"
        settings = {"TIMESTAMP_FILE": str(self._file), "CACHE_DURATION": "1"}
        settings |= {"DONT_FAKE_MONOTONIC": "1", "FORCE_MONOTONIC_FIX": "0"}
        named = {f"FAKETIME_{key}": value for key, value in settings.items()}
        return patch.dict(os.environ, named | {"LD_PRELOAD": str(library)})
