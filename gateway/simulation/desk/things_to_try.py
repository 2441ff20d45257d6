"""A few things for a newcomer to try, chosen to suit the site and where its trains are."""

import asyncio
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from gateway.control.journal.reader import last_site
from gateway.control.socket.client import ControlUnreachableError, connect
from gateway.simulation.actions import ActionRefusedError
from gateway.simulation.desk.desk import Desk
from gateway.simulation.desk.messages import DriverOrder, NewTrain, Outcome, Thing, TrainView
from specs.site.station import Route

WHO = "simulation:signaller"
LOOK_S = 0.25
# Each refusal is journalled, so a route is not asked for at every look.
TRY_AGAIN_S = 3.0


class ThingsToTry:
    def __init__(self, desk: Desk, folder: Path) -> None:
        self._desk, self._folder, self._crewed = desk, folder, desk.crewed
        self._site, self._routes = desk.site, desk.site.routes
        self._way_in = next((place for place in desk.drivers.places() if place.arriving), None)
        self._failed: dict[str, str] = {}
        """By thing, the action that it last put in force."""
        self._signalling: dict[str, asyncio.Task[None]] = {}
        """By the number of the train."""

    def listed(self) -> list[Thing]:
        return [Thing(id=key, label=label) for key, label, _ in self._offered()]

    def try_out(self, thing: str) -> Outcome:
        for key, _, do in self._offered():
            if key == thing:
                return do()
        raise ActionRefusedError(f"this site has no thing to try named '{thing}'")

    def close(self) -> None:
        for task in self._signalling.values():
            task.cancel()

    def _offered(self) -> Iterator[tuple[str, str, Callable[[], Outcome]]]:
        active = {action.id for action in self._desk.actions() if action.active}
        if self._crewed and any(train.held for train in self._desk.drivers.trains()):
            yield "train", "Let the train go", self._let_go
        elif self._crewed:
            yield "train", "Stop the train", self._stop
        elif self._way_in:
            yield "train", "Signal a train through" if self._routes else "Send a train", self._send
        if self._failed.get("track-circuit") in active:
            yield "track-circuit", "Mend the track circuit", self._mend
        elif self._site.sections:
            yield "track-circuit", "Fail a track circuit", self._fail
        if self._failed.get("link") in active:
            yield "link", "Restore the link", self._restore
        elif self._site.panels:
            yield "link", "Cut a link", self._cut

    def _stop(self) -> Outcome:
        self._order_all(DriverOrder(verb="stop"))
        return Outcome(words="The driver brakes. Watch the track ahead stay locked for the train.")

    def _let_go(self) -> Outcome:
        self._order_all(DriverOrder(verb="go"))
        return Outcome(words="The day goes on. Watch each section free itself behind the train.")

    def _order_all(self, order: DriverOrder) -> None:
        for train in self._desk.drivers.trains():
            self._desk.drive(train.id, order)

    def _send(self) -> Outcome:
        assert self._way_in
        place = self._way_in
        if not (place.part or "").startswith("signal/"):
            sent = self._desk.add(NewTrain(place=place.id))
            sent.words += " Watch the sections turn red, and the road close before it comes."
            return sent
        signal = place.id.partition("/")[2]
        self._signalling = {n: task for n, task in self._signalling.items() if not task.done()}
        ahead = self._in_the_way(signal)
        if due := next((n for n in self._signalling if self._train(n) in (None, ahead)), None):
            raise ActionRefusedError(f"train {due} is being signalled; another can follow it soon")
        number = ahead.number if ahead else self._desk.free_number()
        new = NewTrain(place=place.id, number=None if ahead else number)
        signal, is_there = (ahead.signal or signal, True) if ahead else (signal, self._enters(new))
        self._signalling[number] = asyncio.create_task(
            self._signal(number, None if is_there else new)
        )
        when = "" if is_there else ", once it can enter"
        words = (
            f"Train {number} is signalled from {signal}{when}. "
            "As soon as the track allows, watch each route lock and its signal clear."
        )
        return Outcome(words=words, part=f"signal/{signal}", train=None if ahead else number)

    def _in_the_way(self, signal: str) -> TrainView | None:
        """A train that a new one would only queue behind."""
        route = self._straightest(signal)
        signals = {signal, self._routes[route].exit if route else signal}
        return next((t for t in self._desk.drivers.trains() if t.signal in signals), None)

    def _enters(self, new: NewTrain) -> bool:
        with suppress(ActionRefusedError):
            return bool(self._desk.add(new))
        return False

    async def _signal(self, number: str, still_to_enter: NewTrain | None) -> None:
        """Sets each route once, so one that the user cancels stays cancelled."""
        began_with = await asyncio.to_thread(last_site, self._folder)
        while still_to_enter and not self._enters(still_to_enter):
            await asyncio.sleep(TRY_AGAIN_S)
        done: set[str] = set()
        while (train := self._train(number)) and train.signal:
            name = None if train.signal in done else self._straightest(train.signal)
            # Restarted on another site file, the gateway may have real devices.
            if name and await asyncio.to_thread(last_site, self._folder) != began_with:
                return
            if name and not await self._set(name):
                await asyncio.sleep(TRY_AGAIN_S)
            else:
                done.add(train.signal)
                await asyncio.sleep(LOOK_S)

    def _train(self, number: str) -> TrainView | None:
        return next((t for t in self._desk.drivers.trains() if t.number == number), None)

    def _straightest(self, signal: str) -> str | None:
        def turns(name: str) -> tuple[bool, int]:
            route = self._routes[name]
            return route.kind != "main", sum(one.lie == "reverse" for one in route.points)

        names = (name for name, route in self._routes.items() if route.entry == signal)
        return min(names, key=turns, default=None)

    async def _set(self, route: str) -> bool:
        with suppress(ControlUnreachableError):
            async with connect(self._folder) as client:
                return (await client.order(f"route/{route}", "set", WHO)).accepted
        return False

    def _fail(self) -> Outcome:
        name = self._quiet_section()
        self._desk.switch(f"fail/{name}", True)
        self._failed["track-circuit"] = f"fail/{name}"
        held = "no route can be set over it" if self._routes else "the road closes"
        words = f"Section {name} reads occupied, with no train there: {held}. Watch for the alarm."
        return Outcome(words=words, part=f"section/{name}")

    def _mend(self) -> Outcome:
        outcome = self._desk.switch(action := self._failed["track-circuit"], False)
        then = (
            "It passed for a train, so it stays held: choose it, and give an emergency release."
            if self._routes
            else "If the road stays closed, reset the crossing."
        )
        outcome.words = f"Section {action.partition('/')[2]} is mended. {then}"
        return outcome

    def _quiet_section(self) -> str:
        """One that no train is near, and that no train could enter the site by."""
        trains, routes = self._desk.drivers.trains(), self._routes.values()
        taken = {name for train in trains for name in train.sections}
        signals = {train.signal for train in trains}
        near = (r for r in routes if r.entry in signals or taken.intersection(r.sections))
        in_use = {name for route in near for name in route.sections}
        # Beside a train, a failure passes for that train and raises no alarm.
        beside = {name for r in routes if in_use.intersection(r.sections) for name in r.sections}
        outer = {route.sections[-1] for route in routes if self._leaves(route)}
        islands = {name for one in self._site.crossings.values() for name in one.road_sections}
        uses = Counter(name for route in routes for name in route.sections)

        def harm(name: str) -> tuple[int, ...]:
            unseen = not uses[name] if routes else name not in islands
            return name in taken, unseen, name in outer, name in in_use, name in beside, uses[name]

        names = list(self._site.sections)
        return min(names[len(names) // 2 :] + names[: len(names) // 2], key=harm)

    def _leaves(self, route: Route) -> bool:
        return route.exit not in self._site.signals and route.exit not in self._site.buffers

    def _cut(self) -> Outcome:
        wires = Counter(channel.panel for _, channel in self._site.channels())
        name = min(self._site.panels, key=lambda panel: wires[panel])
        self._failed["link"] = f"cut-panel/{name}" if self._crewed else f"cut/{name}"
        self._desk.switch(self._failed["link"], True)
        words = (
            f"The link to panel {name} is cut. Watch the alarm: all that the panel reads is "
            "unknown, and its coils drop to the safe side."
        )
        return Outcome(words=words)

    def _restore(self) -> Outcome:
        self._desk.switch(self._failed["link"], False)
        words = "The link is back. Its alarm stays until you acknowledge it."
        again = " A signal that went back waits until its route is requested again."
        return Outcome(words=words + again * bool(self._routes))
