"""The link that the demo prints works from the moment that it is printed."""

import os
import re
import signal
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.processes import FUMIKIRI, children, running, wait_for

# Long enough for a demo that does not wait for its pages to print a link.
HELD_S = 2


def services_of(demo):
    found = (pid for gateway in children(demo.pid) for pid in children(gateway))
    return [p for p in found if b"services_process" in Path(f"/proc/{p}/cmdline").read_bytes()]


@pytest.mark.slow
@pytest.mark.parametrize(("example", "boxes"), [("line", 1), ("terminus", 2)])
def test_no_link_is_printed_until_its_page_answers(browser, tmp_path, example, boxes):
    def links():
        return re.findall(r"(http\S+)\n", log.read_text())

    command = [*FUMIKIRI, "demo", "--example", example, "--for", "200"]
    log, held = tmp_path / "said", set()

    def hold_the_services():
        for pid in set(services_of(demo)) - held:
            os.kill(pid, signal.SIGSTOP)
            held.add(pid)
        return len(held) == boxes

    with log.open("w") as said, running(command, stdout=said) as demo:
        try:
            wait_for(hold_the_services, "the services to start", 90)
            time.sleep(HELD_S)
            assert links() == []
        finally:
            for pid in held:
                os.kill(pid, signal.SIGCONT)
        for box in range(boxes):
            page = browser.new_page()
            link = wait_for(lambda box=box: links()[box:], "a link", 90)[0]
            assert page.goto(link).ok
            expect(page.locator("#contact")).to_have_text("Live")
            page.get_by_role("button", name="Cut a link").click()
            expect(page.get_by_role("group", name="Faults in force")).to_contain_text("is cut")
            phone = page.get_by_role("button", name="Be stuck on a crossing")
            assert phone.count() == (example == "line")
    assert demo.returncode == 0
