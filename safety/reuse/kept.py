"""Answers that `verify` and `test` found before, so that they need not be found again.

An answer is filed under a digest of the whole question that it answers, and never under a name or
a file's date. An edit that alters a question alters its digest, so the old answer is not found.
"""

import hashlib
import marshal
from typing import Any

# Later versions note which objects are shared, so equal data could give different bytes.
_PLAIN_FORMAT = 2


def digest(*question: Any) -> str:
    """For tuples and lists of strings, numbers and None. Far quicker than their `repr`."""
    return hashlib.sha256(marshal.dumps(question, _PLAIN_FORMAT)).hexdigest()


class Kept:
    """This one keeps nothing, so that everything is worked out afresh."""

    def get(self, key: str) -> Any:
        """What was put under this digest, as JSON gives it back; or None."""
        return None

    def put(self, key: str, answer: object) -> None:
        """The answer must be one that JSON can hold. It may be forgotten at any time."""


NOTHING_KEPT = Kept()


class Afresh(Kept):
    """Gives no earlier answer, but replaces each with what is found now."""

    def __init__(self, kept: Kept) -> None:
        self._kept = kept

    def put(self, key: str, answer: object) -> None:
        self._kept.put(key, answer)
