"""What a test needs from outside the project. Missing: skipped locally, failed in CI."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def missing(reason):
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(reason)
    pytest.skip(reason)


def program(name):
    return (
        shutil.which(name)
        or shutil.which(name, path="/usr/sbin")
        or missing(f"the program {name} is not installed")
    )


def shared(relative):
    path = ROOT.parent / "shared" / relative
    return path if path.exists() else missing(f"../shared/{relative} is not there")
