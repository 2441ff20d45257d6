"""The day: a train comes from Fir, its engine runs round and fetches a coach, and it goes back."""

from gateway.demo.terminus.crew import Driver, Shunter
from gateway.demo.terminus.scene import Scene
from gateway.demo.terminus.signaller import TRY_AGAIN_S, Signaller
from gateway.simulation.district.driving import Movement
from gateway.simulation.district.rake import Vehicle
from statemachines.machines.station.route import FREE

ELM, FIR = "Elm", "Fir"
TRAIN = (Vehicle("engine", 12, powered=True), Vehicle("coach A", 18), Vehicle("coach B", 18))
SPARE_COACH = Vehicle("coach C", 18)
FROM_THE_BUFFERS_M = 30.0


class Day:
    def __init__(self, scene: Scene, user_signals: bool) -> None:
        """Puts the vehicles where the night left them. The user may be Elm's signaller."""
        self.over = False
        self._scene = scene
        scene.district.place([SPARE_COACH], "Siding", FROM_THE_BUFFERS_M)
        self.train = scene.district.place(TRAIN, "Junction")
        self._elm, self._fir = Signaller(scene, ELM, user_signals), Signaller(scene, FIR)
        self._driver, self._shunter = Driver(scene, self.train), Shunter(scene, ELM, self.train)

    async def play(self) -> None:
        await self._open_the_boxes()
        await self._arrive()
        await self._run_round()
        await self._fetch_the_coach()
        await self._join_the_train()
        await self._leave()
        await self._close_the_boxes()
        self.over = True

    async def recover(self) -> None:
        """Runs beside `play`, for the faults of an instructor, which the day does not foresee."""
        while True:
            await self._scene.wait(TRY_AGAIN_S)
            for signaller in (self._elm, self._fir) if self._scene.district.instructed else ():
                await signaller.put_right()

    async def _open_the_boxes(self) -> None:
        scene = self._scene
        await scene.until(lambda: scene.boxes[ELM].state("route/E1-E3"))
        await scene.until(lambda: scene.boxes[FIR].state("route/F1-F3"))
        locked_s = max(b.site.interlocking.restart_release_s for b in scene.district.boxes.values())
        scene.say(FIR, f"Good morning. After a start, all track stays locked for {locked_s:g} s.")
        await scene.wait(locked_s)

    async def _arrive(self) -> None:
        elm, fir, driver = self._elm, self._fir, self._driver
        await fir.do(fir.route("F1-F3"))
        movement = driver.start("F1", "F3", "E1", "E3", "E5")
        driver.say(f"Leaving the junction with {self.train}.")
        await fir.do(fir.offer(ELM))
        await elm.do(elm.accept(FIR))
        await self._send_from_fir(movement)
        await self._scene.until(lambda: self.train.sections == {"line"})
        await elm.do(elm.route("E1-E3"))
        await elm.do(elm.route("E3-E5"))
        await driver.finish(movement, "At Elm's platform.")

    async def _send_from_fir(self, movement: Movement) -> None:
        await self._fir.do(self._fir.route("F3-Elm"))

    async def _run_round(self) -> None:
        await self._shunter.uncouple(leading=1)
        await self._shunt("E5-Spur", "In the spur. Changing ends.")
        await self._driver.change_ends()
        await self._shunt("E6-E8", "In the loop, behind E7. Changing ends.", behind="E7")
        await self._driver.change_ends()

    async def _fetch_the_coach(self) -> None:
        elm, shunter = self._elm, self._shunter
        await elm.do(elm.frame("yard", unlock=True))
        await shunter.pull("3", "reverse")
        await self._shunt("E7-Siding", "Up against the coach in the siding.")
        await shunter.couple()
        await self._driver.change_ends()
        await self._shunt("E10-E8", "Back in the loop with the coach.")
        await shunter.pull("3", "normal")
        await elm.do(elm.frame("yard", unlock=False))

    async def _join_the_train(self) -> None:
        await self._shunt("E8-E2", "Over the crossing, behind E3. Changing ends.", behind="E3")
        await self._driver.change_ends()
        await self._shunt("E3-E5-call-on", "Up against the coaches at the platform.")
        await self._shunter.couple()
        await self._driver.change_ends()

    async def _leave(self) -> None:
        elm, fir, driver = self._elm, self._fir, self._driver
        movement = driver.start("E4", "E2", "F2", "F4", "Junction")
        await elm.do(elm.offer(FIR))
        await self._send_from_elm(movement)
        await elm.do(elm.route("E4-E2"))
        await self._scene.until(lambda: "E4" not in movement.way)
        driver.say(f"Leaving Elm with {self.train}.")
        await self._scene.until(lambda: "line" in self.train.sections)
        await fir.do(fir.route("F2-F4"))
        await fir.do(fir.route("F4-Junction"))
        await driver.finish(movement, "Through Fir, and away to the junction.")

    async def _send_from_elm(self, movement: Movement) -> None:
        await self._fir.do(self._fir.accept(ELM))
        await self._elm.do(self._elm.route("E2-Fir"))

    async def _close_the_boxes(self) -> None:
        await self._scene.until(lambda: self._scene.boxes[FIR].state("route/F4-Junction") == FREE)
        self._scene.say(FIR, "The train is out of section. That is the day.")

    async def _shunt(self, name: str, words: str, behind: str | None = None) -> None:
        route = self._elm.routes[name]
        await self._elm.do(self._elm.route(name))
        await self._driver.finish(self._driver.start(route.entry, route.exit, behind=behind), words)
