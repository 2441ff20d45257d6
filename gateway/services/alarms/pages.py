"""The page of every alarm, with those that are put aside."""

from pathlib import Path

from gateway.base.shell.pages import Page

ALARMS = Page(
    "alarms",
    "Alarms",
    "What needs attention, and what is shelved, suppressed or out of service.",
    Path(__file__).with_name("templates"),
)
