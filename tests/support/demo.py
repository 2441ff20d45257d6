"""`fumikiri demo`, in a browser."""

import re
import subprocess
from contextlib import contextmanager

from tests.support.processes import FUMIKIRI, running


@contextmanager
def demo_in(browser, **options):
    """Yields the demo's process, and a browser context that is signed in to it."""
    with running([*FUMIKIRI, "demo", "--for", "280"], stdout=subprocess.PIPE, text=True) as demo:
        link = next(found[0] for line in demo.stdout if (found := re.search(r"http\S+", line)))
        context = browser.new_context(base_url=link.partition("/demo")[0], **options)
        context.new_page().goto(link)
        yield demo, context
