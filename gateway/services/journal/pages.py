"""The page that searches the journal."""

from pathlib import Path

from gateway.base.shell.pages import Page
from gateway.control.journal.reader import READABLE_KINDS

JOURNAL = Page(
    "journal",
    "Journal",
    "Every input, command, transition and alarm. Search it.",
    Path(__file__).with_name("templates"),
    facts={"kinds": sorted(READABLE_KINDS)},
)
