"""Which version of Fumikiri this is."""

from functools import cache
from importlib import metadata


@cache
def running_version() -> str:
    """It is looked up once, which searches every installed package."""
    return metadata.version("fumikiri")
