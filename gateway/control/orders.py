"""Commands from outside: each acts once or not at all, and a refusal says why."""

import time
from difflib import get_close_matches

from gateway.control.alarms.attendant import Attendant
from gateway.control.counted.confirmations import Confirmations, fault_in_reason
from gateway.control.counted.kinds import counted_as
from gateway.control.counted.sealed_buttons import PANEL, sealed_orders
from gateway.control.counted.tally import Tally
from gateway.control.cycle import Cycle
from gateway.control.journal.entries import Entry, Kind
from gateway.control.leases import Leases
from gateway.control.records import Records
from gateway.control.refusals.by_command import Refusals
from gateway.control.refusals.by_table import took_effect
from gateway.control.socket.protocol import (
    ALARM_VERBS,
    LONGEST_DEADLINE_S,
    NEEDS_REASON,
    Order,
    Verdict,
)
from safety.gate.interlocking import Interlocking, Outcome
from specs.site import Site
from statemachines.machines.station import route
from statemachines.notation.network import Command
from statemachines.wiring.leases import TAKE

MOST_REMEMBERED = 20_000


class Orders:
    def __init__(
        self,
        site: Site,
        interlocking: Interlocking,
        cycle: Cycle,
        records: Records,
        refusals: Refusals,
        leases: Leases,
        confirmations: Confirmations,
        tally: Tally,
        attendant: Attendant,
    ) -> None:
        self._attendant = attendant
        self._site, self._refusals, self._leases = site, refusals, leases
        self._confirmations, self._tally = confirmations, tally
        records.on_outcome += self._note_panel_refusals, self._note_sealed_orders
        self._interlocking = interlocking
        self._cycle = cycle
        self._records = records
        self._commands = set(interlocking.network.commands)
        self._answered: dict[str, tuple[float, Verdict]] = {}

    def hear(self, order: Order) -> Verdict:
        """For all that comes from another process: a counted command must be confirmed first."""
        real_s, kind = time.monotonic(), counted_as(Command(order.subject, order.verb))
        self._forget(real_s)
        if not kind or order.id in self._answered:
            return self._answer(order, None)
        if refusal := self._refusal(order, real_s):
            return self._answer(order, refusal)
        if order.confirmation:
            return self._answer(order, self._confirmations.refusal(order, real_s))
        if not order.reason:
            return self._answer(order, None if kind.may_be_bare else NEEDS_REASON)
        question = self._confirmations.ask(order, real_s)
        return Verdict(order.id, False, "it needs confirming", self._records.event, question)

    def carry_out(self, order: Order) -> Verdict:
        """With no second step. For a test run that has control in its own process."""
        self._forget(time.monotonic())
        return self._answer(order, None)

    def _answer(self, order: Order, unconfirmed: str | None) -> Verdict:
        real_s = time.monotonic()
        if order.verb == TAKE and not self._refusal(order, real_s):
            held = self._leases.renew(order.subject, order.who)
            return Verdict(order.id, held, "" if held else "a panel is lost", self._records.event)
        if order.id in self._answered:
            return self._answered[order.id][1]
        if len(self._answered) >= MOST_REMEMBERED:
            return Verdict(order.id, False, "too many commands; wait a minute", self._records.event)
        if refusal := self._refusal(order, real_s) or unconfirmed:
            accepted, reason = False, refusal
        elif order.verb in ALARM_VERBS:
            reason = self._attendant.obey(order) or ""
            accepted = not reason
        else:
            accepted, reason = self._give(order)
        if reason:
            value = order.verb if accepted else f"{order.verb} refused"
            self._records.note(Entry(Kind.ACTION, order.subject, value, reason, order.who))
        verdict = Verdict(order.id, accepted, reason, self._records.event)
        self._answered[order.id] = real_s + LONGEST_DEADLINE_S, verdict
        return verdict

    def _forget(self, real_s: float) -> None:
        """By then its deadline has passed, so a repeat is refused as late."""
        while (oldest := next(iter(self._answered), None)) is not None:
            if self._answered[oldest][0] >= real_s:
                return
            del self._answered[oldest]

    def _refusal(self, order: Order, real_s: float) -> str | None:
        if not order.deadline_s >= real_s:
            return "it arrived after its deadline"
        if order.deadline_s > real_s + LONGEST_DEADLINE_S:
            return f"its deadline is more than {LONGEST_DEADLINE_S:g} s away"
        if fault := fault_in_reason(order.reason):
            return fault
        if order.verb in ALARM_VERBS:
            return None
        if Command(order.subject, order.verb) not in self._commands:
            able = sorted(c.subject for c in self._commands if c.verb == order.verb)
            nearest = get_close_matches(order.subject, able, n=5, cutoff=0)
            hint = f"; these do: {', '.join(nearest)}" if nearest else ""
            return f"nothing named '{order.subject}' takes '{order.verb}'{hint}"
        if trip := self._interlocking.trip:
            return f"the gateway has dropped every output and must be restarted: {trip}"
        return None

    def _give(self, order: Order) -> tuple[bool, str]:
        """A command that changes nothing because it is already so, such as a second emergency, is
        accepted. One that frees some latches but not others is accepted with the reason."""
        command = Command(order.subject, order.verb)
        waiting = self._interlocking.runner.unmet(command.fact)
        entry = Entry(Kind.COMMAND, order.subject, order.verb, order.reason, order.who)
        with self._tally.giving(order):
            outcome = self._cycle.event([entry])
        if outcome.trip:
            return False, outcome.trip
        if self._refusals.explains(command):
            return self._verdict(order, outcome)
        reasons = [
            f"{machine} waits until {' and '.join(fact.means for fact in needs)}"
            for machine, needs in waiting.items()
            if needs
        ]
        acted = any(move.machine in waiting and not waiting[move.machine] for move in outcome.moves)
        return acted or not reasons, "; ".join(reasons)

    def _verdict(self, order: Order, outcome: Outcome, sealed: bool = False) -> tuple[bool, str]:
        command, network = Command(order.subject, order.verb), self._interlocking.network
        accepted, remark = self._refusals.verdict(command, outcome.moves, sealed)
        kind = counted_as(command)
        if kind and accepted and not took_effect(network, command, outcome.moves):
            remark = self._tally.repeated(order, kind) or remark
        return accepted, remark

    def _note_panel_refusals(self, outcome: Outcome) -> None:
        """A lever gets no answer, so the journal gives the reason."""
        for move in outcome.moves:
            table, _, name = move.machine.partition("/")
            if (table, move.row.target) == (
                route.TABLE.name,
                route.REFUSED,
            ) and self._refusals.is_local(name):
                reason = self._refusals.of_route(name)
                self._records.note(Entry(Kind.ACTION, move.machine, "set refused", reason, PANEL))

    def _note_sealed_orders(self, outcome: Outcome) -> None:
        for order in sealed_orders(self._site, self._interlocking.runner, outcome):
            accepted, remark = self._verdict(order, outcome, sealed=True)
            value = order.verb if accepted else f"{order.verb} refused"
            detail = f"{order.reason}: {remark}" if remark else order.reason
            self._records.note(Entry(Kind.ACTION, order.subject, value, detail, PANEL))
