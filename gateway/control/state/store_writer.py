"""Keeps a small store up to date from a thread, so that the cycle never waits for the disk."""

import sqlite3
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from typing import Generic, TypeVar

RETRY_S = 0.5

Content = TypeVar("Content")


class StoreWriter(ABC, Generic[Content]):
    """After each attempt the thread calls `report` with the number given to `save`, and the fault
    if there was one. A failed write is tried again until it works or is superseded.
    """

    def __init__(self, name: str, report: Callable[[int, str | None], None]) -> None:
        self._report = report
        self._wake = threading.Condition()
        self._wanted: tuple[int, Content] | None = None
        self._closing = False
        self._store: sqlite3.Connection | None = None
        self._thread = threading.Thread(target=self._work, name=name, daemon=True)

    def save(self, number: int, content: Content) -> None:
        """The caller must not change `content` afterwards."""
        with self._wake:
            self._wanted = number, content
            self._wake.notify()

    def close(self, patience_s: float = 5) -> None:
        with self._wake:
            self._closing = True
            self._wake.notify()
        self._thread.join(patience_s)

    @abstractmethod
    def _attempt(self, content: Content, /) -> str | None:
        """Returns the fault, if there is one."""

    def _disconnect(self) -> None:
        if self._store:
            with suppress(sqlite3.Error):
                self._store.close()
        self._store = None

    def _work(self) -> None:
        failed = None
        while True:
            with self._wake:
                if not self._wanted and not self._closing:
                    self._wake.wait(RETRY_S if failed else None)
                job, self._wanted, last = self._wanted or failed, None, self._closing
            if job:
                fault = self._attempt(job[1])
                failed = job if fault else None
                self._report(job[0], fault)
            if last:
                self._disconnect()
                return
