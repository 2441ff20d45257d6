"""The dispatcher's page."""

from pathlib import Path

from gateway.base.shell.pages import Page

PLAN = Page(
    "plan",
    "Plan",
    "Each day's trains on a time-distance graph, with drafts and locks.",
    Path(__file__).with_name("templates"),
)
