"""At Margam in 2019 nobody heard the train. An alarm that gets no answer must reach somebody."""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

urgent = Fact("urgent", "the party hears an alarm, or is told to leave the track")
another = Fact("another", "an alarm begins for one more train")
acknowledged = Fact("acknowledged", "the party says that it has heard")

asks = Fact("asks", "the page asks for an answer")
unanswered = Fact("unanswered", "alarm: the party has not answered")

CALM = "calm"
ASKING = "asking"
UNANSWERED = "unanswered"
ANSWERED = "answered"

TABLE = Table(
    name="worker-response",
    purpose="Raises an alarm on the console when a party does not answer its own.",
    inputs=[urgent, another, acknowledged],
    outputs=[asks, unanswered],
    states=[
        State(CALM),
        State(ASKING, energises=[asks], timer="acknowledge_within"),
        State(UNANSWERED, energises=[asks, unanswered]),
        State(ANSWERED),
    ],
    in_service=CALM,
    rows=[
        Row(CALM, ASKING, when=urgent, why="the party is alarmed"),
        Row(ANSWERED, ASKING, when=urgent & another, why="another train is near"),
        *from_each(
            [ASKING, UNANSWERED], ANSWERED, when=acknowledged & ~another, why="it has answered"
        ),
        Row(ASKING, UNANSWERED, when=elapsed, why="no answer came"),
        *from_each([ASKING, ANSWERED], CALM, when=~urgent, why="the alarm is over"),
    ],
)
