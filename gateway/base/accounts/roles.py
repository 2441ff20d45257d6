"""Roles, and who is asking."""

from dataclasses import dataclass
from enum import StrEnum


class Role(StrEnum):
    """From the viewer on, each may do all that those before it may."""

    VEHICLE = "vehicle"
    """Reports road vehicles, as an operator also may, and sees nothing."""
    VIEWER = "viewer"
    WORKER = "worker"
    OPERATOR = "operator"
    DISPATCHER = "dispatcher"
    ADMIN = "admin"

    def covers(self, needed: "Role") -> bool:
        if needed is Role.VEHICLE and self is not needed:
            needed = Role.OPERATOR
        return list(Role).index(self) >= list(Role).index(needed)


@dataclass(frozen=True)
class Caller:
    name: str
    role: Role
    is_token: bool = False

    @property
    def who(self) -> str:
        """As the journal names them."""
        return f"{'token' if self.is_token else 'user'}:{self.name}"
