"""What is wrong with an input, where, and how to mend it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Problem:
    message: str
    """The fault and its remedy."""
    severity: Literal["error", "warning", "notice"] = "error"
    """Only an error stops a run."""
    where: str = ""
    """File, sheet and cell, or table, row and column, in words."""
    table: str | None = None
    """A table's key or "settings". With `row` and `column`, indexes from 0, it lets the editor jump."""
    row: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        return f"{self.where}: {self.message}" if self.where else self.message


class InputError(ValueError):
    """Bad input. Its text is fit to show to the user as it is."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else tuple(problems)
        # One argument, so that the error survives the trip out of a child process.
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))
