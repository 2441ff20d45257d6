"""How long each page takes to say that contact is lost, in headless Chromium."""

import shutil
import signal
import tempfile
import time
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from gateway.app import menu
from statemachines.wiring.station.locks import Locks
from tests.support.services.pages import WATCH_FOR_LOSS, Phone, signed_in
from tests.support.services.served import served

TARGET_S = 5


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        served(Path(folder)) as box,
        sync_playwright() as p,
    ):
        browser = p.chromium.launch(executable_path=shutil.which("chromium"))
        of_a_box = menu(Locks(box.stage.site))
        pages = {page.name: signed_in(browser, box, "admin", page.path) for page in of_a_box}
        desk = list(pages.values())
        pages["sign-in"] = browser.new_page()
        pages["sign-in"].goto(f"{box.url}/sign-in")
        pages["phone"] = Phone(browser, box).enrol(box.issue()[1]).page
        for blow in (signal.SIGSTOP, signal.SIGKILL):
            time.sleep(12)  # The supervisor restarts at once only a process that has lasted.
            for page in pages.values():
                page.evaluate(WATCH_FOR_LOSS)
            struck_s = time.time()
            box.strike_services(blow)
            box.client().get(f"{box.url}/healthz")
            print(f"{blow.name}: answering again after {time.time() - struck_s:.1f} s")
            time.sleep(max(0, struck_s + TARGET_S - time.time()))
            for name, page in pages.items():
                seen = page.evaluate("Promise.race([lost, null])")
                after = seen and f"{seen['at_ms'] / 1000 - struck_s:.1f} s (target {TARGET_S})"
                print(f"  {name:10} {after or 'was back in contact before it said so'}")
            for page in desk:
                expect(page.locator("#contact")).to_have_text("Live", timeout=30_000)
