"""The page of the machines."""

from pathlib import Path

from gateway.base.shell.pages import Page

MACHINES = Page(
    "machines",
    "Machines",
    "Every state machine, with its current state lit.",
    Path(__file__).with_name("templates"),
)
