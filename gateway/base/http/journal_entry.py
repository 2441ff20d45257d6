"""A journal entry as the API gives it."""

from datetime import datetime
from typing import Self

from gateway.base.http.message import Message
from gateway.control.journal.entries import Kind
from gateway.control.journal.places import Places
from gateway.control.journal.reader import Record


class JournalEntry(Message):
    id: int
    time: datetime
    kind: Kind
    subject: str
    value: str
    detail: str
    who: str
    names: list[str]
    """Of the crossings and stations that it is about."""

    @classmethod
    def of(cls, record: Record, places: Places) -> Self:
        return cls.model_validate({**record.as_row(), "names": places.names_of(record.entry)})
