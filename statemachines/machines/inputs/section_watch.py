"""A train neither appears nor stays behind itself, so a section that shows one that did has failed.

It only raises an alarm. The interlocking takes every occupancy for a train, whatever this says.
"""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

reads_occupied = Fact("reads_occupied", "the detector reads occupied")
reads_clear = Fact("reads_clear", "the detector reads clear")
could_come = Fact("could_come", "a train could have come in, from beside it or from out of sight")
near = Fact("near", "a section beside it may hold a train")
left_behind = Fact("left_behind", "its train has drawn clear of it, and no vehicle is left there")

may_hold = Fact("may_hold", "it may hold a train, which explains the sections beside it")
failed = Fact("failed", "alarm: it is occupied with no train to explain it")

UNKNOWN = "unknown"
CLEAR = "clear"
TRAIN = "train"
LEFT = "left"
SUSPECT = "suspect"
FAILED = "failed"
MASKING = "masking"
MENDING = "mending"

TABLE = Table(
    name="section-watch",
    purpose="Raises an alarm when a section is occupied with no train to explain it.",
    inputs=[reads_occupied, reads_clear, could_come, near, left_behind],
    outputs=[may_hold, failed],
    states=[
        State(UNKNOWN, energises=[may_hold]),
        State(CLEAR),
        State(TRAIN, energises=[may_hold]),
        State(LEFT, energises=[may_hold], timer="clear_confirm"),
        State(SUSPECT, timer="failure_confirm"),
        State(FAILED, energises=[failed], restart_as=MASKING),
        State(MASKING, energises=[may_hold, failed], restart_as=MASKING),
        State(MENDING, energises=[may_hold, failed], timer="clear_confirm", restart_as=MASKING),
    ],
    in_service=CLEAR,
    rows=[
        *from_each(
            [CLEAR, TRAIN, LEFT, SUSPECT],
            UNKNOWN,
            when=~reads_occupied & ~reads_clear,
            why="the detector cannot be read",
        ),
        *from_each([UNKNOWN, LEFT], TRAIN, when=reads_occupied, why="a train may have been there"),
        *from_each([CLEAR, SUSPECT], TRAIN, when=reads_occupied & could_come, why="it is a train"),
        Row(CLEAR, SUSPECT, when=reads_occupied, why="no train could have come"),
        *from_each([UNKNOWN, SUSPECT], CLEAR, when=reads_clear, why="it is clear"),
        Row(SUSPECT, FAILED, when=elapsed, why="it is no flicker"),
        Row(TRAIN, LEFT, when=~reads_occupied, why="the detector reads clear"),
        Row(TRAIN, MASKING, when=left_behind, why="it has stayed occupied behind its train"),
        Row(LEFT, CLEAR, when=elapsed, why="it has stayed clear"),
        #
        *from_each([FAILED, MASKING], MENDING, when=reads_clear, why="the detector reads clear"),
        Row(FAILED, MASKING, when=near, why="a train could enter it unseen"),
        Row(MENDING, MASKING, when=~reads_clear, why="it has not stayed clear"),
        Row(MENDING, CLEAR, when=elapsed, why="it has stayed clear"),
    ],
)
