"""The page that replays the panel."""

from dataclasses import replace

from gateway.base.shell.pages import Page


def replay_page(console: Page) -> Page:
    """It has the console's diagram."""
    summary = "The panel as it was at any time or alarm in the journal."
    return replace(console, name="replay", title="Replay", summary=summary)
