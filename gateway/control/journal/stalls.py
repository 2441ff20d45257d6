"""The entry for a time in which control completed no step, and so saw nothing of the railway."""

import re

from gateway.control.journal.entries import BOX, Entry, Kind

# After this long, the live pages show everything as unknown.
STALLED_S = 2.0
STALLED = "stalled"

_LENGTH = re.compile(r"control completed no step for (\d+\.\d+) s")


def stall_entry(length_s: float) -> Entry:
    """For a stall that has just ended. It is an action, a kind that every release can read."""
    return Entry(Kind.ACTION, BOX, STALLED, f"control completed no step for {length_s:.3f} s", BOX)


def stall_length_s(entry: Entry) -> float | None:
    """None if it is any other entry."""
    ours = (entry.kind, entry.subject, entry.value, entry.who) == (Kind.ACTION, BOX, STALLED, BOX)
    found = _LENGTH.fullmatch(entry.detail) if ours else None
    return float(found[1]) if found else None
