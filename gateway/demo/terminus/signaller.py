"""The signaller of one box: a simulated one, or the user, who is told what is wanted next."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from gateway.demo.terminus.scene import Scene
from specs.site.channels import Channel
from specs.site.station import Lie
from statemachines.machines.station import presence, route, signal
from statemachines.machines.working import authority, single_line

THINKING_S = 3.0
TRY_AGAIN_S = 5.0
_GRANTED = (route.SETTING, route.LOCKED, route.ENTERED)


@dataclass(frozen=True)
class Task:
    subject: str
    verb: str
    words: str
    """As an instruction, such as `set the route from E1 to E3`."""
    done: Callable[[], object]
    reason: str = ""


class Signaller:
    def __init__(self, scene: Scene, name: str, is_user: bool = False) -> None:
        self._scene, self._name, self._is_user = scene, name, is_user
        self._box, self._lineside = scene.boxes[name], scene.district.boxes[name]
        self._site = self._lineside.site
        self.routes = self._site.routes

    async def do(self, task: Task) -> None:
        """A refused command is given again until the interlocking allows it."""
        scene = self._scene
        if self._is_user:
            if not task.done():
                scene.say("You", f"Please {task.words}.")
            await scene.until(task.done)
            return
        await scene.wait(THINKING_S)
        told = None
        while not task.done():
            refusal = await self._box.refusal(task.subject, task.verb, task.reason)
            if refusal and refusal != told:
                scene.say(self._name, f"I cannot {task.words} yet: {(told := refusal)}.")
            await scene.wait(TRY_AGAIN_S, or_until=task.done)
        scene.say(self._name, f"I {task.words}.")

    async def try_once(self, task: Task) -> None:
        """For what a failure should stop. The user is left to try such things unasked."""
        if not self._is_user:
            await self._scene.wait(THINKING_S)
            refusal = await self._box.refusal(task.subject, task.verb, task.reason)
            await self._scene.wait(THINKING_S)
            outcome = "and can" if task.done() else f"but {refusal or 'nothing changes'}"
            self._scene.say(self._name, f"I try to {task.words}, {outcome}.")

    async def put_right(self) -> None:
        """Once a fault has gone, asks again for a signal or an acceptance that it took back."""
        for task in () if self._is_user else list(self._taken_back()):
            await self._box.refusal(task.subject, task.verb, task.reason)
            await self._scene.wait(THINKING_S, or_until=task.done)
            if task.done():
                self._scene.say(self._name, f"I {task.words} again.")

    def _taken_back(self) -> Iterator[Task]:
        state = self._box.state
        for end in self._site.single_lines:
            if state(f"single-line/{end}") == single_line.KEPT:
                yield self.accept(end)
        for name, spec in self.routes.items():
            if (state(f"route/{name}"), state(f"signal/{spec.entry}")) == (
                route.LOCKED,
                signal.HELD,
            ):
                coil = self._site.signals[spec.entry].proceed
                yield replace(self.route(name), done=partial(self._on, coil))

    def route(self, name: str) -> Task:
        spec = self.routes[name]
        kind = "route" if spec.kind == "main" else f"{spec.kind} route"
        return Task(
            f"route/{name}",
            "set",
            f"set the {kind} from {spec.entry} to {spec.exit}",
            lambda: self._box.state(f"route/{name}") in _GRANTED,
        )

    def offer(self, end: str) -> Task:
        coil = self._site.single_lines[end].offer
        return Task(f"line/{end}", "offer", f"offer the train to {end}", lambda: self._on(coil))

    def accept(self, end: str) -> Task:
        coil = self._site.single_lines[end].accept
        return Task(f"line/{end}", "accept", f"accept the train from {end}", lambda: self._on(coil))

    def withdraw(self, end: str) -> Task:
        coil = self._site.single_lines[end].offer
        words = f"withdraw the offer to {end}"
        return Task(f"line/{end}", "withdraw", words, lambda: not self._on(coil))

    def force(self, points: str, lie: Lie, reason: str) -> Task:
        return Task(
            f"points/{points}",
            f"force-{lie}",
            f"force points {points} {lie}",
            lambda: self._box.state(f"points/{points}") == lie,
            reason,
        )

    def authorise(self, name: str, reason: str) -> Task:
        spec = self.routes[name]
        return Task(
            f"route/{name}",
            "authorise",
            f"authorise the train past {spec.entry} at stop, as far as {spec.exit}",
            lambda: self._box.state(f"authority/{name}") == authority.GIVEN,
            reason,
        )

    def end_authority(self, name: str) -> Task:
        return Task(
            f"route/{name}",
            "end-authority",
            f"end the authority for {name}",
            lambda: self._box.state(f"authority/{name}") == authority.NONE,
        )

    def release(self, section: str) -> Task:
        """A section that has read occupied holds that train until somebody answers for it."""
        return Task(
            f"section/{section}",
            "release",
            f"give section {section} an emergency release",
            lambda: self._box.state(f"presence/{section}") in (presence.RELEASING, presence.VACANT),
        )

    def frame(self, name: str, unlock: bool) -> Task:
        verb = "unlock" if unlock else "lock"
        return Task(
            f"ground-frame/{name}",
            verb,
            f"{verb} ground frame {name}",
            lambda: self._lineside.is_released(name) == unlock,
        )

    def _on(self, coil: Channel | None) -> bool:
        return coil is not None and self._lineside.energised(coil)
