"""The lights and barriers.

Lights come first, then the entry barriers, then any exit barriers; the lights stay on until all
are proved up. Once begun, a closure runs to the end. Where there are no barriers, `up` and `down`
always hold and the machine passes straight through the states that move them.
"""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

outputs_lost = Fact("outputs_lost", "a panel that carries its coils is lost")
recovered = Fact("recovered", "its inputs have been good for the recovery time")
train = Fact("train", "a track or a route needs the road closed")
held = Fact("held", "a maintenance override holds the road closed")
fault = Fact("fault", "a lamp has failed, or a barrier is proved both up and down")
another_due = Fact("another_due", "an outer section shows another train")
has_amber = Fact("has_amber", "the crossing has an amber light")
up = Fact("up", "every barrier is proved up")
entry_down = Fact("entry_down", "the entry barriers are proved down")
down = Fact("down", "every barrier is proved down")

silence = Fact("silence", "lights and bell off")
amber = Fact("amber", "amber in place of red")
hold_up = Fact("hold_up", "entry barriers held up")
hold_exit_up = Fact("hold_exit_up", "exit barriers held up")
closed_and_proved = Fact("closed_and_proved", "a protecting signal may clear")
not_down = Fact("not_down", "alarm: a barrier is not proved down")
not_up = Fact("not_up", "alarm: a barrier is not proved up")

STARTING = "starting"
OPEN = "open"
AMBER = "amber"
WARNING = "warning"
LOWERING = "lowering"
LOWERING_ALL = "lowering-all"
CLOSED = "closed"
RAISING = "raising"
FAILED_TO_LOWER = "failed-to-lower"
NOT_PROVED_DOWN = "not-proved-down"
FAILED_TO_RAISE = "failed-to-raise"

must_close = train | held | fault | ~recovered
may_rise = ~train & ~held & ~fault & ~another_due

TABLE = Table(
    name="crossing",
    purpose="Works the lights and barriers for any number of tracks.",
    inputs=[
        outputs_lost,
        recovered,
        train,
        held,
        fault,
        another_due,
        has_amber,
        up,
        entry_down,
        down,
    ],
    outputs=[silence, amber, hold_up, hold_exit_up, closed_and_proved, not_down, not_up],
    states=[
        State(STARTING),
        State(OPEN, energises=[silence, hold_up, hold_exit_up]),
        State(AMBER, energises=[amber, hold_up, hold_exit_up], timer="amber"),
        State(WARNING, energises=[hold_up, hold_exit_up], timer="lights_before_barriers"),
        State(LOWERING, energises=[hold_exit_up], timer="barrier_travel"),
        State(LOWERING_ALL, timer="barrier_travel"),
        State(CLOSED, energises=[closed_and_proved]),
        State(RAISING, energises=[hold_up, hold_exit_up], timer="barrier_travel"),
        # Vehicles can still get in, so they must still be able to get out.
        State(FAILED_TO_LOWER, energises=[hold_exit_up, not_down]),
        State(NOT_PROVED_DOWN, energises=[not_down]),
        State(FAILED_TO_RAISE, energises=[hold_up, hold_exit_up, not_up]),
    ],
    in_service=OPEN,
    rows=[
        *from_each(
            [OPEN, AMBER, WARNING, LOWERING, RAISING, FAILED_TO_RAISE],
            STARTING,
            when=outputs_lost,
            why="its coils cannot be driven",
        ),
        Row(FAILED_TO_LOWER, NOT_PROVED_DOWN, when=outputs_lost, why="its coils cannot be driven"),
        *from_each([LOWERING_ALL, CLOSED], STARTING, when=~recovered, why="an input is lost"),
        #
        Row(STARTING, RAISING, when=recovered & may_rise, why="in service, and no train"),
        Row(STARTING, LOWERING_ALL, when=recovered, why="in service, and staying closed"),
        #
        Row(OPEN, WARNING, when=~recovered, why="an input is lost"),
        Row(OPEN, WARNING, when=fault | ~up, why="a lamp or a barrier is at fault"),
        Row(OPEN, AMBER, when=(train | held) & has_amber, why="the road must close"),
        Row(OPEN, WARNING, when=train, why="a train is coming"),
        Row(OPEN, WARNING, when=held, why="closed for maintenance"),
        Row(AMBER, WARNING, when=elapsed, why="amber has shown for its time"),
        Row(WARNING, LOWERING, when=elapsed, why="the lights have shown for their time"),
        #
        Row(LOWERING, CLOSED, when=down & recovered, why="the barriers are proved down"),
        Row(LOWERING, LOWERING_ALL, when=entry_down, why="the entry barriers are proved down"),
        Row(LOWERING, FAILED_TO_LOWER, when=elapsed, why="the barriers took too long"),
        Row(LOWERING_ALL, CLOSED, when=down, why="the barriers are proved down"),
        Row(LOWERING_ALL, NOT_PROVED_DOWN, when=elapsed, why="the barriers took too long"),
        Row(FAILED_TO_LOWER, LOWERING_ALL, when=entry_down, why="the entry barriers are down"),
        Row(NOT_PROVED_DOWN, CLOSED, when=down & recovered, why="the barriers are proved down"),
        #
        Row(CLOSED, NOT_PROVED_DOWN, when=~down, why="a barrier is no longer proved down"),
        Row(CLOSED, RAISING, when=may_rise, why="no train is coming"),
        #
        *from_each(
            [RAISING, FAILED_TO_RAISE], LOWERING, when=must_close, why="the road must close again"
        ),
        *from_each([RAISING, FAILED_TO_RAISE], OPEN, when=up, why="the barriers are proved up"),
        Row(RAISING, FAILED_TO_RAISE, when=elapsed, why="the barriers took too long"),
    ],
)
