"""`fumikiri reset`."""

from gateway.cli.arguments import StateFolder
from gateway.cli.live import CrossingName, give


def command(crossing: CrossingName, state: StateFolder) -> None:
    """Reset a crossing's emergency or vanished train, once you know that it is safe."""
    give(state, crossing, "reset")
