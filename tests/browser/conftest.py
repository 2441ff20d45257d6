import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.needs import program
from tests.support.services.served import served

expect.set_options(timeout=30_000)


@pytest.fixture
def browser():
    """For one test only: while Playwright runs, no other event loop can on this thread."""
    with sync_playwright() as playwright:
        # With no real GPU, emulating one takes a fifth of a test's processor time.
        chromium = playwright.chromium.launch(
            executable_path=program("chromium"), args=["--disable-gpu"]
        )
        yield chromium
        chromium.close()


@pytest.fixture
def box(tmp_path):
    with served(tmp_path) as box:
        box.in_service()
        yield box
