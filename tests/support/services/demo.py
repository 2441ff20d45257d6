"""`fumikiri demo`, in a browser."""

import re
import tempfile
from contextlib import contextmanager
from pathlib import Path

from tests.support.processes import FUMIKIRI, running, wait_for


@contextmanager
def demo_in(browser, **options):
    """Yields the demo's process, and a browser context that is signed in to it."""
    with (
        tempfile.NamedTemporaryFile() as log,
        running([*FUMIKIRI, "demo", "--for", "280"], stdout=log) as demo,
    ):
        said = Path(log.name).read_text
        try:
            link = wait_for(lambda: re.search(r"(http\S+)\n", said()), "the demo's link", 60)[1]
            context = browser.new_context(base_url=link.partition("/demo")[0], **options)
            context.new_page().goto(link)
            yield demo, context
        finally:
            print(said())  # Shown if the test fails.
