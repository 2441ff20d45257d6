"""A dispatcher, a party, vehicles and screens, who go on calling whatever befalls the gateway."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import count

import httpx

PAGES = ("status", "journal", "plan", "parties", "line/trains", "road/episodes", "terminals")
ON_THE_MOOR = {"lat": 36.4012, "lon": 138.259, "accuracy_m": 5}


class Callers:
    def __init__(self, box, last_departure_s):
        self.commits, self.errors = [], []
        """The edits whose commit was acknowledged, and the answers that were no planned refusal."""
        self._box, self._until_s, self._turns = box, count(last_departure_s + 60, 60), count()
        self._desk, self._screen, self._party = (
            self.client("dispatcher"),
            self.client("admin"),
            None,
        )

    def client(self, role):
        def note(answer):
            if answer.status_code in (401, 403, 422, 500):
                self.errors.append(f"{answer.status_code} from {answer.url.path}")

        return self._box.client(role, timeout=10, event_hooks={"response": [note]})

    @contextmanager
    def calling(self):
        stop = threading.Event()

        def repeat(job):
            while not stop.wait(0.5):
                with suppress(httpx.HTTPError):
                    job()

        with ThreadPoolExecutor() as pool:
            jobs = [pool.submit(repeat, job) for job in (self._commit, self._look, self._work)]
            try:
                yield
            finally:
                stop.set()
            for job in jobs:
                job.result()

    def _commit(self):
        hold = {"kind": "hold", "train": "E45", "station": "cedar", "until_s": next(self._until_s)}
        self._desk.post("plan/draft/discard")
        self._desk.post("plan/draft/edits", json=hold).raise_for_status()
        (edit,) = self._desk.post("plan/draft/submit").raise_for_status().json()["edits"]
        self._desk.post("plan/draft/commit").raise_for_status()
        self.commits.append(edit)

    def _look(self):
        turn = next(self._turns)
        self._screen.get(PAGES[turn % len(PAGES)])
        with self._screen.stream("GET", ("events", "plan/events")[turn % 2]) as stream:
            next(stream.iter_lines(), None)
        vehicle = {"vehicle": f"car {turn}", "base_station": "orchard-road/near"}
        self._screen.post("road/reports", json=[vehicle | {"speed_kmh": 30 + turn % 40}])

    def _work(self):
        if self._party is None:
            start = {"name": "Gang", "tracks": ["main"], "fix": ON_THE_MOOR}
            started = self._screen.post("parties", json=start).raise_for_status()
            self._party = self.client(started.json()["key"])
        self._party.post("party/report", json={"fix": ON_THE_MOOR, "acknowledged": True})

    @property
    def party_started(self):
        return self._party is not None
