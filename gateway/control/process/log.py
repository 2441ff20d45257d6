"""The control process's log. A blocked standard error costs log lines, never a cycle."""

import logging
import os
import queue
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime

from gateway.control.journal.entries import Entry, Kind

MOST_WAITING = 1000
_LOGGED = {Kind.LINK, Kind.COMMAND, Kind.ALARM, Kind.ACTION, Kind.STOP}

log = logging.getLogger("fumikiri")


def log_entries(entries: Sequence[Entry]) -> None:
    """What an engineer watching the log wants to see. The journal has the rest."""
    for entry in entries:
        if entry.kind in _LOGGED:
            raised = entry.kind is Kind.ALARM and entry.value == "raised"
            level = logging.WARNING if raised else logging.INFO
            log.log(level, "%s", entry.describe(), extra={"entry": entry})


class _Queueing(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.records: queue.Queue[logging.LogRecord | None] = queue.Queue(MOST_WAITING)

    def emit(self, record: logging.LogRecord) -> None:
        with suppress(queue.Full):
            self.records.put_nowait(record)


@contextmanager
def logging_to(destination: logging.Handler) -> Iterator[None]:
    front = _Queueing()

    def drain() -> None:
        while record := front.records.get():
            # Not `handle`: its lock, held by a blocked write, would hang the exit.
            destination.emit(record)

    thread = threading.Thread(target=drain, name="log", daemon=True)
    thread.start()
    logging.getLogger().addHandler(front)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        logging.getLogger().removeHandler(front)
        with suppress(queue.Full):
            front.records.put_nowait(None)
        thread.join(1)


class StandardError(logging.Handler):
    """Writes past Python's buffer, whose lock a blocked write would hold until exit."""

    def emit(self, record: logging.LogRecord) -> None:
        moment = datetime.fromtimestamp(record.created, UTC)
        line = f"{moment:%Y-%m-%dT%H:%M:%SZ} {record.levelname.lower()}: {self.format(record)}\n"
        with suppress(OSError):
            os.write(2, line.encode(errors="replace"))
