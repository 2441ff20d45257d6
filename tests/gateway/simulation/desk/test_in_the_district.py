"""The desk at the terminus, while its day is played under the real machines."""

import asyncio
import math

import pytest

from gateway.base.background import in_background
from gateway.demo.terminus.day import ELM, Day
from gateway.simulation.actions import ActionRefusedError
from gateway.simulation.desk.district_drivers import DistrictDesk
from gateway.simulation.desk.messages import DriverOrder, NewTrain
from tests.support.sites.two_boxes import TICK_S, TwoBoxes

pytestmark = pytest.mark.logic


class SeenEnough(Exception):
    pass


class Terminus(TwoBoxes):
    def __init__(self):
        super().__init__(Day)
        self.desk = DistrictDesk(self.district, ELM, ())

    async def _moment(self):
        await super()._moment()
        await asyncio.sleep(0)  # Lets the signallers' other work run.

    def train(self, number):
        return next(t for t in self.desk.drivers.trains() if number in t.number)

    def order(self, number, verb):
        self.desk.drive(self.train(number).id, DriverOrder(verb=verb))

    def run(self, seconds):
        """With nobody at work."""
        for _ in range(round(seconds / TICK_S)):
            self.district.advance(TICK_S)
            for name, box in self.boxes.items():
                box.read(self.district.now_s, self.district.contacts(name))


def test_the_days_train_is_stopped_and_let_go_but_not_taken_from_its_crew():
    terminus, stood = Terminus(), []

    def instruct():
        train = terminus.train("engine") if len(stood) < 300 else None
        if train and not stood and train.sections == ["line"] and not train.held:
            terminus.order("engine", "stop")
        elif train and train.held and train.stands_because:
            stood.append(train.sections)
            if len(stood) == 300:
                with pytest.raises(ActionRefusedError, match="the day's crew needs engine"):
                    terminus.order("engine", "remove")
                terminus.order("engine", "go")

    terminus.watchers.append(instruct)
    terminus.play()
    assert (stood, terminus.day.over) == ([["line"]] * 300, True)


def test_the_day_goes_on_once_wires_that_the_instructor_cut_are_mended():
    terminus, cut_s = Terminus(), []

    def instruct():
        now_s = terminus.district.now_s
        if not cut_s and terminus.fir.state("signal/F3") == "proceed":
            cut_s.append(now_s)
        terminus.desk.switch("cut/block", now_s < min(cut_s, default=-math.inf) + 10)

    async def play():
        async with in_background(terminus.day.recover()):
            await terminus.day.play()

    terminus.watchers.append(instruct)
    asyncio.run(play())
    assert ("Fir", "I set the route from F3 to Elm again.") in terminus.said


def test_a_train_of_the_instructors_own_is_driven_round_the_terminus():
    terminus = Terminus()
    for taken in ("end/Junction", "end/Siding"):
        with pytest.raises(ActionRefusedError, match="no room"):
            terminus.desk.add(NewTrain(place=taken, length_m=40))
    terminus.desk.add(NewTrain(place="end/Spur", number="2B", length_m=20))
    terminus.run(60)
    assert terminus.train("2B").stands_because == "signal E6 shows stop"
    terminus.order("2B", "pass")
    terminus.run(90)
    assert terminus.train("2B").sections == ["platform"]
    terminus.order("2B", "reverse")
    terminus.run(60)
    assert terminus.train("2B").stands_because == "signal E5 shows stop"
    terminus.order("2B", "remove")
    assert terminus.district.occupied == {"siding"}


def test_a_signal_that_the_instructors_fault_puts_back_too_late_does_not_end_the_day():
    terminus, failed_s = Terminus(), []

    def instruct():
        now_s, rake = terminus.district.now_s, terminus.day.train
        ahead = (m for step, m in rake.ahead(terminus.district.lies) if step.piece.name == "E1")
        if not failed_s and rake.speed_mps > 5 and next(ahead, 99) < 15:
            failed_s.append(now_s)
            terminus.desk.switch("fail/neck", True)
        if failed_s and now_s > failed_s[0] + 15:
            raise SeenEnough

    terminus.watchers.append(instruct)
    with pytest.raises(SeenEnough):
        terminus.play()
    assert "neck" in terminus.train("engine").sections
    assert terminus.train("engine").cautious
