"""The Plan page, as a dispatcher works it."""

import time
from contextlib import closing
from dataclasses import replace

from playwright.sync_api import expect

from gateway.services.plans.store import Plans
from tests.support.services.plans import small_plan, train
from tests.support.services.served import NASTY


def imported(box):
    plan = small_plan()
    with closing(Plans(box.state)) as plans:
        plans.put(
            replace(plan, trains=plan.trains | {NASTY: train(NASTY, "9:20")}), "test", time.time()
        )


def enter(page, what, **fields):
    page.get_by_label("What").select_option(label=what)
    for name, value in fields.items():
        control = page.locator(f"#change [name={name}]")
        control.select_option(value) if name in ("start", "end", "station") else control.fill(value)


def commit(page):
    for words in ("Submit", "Commit"):
        page.get_by_role("button", name=words, exact=True).click()
    expect(page.locator("#outcome")).to_contain_text("Committed")
