"""The result of holding one figure of a site to a limit."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    subject: str
    passed: bool
    arithmetic: str
    """The sum, written out so that an engineer can check it."""
