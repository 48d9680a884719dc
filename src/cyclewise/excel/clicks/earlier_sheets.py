"""What becomes of the sheets of an earlier report when a new one is drawn."""

from collections.abc import Sequence
from typing import Generic, TypeVar

Worksheet = TypeVar("Worksheet")


class EarlierSheets(Generic[Worksheet]):
    """Sorts our sheets, each given with its role, by whether a report with these `roles` draws on them again.

    Drawing on the same sheet keeps the user's references to it working.
    """

    def __init__(self, found: Sequence[tuple[str, Worksheet]], roles: Sequence[str]) -> None:
        self.all = [sheet for _, sheet in found]
        self.reused: dict[str, Worksheet] = {}  # the first of each role
        self.spare: list[tuple[str, Worksheet]] = []
        for role, sheet in found:
            if role in roles and role not in self.reused:
                self.reused[role] = sheet
            else:
                self.spare.append((role, sheet))
        self.changes_structure = bool(self.spare) or len(self.reused) < len(roles)
