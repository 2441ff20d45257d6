"""Invariants of the inputs and coils themselves."""

from collections.abc import Iterator

from safety.gate.notation import Invariant, Rule
from safety.gate.readings.contacts import both_contacts, of_pair, read
from specs.site import Site
from specs.site.channels import ContactPair
from specs.site.site import channels_in, parts_in
from statemachines.machines.inputs import contact_pair
from statemachines.notation.facts import FIRST_STEP, coil, link_up, was
from statemachines.notation.guards import all_of

STARTS_DARK = Rule("starts-dark", "Nothing is energised in the first step.")
LOST_PANEL_OFF = Rule("lost-panel-off", "No coil is commanded on while its panel is lost.")
PAIR_AGREES = Rule(
    "pair-agrees", "A two-contact input is proved 1 or 0 exactly while both contacts say so."
)


def of_coils(subject: str, part: object) -> Iterator[Invariant]:
    """For every coil named inside this part of a site."""
    coils = [channel for _, channel in channels_in(part) if channel.direction == "do"]
    yield STARTS_DARK.at(subject, FIRST_STEP.implies(all_of(~coil(c) for c in coils)))
    yield LOST_PANEL_OFF.at(subject, all_of(coil(c).implies(link_up(c.panel)) for c in coils))


def of_pairs(site: Site) -> Iterator[Invariant]:
    for name, pair in {both_contacts(p): p for _, p in parts_in(site, ContactPair)}.items():
        both, made, broken = read(pair), read(pair.normally_open), read(pair.normally_closed)
        says_one, says_zero = made.one & broken.zero, made.zero & broken.one
        from_zero = of_pair(pair, contact_pair.from_zero)
        yield PAIR_AGREES.at(
            name,
            both.one.implies(says_one)
            & says_one.implies(both.one)
            & both.settled_zero.implies(says_zero)
            & says_zero.implies(both.settled_zero & both.zero)
            & both.zero.implies(made.known & broken.known & ~says_one)
            & from_zero.implies(says_zero | was(from_zero) & both.zero),
        )
