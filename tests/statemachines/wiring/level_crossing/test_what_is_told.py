"""Each case is one that the meaning of a machine's input decides, and that no scenario reaches."""

import pytest

from statemachines.wiring import network_for
from statemachines.wiring.inputs import read
from tests.support.sites.uncommon import FORKED, LONG
from tests.support.told import holds, reading, told

LANE = LONG.crossings["lane"]
UP, DOWN, CHAIN = LANE.barriers.up, LANE.barriers.down, LANE.obstruction


@pytest.fixture
def network():
    return network_for(LONG)


def line(before, now, sections=LONG.sections):
    """From west to east, a section is clear (.), occupied (#) or unknown (?)."""
    return [
        f"section/lane/{name}:{'clear' if mark == '.' else 'occupied'}{when}"
        for picture, when in ((before, "@before"), (now, ""))
        for name, mark in zip(sections, picture.replace(" ", ""), strict=True)
        if mark != "?"
    ]


# The outer section, the three of side a, the island, and the two of side b.
CHANGES = """
moves_inwards   . #.. . ..   . ##. . ..   yes
moves_inwards   . ##. . ..   . .#. . ..   yes
moves_inwards   . ... . ..   . #.. . ..   yes
moves_inwards   . #.. . ..   . ..# . ..   yes
moves_inwards   . #.. . ..   . #.# . ..   yes
moves_inwards   . #.. . ..   . .#. . ..   yes
moves_inwards   . ... # ..   . ..# # ..   no
moves_inwards   . ..# . ..   . .## . ..   no
moves_inwards   . ..# . ..   . ### . ..   no
moves_inwards   . .#. . ..   . #.. . ..   no
moves_inwards   . #.. . ..   . #.. . ..   no
moves_inwards   . #.# . ..   . #.# . ..   no
moves_inwards   . #.. . ..   . ... . ..   no
second_train    # .#. . ..   # ##. . ..   yes
second_train    # .#. . ..   . ##. . ..   yes
second_train    . ..# . #.   . ..# # ..   yes
second_train    . .#. . ..   . ##. . ..   no
second_train    # #.. . ..   # #.. . ..   no
backing_unseen  . #.. . ..   . #?. . ..   yes
backing_unseen  . .#. . ..   . ... . ..   yes
backing_unseen  . ##. . ..   . .#. . ..   yes
backing_unseen  # #.. . ..   . #.. . ..   yes
backing_unseen  . #.. . ..   . ##. . ..   yes
backing_unseen  . .#. . ..   . ##. . ..   no
backing_unseen  . ##. . ..   . #.. . ..   no
unknown         . ... . ..   . ... ? ..   yes
leaves_island   . ... # ..   . ..# # ..   yes
leaves_island   . ... . #.   . ..# # ..   yes
leaves_island   . ..# # ..   . ..# # ..   no
"""


@pytest.mark.parametrize("case", CHANGES.strip().splitlines(), ids=lambda c: " ".join(c.split()))
def test_an_approach_is_told_what_a_change_of_occupancy_means(network, case):
    name, *marks, answer = case.split()
    facts = line("".join(marks[:4]), "".join(marks[4:]))
    assert told(network, "approach/lane/1a", name, *facts) == (answer == "yes")


@pytest.mark.parametrize(
    ("before", "now", "swept"),
    [(".#.....", ".......", True), ("..#....", ".......", False), (".#.#...", "...#...", False)],
)
def test_a_masked_train_sweeps_a_side_only_by_leaving_its_far_end(network, before, now, swept):
    facts = "passage/lane/1:mask_a@before", *line(before, now)
    assert told(network, "vanished-train/lane/1a", "swept", *facts) == swept


def test_the_way_in_is_not_clear_with_a_train_on_the_approach(network):
    assert not told(network, "vanished-train/lane/1a", "way_in_clear", *line(*["..#...."] * 2))


@pytest.mark.parametrize("side", "ab")
def test_a_train_that_is_due_closes_the_road_even_if_the_passage_frees_it(network, side):
    free = "passage/lane/1:road_free"
    assert not told(network, "crossing/lane", "train", free)
    assert told(network, "crossing/lane", "train", free, f"approach/lane/1{side}:due")


@pytest.mark.parametrize(
    ("now", "closes"), [(".....", False), ("..#..", True), ("...#.", True), ("....?", True)]
)
def test_anything_on_a_forked_side_closes_the_road(now, closes):
    facts = "passage/lane/1:road_free", *line(now, now, FORKED.sections)
    assert told(network_for(FORKED), "crossing/lane", "train", *facts) == closes


@pytest.mark.parametrize(
    ("up", "down", "holding"),
    [
        (1, 0, {"up"}),
        (0, 1, {"down", "entry_down"}),
        (1, 1, {"fault"}),
        (1, "changing", set()),
        ("changing", 1, set()),
        (1, "unknown", set()),
        ("unknown", 1, set()),
        ("unknown", 0, set()),
    ],
)
def test_a_barrier_is_proved_only_by_both_its_inputs_once_they_settle(network, up, down, holding):
    facts = *reading(UP, up), *reading(DOWN, down)
    names = ("up", "down", "entry_down", "fault")
    assert {name for name in names if told(network, "crossing/lane", name, *facts)} == holding


def test_the_road_does_not_recover_while_a_barrier_cannot_be_read(network):
    good = ["link/hut", *(f"{section.clear}=1" for section in LONG.sections.values())]
    good += reading(UP, 0)
    assert told(network, "recovery/lane/road", "all_good", *good, *reading(DOWN, 1))
    assert not told(network, "recovery/lane/road", "all_good", *good)


@pytest.mark.parametrize(
    ("front", "back", "holding"),
    [
        (1, 0, {"erpr_up"}),
        (0, 1, {"erpr_proved_down"}),
        (1, 1, set()),
        (0, 0, set()),
        ("changing", 1, set()),
    ],
)
def test_erpr_is_up_or_down_only_when_its_contacts_agree(network, front, back, holding):
    facts = *reading(CHAIN.erpr, front), *reading(CHAIN.erpr_back, back)
    names = ("erpr_up", "erpr_proved_down")
    assert {name for name in names if told(network, "relay-chain/lane", name, *facts)} == holding


def test_the_network_has_the_sites_wires_and_no_machine_for_a_part_that_is_not_fitted(network):
    wires = {channel for _, channel in LONG.channels()}
    assert set(network.contacts) == {channel for channel in wires if channel.direction == "di"}
    assert set(network.coils) == {channel for channel in wires if channel.direction == "do"}
    assert "erpr-contact/lane" not in network.machine


def test_only_a_latch_whose_name_holds_a_place_in_a_list_is_stored_by_its_rails(network):
    assert network.machine["vanished-train/lane/1a"].stored_as == "vanished-train/lane/island/w1"
    assert network.machine["relay-chain/lane"].stored_as is None


def test_a_contact_that_is_not_fitted_reads_1_and_never_0():
    assert [holds(level) for level in vars(read(None)).values()] == [True, False, False]
