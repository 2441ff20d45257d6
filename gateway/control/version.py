"""Which version of Fumikiri this is."""

from functools import cache
from importlib import metadata


@cache
def running_version() -> str:
    """Looked up only once, since that searches every installed package."""
    return metadata.version("fumikiri")
