"""The `fumikiri` command: one thin module a command.

It may import anything, but heavy libraries only inside a function, so that `run` starts fast.
"""

import os
import pkgutil
import sys
from importlib import import_module
from io import TextIOWrapper
from typing import Annotated

import typer

from gateway.cli.help_pages import SUBJECTS, Commands
from gateway.control.version import running_version
from specs.errors import InputError, in_plain_words

app = typer.Typer(
    cls=Commands,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"fumikiri {running_version()}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Fumikiri works the signals, points and level crossings of a railway.

    You describe the railway in a site file. Fumikiri checks that file, proves and tests its logic,
    and runs it against real or simulated relays. It is not certified to any safety integrity level
    (SIL).

    Every command ends with an exit status, which a script can read: 0 if all is well, 1 if what it
    checked is unsafe or has failed, and 2 if a file or an option is wrong.
    """


# A module that holds `command` is one: a function, or a typer.Typer for a group of subcommands.
_modules = (one.name for one in pkgutil.walk_packages(__path__, f"{__name__}.") if not one.ispkg)
for _name, _module in sorted((module.rpartition(".")[2], module) for module in _modules):
    _command = getattr(import_module(_module), "command", None)
    _subject = SUBJECTS.get(_module.split(".")[2])
    if isinstance(_command, typer.Typer):
        app.add_typer(_command, name=_name, rich_help_panel=_subject)
    elif _command:
        app.command(_name, rich_help_panel=_subject)(_command)


def main() -> None:
    # Under an ASCII locale, as in many a cron job, a Japanese name must not end the command.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper) and stream.encoding.lower() != "utf-8":
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        app(prog_name="fumikiri")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough; keep the exit flush quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        sys.exit(f"{error.filename or 'fumikiri'}: {in_plain_words(error)}")
