"""Every alarm that the product can raise: how urgent it is, and what the signaller is to do."""

from dataclasses import dataclass
from enum import StrEnum


class Priority(StrEnum):
    """The most urgent comes first."""

    CRITICAL = "critical"
    """Somebody may be in danger now. It cannot be hidden in any way."""
    HIGH = "high"
    """A protection has failed, or a train is not where it is shown."""
    MEDIUM = "medium"
    """Trains or road users are held up."""
    LOW = "low"


@dataclass(frozen=True)
class AlarmKind:
    priority: Priority
    title: str
    action: str


LINK_LOST = "link-lost"
SECTION_FAILED = "section-failed"
SIGNAL_LAMP = "signal/lamp-failure"
FLOODS = {
    SECTION_FAILED: "sections-failed",
    "out-of-order": "sections-out-of-order",
    "undetected": "points-undetected",
    SIGNAL_LAMP: "lamps-failed",
    "silent": "boxes-silent",
}
"""The one alarm that stands for many of a kind that arise together."""

_DISK = "Have room made on the disk, or have it replaced."
_CAUTION = "Caution trains over the crossing, and call the technician."
_BY_PRIORITY = {
    Priority.CRITICAL: {
        "emergency": (
            "Emergency",
            "See that approaching trains stop. Have the crossing inspected, then reset it.",
        ),
        "stuck-relay": (
            "Stop signal has failed",
            "Stop trains by radio or by signals at once, and call the technician.",
        ),
        "drop-unconfirmed": (
            "Stop signal is not confirmed",
            "Stop trains by radio or by signals at once. Then have ERPR and the disk checked.",
        ),
        "external-erpr-down": (
            "Stop signal is on from outside",
            "Treat it as an emergency until the crossing is inspected. Then have the wire checked.",
        ),
        "unanswered": (
            "Track workers have not answered",
            "Call the party at once. If it does not answer, stop trains that approach it.",
        ),
        "emergency-undelivered": (
            "Emergency at another box did not get through",
            "Call that box's signaller at once, or stop trains that approach it by radio.",
        ),
        "tripped": (
            "Every output has dropped",
            "Find where the trains are, then restart the gateway. Keep the journal for a report.",
        ),
    },
    Priority.HIGH: {
        LINK_LOST: (
            "Panel link lost",
            "Treat all that it reads as unknown. Have its power and its cable checked.",
        ),
        SECTION_FAILED: (
            "Occupied with no train",
            "Treat it as occupied. Ask drivers where they are, and have the line examined for a "
            "vehicle, a broken rail or a failed detector.",
        ),
        "vanished-train": (
            "Train vanished on the approach",
            "Find the train. Reset the crossing only when the line is known to be clear.",
        ),
        "out-of-order": (
            "Train vanished",
            "Find the train. Give an emergency release only when the section is known to be clear.",
        ),
        "number-in-doubt": (
            "Train number is in doubt",
            "Find the train, and describe it again or cancel its number. Until then, set its "
            "routes by hand. Keep the journal for a report.",
        ),
        "sections-failed": (
            "Several sections are occupied with no train",
            "Treat them as occupied. Have their common supply checked.",
        ),
        "sections-out-of-order": (
            "Several sections cleared with no train seen to leave",
            "Find every train. Release each section, from the reminders, once it is known clear.",
        ),
        "points-undetected": (
            "Several points have lost detection",
            "Let no train over them. Have their common supply checked.",
        ),
        "boxes-silent": (
            "Several boxes cannot be heard",
            "Call their signallers, and have the network checked.",
        ),
        "barrier-not-down": (
            "Barrier is not down",
            "Stop trains short of the crossing until it is seen to be safe. Call the technician.",
        ),
        "barrier-up-and-down": ("Barrier is proved both up and down", _CAUTION),
        "lamp-failure": ("Road lamp has failed", _CAUTION),
        "gates-forced": (
            "Gates' key is forced",
            "Have the gates shut and the key put back, then lock them.",
        ),
        "key-out": (
            "Ground frame's key is out",
            "Call the shunter. Have the points set normal and the key put back.",
        ),
        "undetected": (
            "Points have lost detection",
            "Let no train over them until they are examined and secured.",
        ),
        "lost": ("Track workers are out of contact", "Call the party, and tell it to stand clear."),
        "silent": ("Box cannot be heard", "Call its signaller, and have its network checked."),
        "terminals-incomplete": (
            "Terminals may be missing",
            "A new phone may be unknown here, and a revoked one may work. If it lasts, have the "
            "network and the other boxes checked.",
        ),
        "store-damaged": (
            "Stored latches are lost",
            "Have the site inspected, then end each restriction that is not needed.",
        ),
        "latches-unsaved": ("Latches cannot be stored", _DISK),
    },
    Priority.MEDIUM: {
        "barrier-not-up": ("Barrier is not up", "Call the technician, as the road is blocked."),
        "long-closure": (
            "Road closed for too long",
            "Find what holds it closed. Caution trains, as road users may go round the barriers.",
        ),
        "power-failure": ("Mains supply has failed", "Tell drivers, and call the technician."),
        "treadles-unsure": (
            "Count of trains is lost",
            "See that the line is clear, then reset the crossing.",
        ),
        "failed": (
            "Points did not move",
            "Call them back and try again. If they fail again, have them examined.",
        ),
        SIGNAL_LAMP: ("Signal lamp has failed", "Warn drivers, and call the technician."),
        "lamps-failed": (
            "Several signal lamps have failed",
            "Warn drivers. Have their common supply checked.",
        ),
        "indicator-failure": ("Route indicator has failed", "Call the technician."),
        "contacts-disagree": ("Contacts disagree", "Have the relay and its wiring checked."),
        "disturbed": ("Axle counter is disturbed", "Find where the trains are, then reset it."),
        "count-lost": (
            "Axle count is lost",
            "See that the section is clear, then give an emergency release.",
        ),
        "broker-lost": (
            "Broker cannot be reached",
            "Work with other boxes by telephone, and have the network checked.",
        ),
        "topic-refused": (
            "Broker refuses a topic",
            "Have the broker's access list mended. Events wait in the journal meanwhile.",
        ),
        "scada-unserved": (
            "SCADA is not served",
            "Do not rely on its screens. Have the address and port in the site file checked.",
        ),
        "journal-failed": ("Journal cannot be written", _DISK),
        "alarms-unsaved": ("Alarms cannot be stored", _DISK),
        "alarms-lost": (
            "Stored alarms are lost",
            "Read the journal for alarms that nobody saw. Shelve again what was shelved.",
        ),
    },
    Priority.LOW: {
        "override": (
            "Road is held closed",
            "Release it when the work is done. If nobody asked for it, the journal says why: "
            "inspect the crossing first.",
        ),
        "old-broker": (
            "Broker cannot report refusals",
            "Have it upgraded to MQTT 5. Until then, have each change to its access list tested.",
        ),
        "unswept": ("Section must be swept", "Send a train through it at caution."),
        "counters-unsaved": ("Counters cannot be stored", _DISK),
    },
}
KINDS = {
    name: AlarmKind(priority, *words)
    for priority, named in _BY_PRIORITY.items()
    for name, words in named.items()
}


def kind_of(subject: str, name: str) -> AlarmKind:
    """One that this release does not know, from another's store, is not played down."""
    found = KINDS.get(f"{subject.partition('/')[0]}/{name}" if "/" in subject else name)
    return found or KINDS.get(name) or AlarmKind(Priority.HIGH, name, "Call the technician.")
