"""The alarms that stand, from the machines and from the box itself, and who has seen them."""

from dataclasses import replace

from gateway.control.journal.entries import Entry, alarm_entry
from gateway.control.socket.protocol import AlarmStatus


class AlarmBoard:
    def __init__(self) -> None:
        self.standing: dict[str, AlarmStatus] = {}

    def set(self, subject: str, name: str, text: str | None, utc_s: float) -> list[Entry]:
        """Raises an alarm, or with no text clears it. Returns the entry, if that is a change."""
        alarm = AlarmStatus(subject, name, text or "", utc_s)
        before = self.standing.get(alarm.key)
        if before and text is None:
            del self.standing[alarm.key]
            return [alarm_entry(subject, name, before.text, raised=False)]
        if before and text:
            self.standing[alarm.key] = replace(before, text=text)
        elif text:
            self.standing[alarm.key] = alarm
            return [alarm_entry(subject, name, text, raised=True)]
        return []

    def acknowledge(self, key: str, who: str) -> bool:
        """It stays on the board until its cause is gone."""
        if key not in self.standing:
            return False
        self.standing[key] = replace(self.standing[key], acknowledged_by=who)
        return True
