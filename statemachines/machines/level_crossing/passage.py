"""Whether one track lets the road open.

Any occupied or unknown section closes it, with one exception: a train that has crossed the island
*masks* the far approach, so that the road opens behind its tail. The island is never masked.
"""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table

unknown = Fact("unknown", "a section of the track is unknown")
island_clear = Fact("island_clear", "the island is clear")
a_clear = Fact("a_clear", "approach a is clear")
b_clear = Fact("b_clear", "approach b is clear")
a_expected = Fact("a_expected", "a train was next to the island on side a, or vanished there")
b_expected = Fact("b_expected", "a train was next to the island on side b, or vanished there")
a_departing = Fact("a_departing", "what occupies approach a came over the island")
b_departing = Fact("b_departing", "what occupies approach b came over the island")
a_left = Fact("a_left", "approach a has just cleared")
b_left = Fact("b_left", "approach b has just cleared")

road_free = Fact("road_free", "no train on this track needs the road closed")
from_a = Fact("from_a", "a train is coming from side a")
from_b = Fact("from_b", "a train is coming from side b")
mask_a = Fact("mask_a", "approach a is masked")
mask_b = Fact("mask_b", "approach b is masked")

UNSURE = "unsure"
CLEAR = "clear"
FROM_A = "approaching-from-a"
OVER_TO_B = "crossing-to-b"
RECEDING_B = "receding-on-b"
FROM_B = "approaching-from-b"
OVER_TO_A = "crossing-to-a"
RECEDING_A = "receding-on-a"


def _one_way(
    states: tuple[str, str, str],
    near_clear: Fact,
    near_expected: Fact,
    far_clear: Fact,
    far_departing: Fact,
    far_left: Fact,
) -> list[Row]:
    """The rows for a train in one direction. Those for the other are their mirror image."""
    approaching, over, receding = states
    return [
        Row(
            UNSURE,
            approaching,
            when=~unknown & island_clear & far_clear & ~near_clear,
            why="only one approach is occupied",
        ),
        Row(
            CLEAR,
            over,
            when=~unknown & ~island_clear & far_clear & near_expected,
            why="a vanished train reaches the island",
        ),
        Row(
            CLEAR,
            approaching,
            when=~unknown & island_clear & far_clear & ~near_clear,
            why="a train is approaching",
        ),
        #
        Row(approaching, UNSURE, when=unknown | ~far_clear, why="another section is not clear"),
        Row(approaching, over, when=~island_clear & near_expected, why="it reaches the island"),
        Row(approaching, UNSURE, when=~island_clear | near_clear, why="it did not come in order"),
        #
        Row(over, UNSURE, when=unknown | far_left, why="the train cannot be followed"),
        Row(
            over,
            receding,
            when=island_clear & near_clear & far_departing,
            why="its tail has cleared the island",
        ),
        Row(over, UNSURE, when=island_clear, why="another train may be coming"),
        #
        Row(receding, UNSURE, when=~island_clear | ~near_clear, why="another section is not clear"),
        Row(receding, CLEAR, when=far_clear, why="the train has left"),
        Row(receding, UNSURE, when=~far_departing, why="it is no longer seen to be leaving"),
        Row(receding, UNSURE, when=elapsed, why="it has stayed too long"),
    ]


all_clear = a_clear & island_clear & b_clear

TABLE = Table(
    name="passage",
    purpose="Follows a train over one track and masks the far approach behind it.",
    inputs=[
        unknown,
        island_clear,
        a_clear,
        b_clear,
        a_expected,
        b_expected,
        a_departing,
        b_departing,
        a_left,
        b_left,
    ],
    outputs=[road_free, from_a, from_b, mask_a, mask_b],
    states=[
        State(UNSURE),
        State(CLEAR, energises=[road_free]),
        State(FROM_A, energises=[from_a]),
        State(OVER_TO_B, energises=[from_a]),
        State(RECEDING_B, energises=[road_free, mask_b], timer="receding_limit"),
        State(FROM_B, energises=[from_b]),
        State(OVER_TO_A, energises=[from_b]),
        State(RECEDING_A, energises=[road_free, mask_a], timer="receding_limit"),
    ],
    in_service=CLEAR,
    rows=[
        *_one_way(
            (FROM_A, OVER_TO_B, RECEDING_B), a_clear, a_expected, b_clear, b_departing, b_left
        ),
        *_one_way(
            (FROM_B, OVER_TO_A, RECEDING_A), b_clear, b_expected, a_clear, a_departing, a_left
        ),
        Row(CLEAR, UNSURE, when=~all_clear, why="a section is not clear"),
        Row(UNSURE, CLEAR, when=all_clear, why="every section is clear"),
    ],
)
