"""Replaying and searching a journal that has grown to its limit. Times are of the processor."""

import json
import random
import shutil
import sqlite3
import time
from collections.abc import Callable
from contextlib import closing
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from gateway.control.journal.entries import Entry
from gateway.control.journal.places import Places
from gateway.control.journal.reader import Filter, read_journal
from gateway.control.journal.standing import Standing
from gateway.control.journal.writer import CHECKPOINT_EVERY, DEFAULT_LIMIT_BYTES, checkpoint_entry
from gateway.services.console.replay.past import Past
from safety.gate.interlocking import Interlocking
from safety.gate.invariants import invariants_for
from specs.site import Site
from specs.site_file import load_site, site_hash
from statemachines.wiring import network_for
from statemachines.wiring.station.locks import Locks

RELEASED = Path(__file__).parents[2] / "tests/releases/1"
MOMENTS = 50
_A_MINUTE_LATER = """INSERT INTO entries SELECT NULL, event + :n * 1000, clock_s + :n * 60,
    utc_s + :n * 60, kind, subject, value, detail, who FROM entries WHERE id > 1 AND id <= :last"""
_CHECKPOINT = """INSERT INTO entries SELECT NULL, event, clock_s, utc_s, 'checkpoint', 'gateway',
    ?, ?, '' FROM entries ORDER BY id DESC LIMIT 1"""


def fill(site: Site, path: Path) -> int:
    """Repeats one run of the example line, with checkpoints. Returns the number of entries."""
    interlocking = Interlocking(network_for(site), invariants_for(site))
    mark = checkpoint_entry(site_hash(site), interlocking.snapshot())
    detail = json.dumps(json.loads(mark.detail) | {"standing": Standing().stored()})
    shutil.copy(RELEASED / "state/journal.db", path)
    with closing(sqlite3.connect(path)) as store, store:

        def ask(question: str) -> int:
            return int(store.execute(question).fetchone()[0])

        store.execute("DELETE FROM entries WHERE kind = 'stop'")
        last, n = ask("SELECT max(id) FROM entries"), 0
        while ask("PRAGMA page_count") * ask("PRAGMA page_size") < DEFAULT_LIMIT_BYTES:
            store.execute(_A_MINUTE_LATER, {"n": (n := n + 1), "last": last})
            if n % (CHECKPOINT_EVERY // last) == 0:
                store.execute(_CHECKPOINT, (mark.value, detail))
        return ask("SELECT max(id) FROM entries")


def timed(what: str, work: Callable[[], object], times: int = 1) -> None:
    began_s = time.process_time()
    for _ in range(times):
        work()
    print(f"{what}: {(time.process_time() - began_s) / times * 1000:.0f} ms")


def main() -> None:
    site, chance = load_site(RELEASED / "site.yaml"), random.Random(1)
    with TemporaryDirectory() as name:
        folder, places = Path(name), Places(site)
        print(f"{fill(site, folder / 'journal.db')} entries")
        past = Past(Locks(site), folder)

        def search(text: str, about: Callable[[Entry], bool] | None = None) -> None:
            wanted = Filter(text=text, about=about or places.called(text))
            list(islice(read_journal(folder, wanted, newest_first=True, page_rows=100), 100))

        timed("the first request after a start", lambda: past.outline(None))
        (span,) = past.outline(None).spans
        ends_s = span.since.timestamp(), span.until.timestamp()
        timed("any moment", lambda: past.at_times(None, [chance.uniform(*ends_s)], None), MOMENTS)
        timed("the newest 100 about a crossing", lambda: search("Mill Lane"))
        timed("text that is nowhere", lambda: search("nowhere"))
        timed("a place with no entries", lambda: search("nowhere", about=lambda _: False))
