"""Runs a command in a process of its own, forked from one that has loaded the libraries already.

Loading them takes longer than most commands do. Whatever runs for long is still started afresh.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload([__name__, "gateway.cli", "specs.site_file", "rich.console"])


def forked(arguments, timeout_s, cwd=None, input=None):
    """As `subprocess.run` with its output captured as text."""
    with tempfile.TemporaryDirectory() as folder:
        streams = given, out, err = [Path(folder, name) for name in ("in", "out", "err")]
        given.write_text(input or "", encoding="utf-8")
        world = arguments, streams, cwd or Path.cwd(), dict(os.environ)
        (process := _FORKS.Process(target=_command, args=world)).start()
        try:
            process.join(timeout_s)
            if (status := process.exitcode) is None:
                raise subprocess.TimeoutExpired(arguments, timeout_s)
        finally:
            if process.exitcode is None:
                process.kill()
            process.join()
            process.close()
        said = (stream.read_text(encoding="utf-8") for stream in (out, err))
        return subprocess.CompletedProcess(arguments, status, *said)


def _command(arguments, streams, cwd, environment):
    from gateway.cli import main

    for number, stream in enumerate(streams):
        with stream.open("ab" if number else "rb") as file:
            os.dup2(file.fileno(), number)
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    sys.argv[1:], sys.stdin = arguments, os.fdopen(0, encoding="utf-8", closefd=False)
    main()
