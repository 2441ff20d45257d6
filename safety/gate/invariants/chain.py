"""Invariants of the emergency relay chain."""

from collections.abc import Iterator

from safety.gate.notation import History, Invariant, Rule, history_fact
from safety.gate.readings.contacts import read, reset_given
from specs.site.crossing import Crossing, Obstruction
from statemachines.machines.emergency import erpr_contact, relay_chain
from statemachines.notation.facts import coil, command, machine_name, output, rose, saved, was

BUTTON_DROPS_PBR = Rule(
    "button-drops-pbr",
    "A pressed or unknown button or detector, or a notification, has PBR down in that step.",
)
LATCHED_UNTIL_RESET = Rule(
    "latched-until-reset",
    "After an emergency PBR lifts only through a reset given with every cause gone.",
)
CONFIRMED_MEANS_DOWN = Rule(
    "confirmed-means-down", "An emergency is confirmed only with PBR down and ERPR reading down."
)
CONFIRMED_ON_LIVE_CONTACT = Rule(
    "confirmed-on-live-contact",
    "An emergency is confirmed only by a back contact, or if ERPR read up since PBR last lifted.",
)
CONFIRMED_ON_DISK = Rule(
    "confirmed-on-disk", "An emergency is confirmed only once its latch is on disk."
)


def of_chain(name: str, crossing: Crossing, spec: Obstruction) -> Iterator[Invariant | History]:
    chain = machine_name(relay_chain.TABLE, name)
    confirmed = output(chain, relay_chain.confirmed)
    pbr, notified = coil(spec.pbr), command(name, "notify")
    button, detector, erpr = read(spec.button), read(spec.detector), read(spec.erpr)
    causes_gone = button.one & detector.one & ~notified

    yield BUTTON_DROPS_PBR.at(name, pbr.implies(causes_gone))

    emergency = history_fact("emergency", name)
    reported = button.zero | detector.zero | notified
    yield History(
        emergency,
        reported | was(emergency) & ~(reset_given(name, crossing) & causes_gone),
        starts_as=output(chain, relay_chain.latched),
    )
    yield LATCHED_UNTIL_RESET.at(name, emergency.implies(~pbr))

    yield CONFIRMED_MEANS_DOWN.at(name, confirmed.implies(~pbr & erpr.settled_zero))
    yield CONFIRMED_ON_DISK.at(name, rose(confirmed).implies(saved(chain)))
    if spec.erpr_back:
        yield CONFIRMED_ON_LIVE_CONTACT.at(name, confirmed.implies(read(spec.erpr_back).one))
        return
    seen_up = history_fact("erpr-seen-up", name)
    yield History(
        seen_up,
        erpr.one | was(seen_up) & ~rose(pbr),
        starts_as=output(machine_name(erpr_contact.TABLE, name), erpr_contact.seen_up),
        restricts=False,
    )
    yield CONFIRMED_ON_LIVE_CONTACT.at(name, confirmed.implies(seen_up))
