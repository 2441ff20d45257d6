"""Spares a long calculation most of Python's garbage collection."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_TO_A_COLLECTION = 200_000


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """A proof makes millions of lasting objects, which Python would keep looking over."""
    usual = gc.get_threshold()
    gc.set_threshold(_OBJECTS_TO_A_COLLECTION)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
