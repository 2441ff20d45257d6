"""Writes out a network, or any part of one, as plain data for a digest."""

import dataclasses
from collections.abc import Mapping
from enum import Enum
from functools import cache

from pydantic import BaseModel

from safety.reuse.kept import digest
from specs.site.channels import Channel
from statemachines.notation.guards import Fact, Junction, Not
from statemachines.notation.network import Machine
from statemachines.notation.table import Table


class Plain:
    """`coils` says what to write in place of some channels. Timers' lengths count if `timed`."""

    def __init__(self, coils: Mapping[Channel, object] | None = None, timed: bool = True) -> None:
        self._coils, self._timed = coils or {}, timed

    def of(self, value: object) -> object:
        """Takes every field of what it meets, and refuses what it does not know."""
        plain = self.of
        match value:
            case Fact():
                return value.name
            case Not():
                return "Not", plain(value.term)
            case Junction():
                return type(value).__name__, [*map(plain, value.terms)]
            case Enum():
                return type(value).__name__, str(value)
            case None | str() | int() | float():
                return value
            case Channel():
                return self._coils.get(value) or str(value)
            case tuple() | list():
                return [*map(plain, value)]
            case set() | frozenset():
                return sorted(map(plain, value), key=repr)
            case Mapping():
                return [*map(plain, value.items())]
            case Table():
                return _table_digest(value)
            case Machine() if not self._timed:
                return self._fields(value, less="timers_s")
            case BaseModel():
                return type(value).__name__, plain(list(value))
        return self._fields(value)

    def _fields(self, value: object, less: str = "") -> object:
        if not dataclasses.is_dataclass(value):
            raise TypeError(f"an answer cannot be filed under a {type(value).__name__}")
        names = (one.name for one in dataclasses.fields(value) if one.init and one.name != less)
        return type(value).__name__, [self.of(getattr(value, name)) for name in names]


def digest_of(value: object) -> str:
    return digest(Plain().of(value))


@cache
def _table_digest(table: Table) -> str:
    return digest(Plain()._fields(table))
