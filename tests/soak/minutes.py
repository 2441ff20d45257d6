"""`fumikiri run` on real sockets and a real broker, struck again and again."""

import json
import os
import random
import secrets
import signal
import time
from collections import Counter
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import datetime
from pathlib import Path

import httpx

from gateway.control.journal.entries import Kind
from gateway.control.journal.reader import Filter, read_journal
from gateway.demo.timetable import demo_plan
from gateway.services.plans.store import Plans
from specs.examples import DEMO_SITE
from specs.site_file import load_site
from statemachines.wiring import network_for
from tests.soak.callers import Callers
from tests.soak.growth import gauges, require_level
from tests.soak.machine import WallClock, filled, small_disk
from tests.soak.staff import Staff
from tests.support.accidents import accidents_in
from tests.support.box import entries
from tests.support.processes import children, fumikiri, wait_for
from tests.support.services.broker import mosquitto
from tests.support.services.served import Served

CROSSING = "orchard-road"
LASTING_S = 4
KILLS = ("kill_control", "kill_services", "kill_on_a_full_disk")
OTHERS = ("fill_disk", "move_clock", "freeze_control", "cut_link", "stop_broker")
PATHS = {"route": "routes", "section": "sections", "signal": "signals", "station": "stations"}


class Minutes:
    def __init__(self, folder, seed, stack):
        self.chance, self.counts, self.clock = random.Random(seed), Counter(), WallClock(folder)
        stack.enter_context(small_disk(state := folder / "state"))
        self.broker = stack.enter_context(mosquitto(folder))
        self.published = self.broker.listen("fumikiri/valley/events")
        plan = demo_plan(site := load_site(DEMO_SITE), time.time())
        with closing(Plans(state)) as plans:
            plans.put(plan, "soak", time.time())
        with self.clock.for_new_processes():
            self.box = box = Served(
                DEMO_SITE.read_text() + self.broker.keys("valley"), folder, stack
            )
        self.callers = Callers(box, plan.trains["E45"].calls[-1].depart_s)
        self.operator, self.world = self.callers.client("operator"), box.stage.world
        self.staff = Staff(self.world.railway, network_for(site).commands, self.give)
        self.accidents, self.spec, self.held = (
            accidents_in(self.world),
            site.crossings[CROSSING],
            False,
        )
        box.stage.panels[self.spec.obstruction.pbr.panel].on_write = self._watch_pbr
        box.act("train/A1"), box.act("train/D2")

    def _watch_pbr(self):
        if self.held and self.box.stage.energised(self.spec.obstruction.pbr):
            self.accidents.append("an acknowledged emergency was lost")

    def give(self, subject, verb):
        kind, _, name = subject.rpartition("/")
        self.operator.post(f"{PATHS.get(kind, kind or 'crossings')}/{name}/{verb}")

    def status(self):
        def sound():
            with suppress(httpx.TransportError):
                seen = self.operator.get("status").json()
                return seen["control"] == "ok" and seen

        return wait_for(sound, "the gateway to recover", 60)

    def raise_emergency(self, phone):
        """Returns whether it was acknowledged."""
        fix = {"lat": self.spec.position.lat, "lon": self.spec.position.lon, "accuracy_m": 5}
        press = {"id": secrets.token_hex(8), "fix": fix}
        if (way := self.chance.choice(["phone", "console", "button"])) == "console":
            self.give(CROSSING, "emergency")
        elif way == "button":
            self.box.act(f"button/{CROSSING}")
        for _ in range(40):
            if way == "phone":
                answer = phone.post("terminal/notifications", json=press).json()
                done = answer.get("outcome") == "completed"
            else:
                done = self.status()["crossings"][CROSSING]["chain"] == "signalling"
            if done:
                self.counts[f"emergencies acknowledged: {way}"] += 1
                return True
            time.sleep(0.05)
        return False

    def turn(self, blow):
        """A blow that lasts has the emergency raised in its midst. A kill follows straight on."""
        self.box.issue(key=(key := secrets.token_urlsafe(32)))
        time.sleep(2)
        with closing(phone := self.callers.client(key)), getattr(self, blow)():
            self.held = self.raise_emergency(phone)
            assert self.held or "disk" in blow, f"no emergency could be raised around {blow}"
        self.counts[f"blows: {blow}"] += 1
        wait_for(lambda: all(link["up"] for link in self.status()["links"].values()), "the links")
        time.sleep(2)  # Longer than the crossing's recovery, after which PBR would lift.
        assert not self.accidents, f"{self.accidents[0]}, around {blow}"
        self.held = False
        self.staff.lift_restrictions()
        wait_for(lambda: self.world.crossings[CROSSING].erpr.up, f"a reset after {blow}")
        for _ in range(4):
            self.staff.signal(time.monotonic(), self.status()["machines"])
            time.sleep(1)

    @contextmanager
    def kill_control(self):
        yield
        self.box.process.kill()
        self.box.process.wait()
        with self.clock.for_new_processes():
            self.box.start()

    @contextmanager
    def kill_services(self):
        yield
        self.box.strike_services()

    @contextmanager
    def kill_on_a_full_disk(self):
        with self.kill_control(), ExitStack() as disk:
            disk.enter_context(self.fill_disk())
            yield
            self.box.process.kill()

    @contextmanager
    def fill_disk(self):
        with filled(self.box.state):
            time.sleep(LASTING_S)
            yield

    @contextmanager
    def move_clock(self):
        self.clock.set(
            self.chance.choice([s for s in (-10800, 0, 10800) if s != self.clock.offset_s])
        )

        def moved():
            told_s = datetime.fromisoformat(self.status()["time"]).timestamp()
            return abs(told_s - time.time() - self.clock.offset_s) < 5

        wait_for(moved, "the clock to jump")
        yield

    @contextmanager
    def freeze_control(self):
        yield
        os.kill(self.box.process.pid, signal.SIGSTOP)
        time.sleep(LASTING_S)
        os.kill(self.box.process.pid, signal.SIGCONT)

    @contextmanager
    def cut_link(self):
        yield
        self.box.act(lever := f"cut/{self.chance.choice(list(self.box.stage.panels))}")
        time.sleep(LASTING_S)
        self.box.act(lever)

    @contextmanager
    def stop_broker(self):
        self.broker.stop()
        yield
        time.sleep(LASTING_S)
        self.broker.start()

    def check_records(self):
        box, kept, before = self.box, set(), 2**62
        while page := self.operator.get("plan/history", params={"before": before}).json():
            kept.update(edit for version in page for edit in version["edits"])
            before = page[-1]["version"]
        assert self.callers.commits, "nothing was committed"
        assert self.callers.party_started, "no party could start work"
        assert kept >= set(self.callers.commits), "an acknowledged commit was lost"
        assert not self.callers.errors, Counter(self.callers.errors)
        assert not entries(box.state, Kind.TRIP, Kind.GAP)
        ids = [record.id for record in read_journal(box.state, Filter())]
        heard = lambda: [json.loads(line)["id"] for line in list(self.published)]  # noqa: E731
        wait_for(lambda: ids[-1] in heard(), "the journal to be published", 60)
        assert list(dict.fromkeys(heard()))[: len(ids)] == ids, "events are missing or out of order"
        replayed = fumikiri("replay", box.site_file, "--state", box.state)
        assert replayed.returncode == 0, replayed.stdout
        assert "Traceback" not in (log := box.log.read_text()), log[log.find("Traceback") :][:6000]
        self.counts["commits acknowledged"] = len(self.callers.commits)
        self.counts["journal entries published and replayed"] = len(ids)
        self.counts["events that arrived twice"] = len(heard()) - len(set(heard()))


def real_minutes(folder, minutes, seed):
    """Kills would hide a leak, so they come only in the first half."""
    with ExitStack() as stack:
        run, began_s = Minutes(folder, seed, stack), time.monotonic()
        samples, blows = {"control": [], "services": []}, []
        with run.callers.calling():
            while (share := (time.monotonic() - began_s) / (60 * minutes)) < 1:
                kinds = (*KILLS, *KILLS, *OTHERS) if share < 0.5 else OTHERS
                blows = [b for b in blows if b in kinds] or run.chance.sample(kinds, len(kinds))
                print(f"{share:4.0%} {blows[-1]}", flush=True)
                run.turn(blows.pop())
                services = children(run.box.process.pid)
                assert len(services) == 1, [Path(f"/proc/{n}/stat").read_text() for n in services]
                for name, pid in (("control", run.box.process.pid), ("services", services[0])):
                    samples[name] += [gauges(pid)] if share >= 0.5 else []
        run.check_records()
        for name, taken in samples.items():
            require_level(name, taken)
    return run.counts
