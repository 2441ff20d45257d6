"""A hand-held terminal, with which someone on a crossing can stop trains.

A press may reach the gateway late. The inputs are then given as they stood at the press, so the
machine passes through `inside` as the person did. Once notifying, only the outcome moves it.
"""

from statemachines.notation.guards import Fact, elapsed
from statemachines.notation.table import Row, State, Table, from_each

revoked = Fact("revoked", "an admin has revoked the terminal")
expired = Fact("expired", "its registration has run out")
locked_out = Fact("locked_out", "its last notification still blocks another")
in_contact = Fact("in_contact", "it has reported lately")
near = Fact("near", "its last report had a fresh fix in a crossing's surrounding zone")
dwelt = Fact("dwelt", "it has been near for the dwell time")
in_zone = Fact("in_zone", "its last report had a fresh fix that touches the notification zone")
enough_fixes = Fact("enough_fixes", "the set number of fixes have touched the zone")
on_offer = Fact("on_offer", "the site's options on trains and on time in the zone are met")
pressed = Fact("pressed", "a new long press has arrived within its time")
confirmed = Fact("confirmed", "since the notification, ERPR is down and the latch is on disk")
stuck = Fact("stuck", "since the notification, ERPR has stayed up")
withdrawn = Fact("withdrawn", "the crossing was reset before it confirmed")
gave_up = Fact("gave_up", "the set number of attempts have failed, or the press is too old")
acknowledged = Fact("acknowledged", "the holder has acknowledged the error")

shows_name = Fact("shows_name", "the page names the crossing")
shows_button = Fact("shows_button", "the page offers the button")
notify = Fact("notify", "the emergency is sent to the relay chain")
failed = Fact("failed", "the page says to use the fixed button")
done = Fact("done", "the page says that the notification got through")

STOPPED = "stopped"
SEARCHING = "searching"
APPROACHING = "approaching"
INSIDE = "inside"
NOTIFYING = "notifying"
ERROR = "error"
COMPLETED = "completed"

may_press = in_zone & enough_fixes & on_offer & ~locked_out

TABLE = Table(
    name="terminal",
    purpose="Offers a registered phone the emergency button on a crossing, and sees it through.",
    inputs=[
        revoked,
        expired,
        locked_out,
        in_contact,
        near,
        dwelt,
        in_zone,
        enough_fixes,
        on_offer,
        pressed,
        confirmed,
        stuck,
        withdrawn,
        gave_up,
        acknowledged,
    ],
    outputs=[shows_name, shows_button, notify, failed, done],
    states=[
        State(STOPPED),
        State(SEARCHING),
        State(APPROACHING, energises=[shows_name]),
        State(INSIDE, energises=[shows_name, shows_button]),
        State(NOTIFYING, energises=[shows_name, notify], restart_as=NOTIFYING),
        # An error left from another day must not stand between its holder and the button.
        State(ERROR, energises=[shows_name, failed], timer="error_shown"),
        State(COMPLETED, energises=[shows_name, done], restart_as=COMPLETED),
    ],
    in_service=SEARCHING,
    rows=[
        *from_each(
            [SEARCHING, APPROACHING, INSIDE, COMPLETED],
            STOPPED,
            when=revoked | expired,
            why="no longer registered",
        ),
        Row(STOPPED, SEARCHING, when=~revoked & ~expired, why="registered"),
        #
        *from_each(
            [SEARCHING, APPROACHING], INSIDE, when=may_press & in_contact, why="on the crossing"
        ),
        Row(SEARCHING, APPROACHING, when=near & dwelt & in_contact, why="a crossing is near"),
        Row(APPROACHING, SEARCHING, when=~near | ~in_contact, why="gone away, or position lost"),
        # Silence is no reason to leave: the page keeps the button while the link is down.
        Row(INSIDE, APPROACHING, when=~may_press & near, why="the button is no longer offered"),
        Row(INSIDE, SEARCHING, when=~may_press, why="gone away, or position lost"),
        Row(INSIDE, NOTIFYING, when=pressed, why="the button was held"),
        #
        Row(NOTIFYING, COMPLETED, when=confirmed, why="ERPR confirms the drop"),
        Row(NOTIFYING, ERROR, when=stuck, why="ERPR did not follow PBR"),
        Row(NOTIFYING, ERROR, when=withdrawn | gave_up, why="no confirmation came"),
        #
        Row(ERROR, STOPPED, when=revoked, why="no longer registered"),
        Row(ERROR, SEARCHING, when=acknowledged | elapsed, why="ready to try again"),
        Row(COMPLETED, SEARCHING, when=~locked_out, why="the lock-out is over"),
    ],
)
