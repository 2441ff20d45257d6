"""The alarms that stand, from the machines and from the box itself, and who has seen them."""

from dataclasses import replace

from gateway.control.journal.entries import Entry, alarm_entry
from gateway.control.socket.protocol import AlarmStatus


class AlarmBoard:
    def __init__(self) -> None:
        self.standing: dict[str, AlarmStatus] = {}
        self.changes: list[tuple[AlarmStatus, bool]] = []
        """Each with whether it then stood, in order, for whoever takes them."""

    def set(self, subject: str, name: str, text: str | None, utc_s: float) -> list[Entry]:
        """Raises an alarm, or with no text clears it. Returns the entry, if that is a change."""
        alarm = AlarmStatus(subject, name, text or "", utc_s)
        before = self.standing.get(alarm.key)
        if before and text is None:
            del self.standing[alarm.key]
            self.changes.append((before, False))
            return [alarm_entry(subject, name, before.text, raised=False)]
        if before and text and text != before.text:
            self.standing[alarm.key] = replace(before, text=text)
            self.changes.append((self.standing[alarm.key], True))
        elif text and not before:
            self.standing[alarm.key] = alarm
            self.changes.append((alarm, True))
            return [alarm_entry(subject, name, text, raised=True)]
        return []

    def seen(self, key: str, who: str | None) -> None:
        """It stays on the board until its cause is gone."""
        if (alarm := self.standing.get(key)) and alarm.acknowledged_by != who:
            self.standing[key] = replace(alarm, acknowledged_by=who)
