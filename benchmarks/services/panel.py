"""The panel on the largest layouts: coil to screen, and what open panels cost control."""

import asyncio
import os
import shutil
import sys
import tempfile
import threading
import time
from contextlib import asynccontextmanager, closing, suppress
from functools import partial
from pathlib import Path

import yaml

from benchmarks.control.reaction_rig import Rig, Times, compare, gateway, process, site_text
from gateway.base.accounts.roles import Role
from gateway.base.accounts.store import Accounts
from gateway.simulation.stage import Stage
from hal.simulated import serve
from specs.formats.layouts.importing import import_layout
from specs.site_file import parse_site
from tests.support.processes import free_port, wait_for
from tests.support.services.event_socket import EventSocket
from tests.support.services.served import served

LAYOUTS = Path(__file__).resolve().parents[3] / "shared" / "data" / "layouts"
LARGEST = {"Gretz": "ts2/gretz-armainvilliers.json", "P-Hausen": "planpro/p-hausen.content.xml.gz"}
CHANGES, PANELS, PRESSES, CYCLE_S = 100, 20, 600, 0.010
STREAMS = ("events", "alarms/events", "plan/events")
SHORT_RELEASES = {
    f"{one}_release": "1 s" for one in ("approach", "emergency", "restart", "overlap")
}
# A message that is posted from an animation frame is taken once that frame has been painted.
TIME_PAINTS = """(name) => {
  const signal = document.querySelector(`#track [data-signal="${name}"]`);
  const { port1, port2 } = new MessageChannel();
  let shown = signal.dataset.state;
  window.paints = [];
  port1.onmessage = () => paints.push(Date.now() / 1000);
  new MutationObserver(() => {
    if ((shown === "red") !== (signal.dataset.state === "red")) {
      requestAnimationFrame(() => port2.postMessage(0));
    }
    shown = signal.dataset.state;
  }).observe(signal, { attributeFilter: ["data-state"] });
}"""


def _imported(name: str) -> dict:
    site = yaml.safe_load(import_layout(LAYOUTS / LARGEST[name]).text)
    return site | {"interlocking": SHORT_RELEASES}


def _coil_to_screen(name: str) -> tuple[Times, Times]:
    """To a bare reader of the event stream, and to the painted frame."""
    from playwright.sync_api import sync_playwright

    from tests.support.services.pages import signed_in

    with (
        tempfile.TemporaryDirectory() as folder,
        served(Path(folder), yaml.safe_dump(_imported(name), sort_keys=False)) as box,
        sync_playwright() as playwright,
    ):
        client, site, (panel,) = box.client("operator"), box.stage.site, box.stage.panels.values()
        route = min(
            (name for name, one in site.routes.items() if one.kind == "main"),
            key=lambda name: (len(site.routes[name].settings), -len(site.routes[name].sections)),
        )
        entry = site.routes[route].entry
        coil, written, heard = site.signals[entry].proceed.number, [], []

        def note_write() -> None:
            if panel.coil(coil) != bool(len(written) % 2):
                written.append(time.time())

        def read_bare() -> None:
            token = f"Bearer {box.tokens['viewer']}"
            with closing(EventSocket(box.address, Authorization=token)) as stream:
                while len(heard) < CHANGES:
                    at_stop = stream.data()["interlocking"]["signals"][entry] in ("red", "unknown")
                    if at_stop == bool(len(heard) % 2):
                        heard.append(time.time())
                    stream.answer()

        chromium = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-gpu"]
        )
        page = signed_in(chromium, box)
        page.set_viewport_size({"width": 1920, "height": 1080})
        page.locator(f'#track [data-signal="{entry}"][data-state=red]').focus()
        page.evaluate(TIME_PAINTS, entry)
        panel.on_write = note_write
        (reader := threading.Thread(target=read_bare, daemon=True)).start()
        time.sleep(5)
        for n in range(CHANGES):
            path = f"routes/{route}/{'cancel' if n % 2 else 'set'}"
            wait_for(lambda path=path: client.post(path).status_code == 200, path)
            wait_for(lambda n=n: len(written) > n, "the coil")
            time.sleep(0.3 + 0.013 * (n % 17))
        reader.join(10)
        painted = page.evaluate("paints")
    return tuple(
        Times([1000 * (then - at) for at, then in zip(written, seen, strict=True)])
        for seen in (heard, painted)
    )


def _add_crossing(site: dict, crossing: dict) -> None:
    """On a track of its own."""
    west, island, east = (
        f"section {name}, {keys.pop('length')}, 60 km/h"
        for name, keys in crossing["sections"].items()
    )
    track = ["open end W", west, f"{island}, crossing lane", east, "open end E"]
    site["layout"]["tracks"]["rig"] = track
    del crossing["crossings"]["lane"]["tracks"]
    for key, own in crossing.items():
        site[key] = site.get(key, {}) | own if isinstance(own, dict) else own


@asynccontextmanager
async def _watched(panels: int, rig: Rig):
    """The rig's crossing, in one site with Gretz."""
    port, tokens, site = free_port(), [], _imported("Gretz")

    def prepare(folder: Path) -> None:
        with closing(Accounts(folder)) as accounts:
            tokens.append(accounts.add_token("panels", Role.VIEWER, ""))

    async with serve(parse_site(yaml.safe_dump(site, sort_keys=False)), free_ports=True) as bench:
        Stage(bench)  # It sets the inputs once, and then nothing moves.
        for name, panel in bench.site.panels.items():
            site["panels"][name]["link"] = f"modbus-tcp://127.0.0.1:{panel.link.port}"
        _add_crossing(site, yaml.safe_load(site_text(rig.cycle_s, rig.port)))
        text, address = yaml.safe_dump(site, sort_keys=False), f"127.0.0.1:{port}"
        async with (
            gateway(text, "--listen", address, prepare=prepare),
            process(
                "-m", __name__, address, *tokens, panels, stdout=asyncio.subprocess.PIPE
            ) as load,
        ):
            assert await load.stdout.readline(), "the panels did not open"
            yield
            assert load.returncode is None, "a panel was cut off"


def _be_panels(address: str, token: str, count: int) -> None:
    """They take every event as a page does, but draw nothing: screens are other machines."""
    os.nice(19)

    def opened(path: str) -> EventSocket | None:
        with suppress(OSError):
            stream = EventSocket(address, path, Authorization=f"Bearer {token}")
            return stream if isinstance(stream.take(), str) else None
        return None

    def follow(stream: EventSocket) -> None:
        try:
            stream.answer()
            while isinstance(stream.take(), str):
                stream.answer()
        finally:
            os._exit(1)

    wait_for(partial(opened, "events"), "the gateway", 120).close()
    for path in STREAMS * count:
        threading.Thread(target=follow, args=[opened(path)], daemon=True).start()
    print("open", flush=True)
    time.sleep(300)


def main() -> None:
    if not LAYOUTS.is_dir():
        print("skipped: ../shared/data/layouts is not there")
        return
    for name in LARGEST:
        bare, screen = _coil_to_screen(name)
        print(f"{name}, from the coil\n  to a bare reader  {bare}")
        print(f"  to the screen     {screen}, worst {max(screen.samples):.0f} ms (target 100 ms)")
        print(f"  ratio             median {screen.median / bare.median:.2f}", flush=True)
    contenders = partial(_watched, 0), partial(_watched, PANELS)
    alone, watched = asyncio.run(compare(contenders, CYCLE_S, PRESSES, rounds=3))
    print(f"Button to coil beside Gretz\n  no panel    {alone}\n  {PANELS} panels   {watched}")
    print(
        f"  ratio       median {watched.median / alone.median:.2f} (target 1.1), "
        f"p99 {watched.p99 / alone.p99:.2f}"
    )


if __name__ == "__main__":
    _be_panels(sys.argv[1], sys.argv[2], int(sys.argv[3]))
