"""What the checks share: the list of problems, and the case's cells with the faulty ones blanked."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, Literal

from gep_desktop.basics import Problem
from gep_desktop.case._case import Case
from gep_desktop.case._cells import locate
from gep_desktop.case._schema import SETTINGS, TABLES

Severity = Literal["error", "warning", "notice"]
Record = dict[str, Any]
MOST_PER_COLUMN = 25


class Findings:
    """`rows` and `settings` hold only sound values, so a check never trips over an earlier fault."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.hourly = bool(case.table("profiles").numbered())
        self.rows: dict[str, list[tuple[int, Record]]] = {}
        self.settings: dict[str, Any] = {}
        self.faulty: set[str] = set()
        """Tables with an error so far. Their totals mean nothing."""
        self._problems: list[Problem] = []
        self._counts: Counter[tuple[str, int | None, Severity]] = Counter()

    def add(
        self,
        message: str,
        table: str,
        row: int | None = None,
        column: str | int | None = None,
        severity: Severity = "error",
    ) -> None:
        index = TABLES[table].keys.index(column) if isinstance(column, str) else column
        if severity == "error":
            self.faulty.add(table)
        self._counts[table, index, severity] += 1
        if self._counts[table, index, severity] <= MOST_PER_COLUMN:
            where = locate(self.case, table, row, index)
            self._problems.append(Problem(message, severity, where, table, row, index))

    def add_setting(self, message: str, key: str, severity: Severity = "error") -> None:
        row = list(SETTINGS).index(key)
        where = locate(self.case, "settings", row)
        self._problems.append(Problem(message, severity, where, "settings", row, 1))

    def problems(self) -> list[Problem]:
        rest = [
            Problem(
                f"{count - MOST_PER_COLUMN:,} more in this column. Mend those listed to see them.",
                severity,
                locate(self.case, table, None, column),
                table,
                None,
                column,
            )
            for (table, column, severity), count in self._counts.items()
            if count > MOST_PER_COLUMN
        ]
        order = ("error", "warning", "notice")
        return sorted(self._problems + rest, key=lambda problem: order.index(problem.severity))

    def values(self, table: str, key: str) -> Iterator[tuple[int, Any]]:
        return ((row, record[key]) for row, record in self.rows[table] if record[key] is not None)

    def names(self, table: str, key: str) -> list[str]:
        return list(dict.fromkeys(value for _, value in self.values(table, key)))

    @property
    def years(self) -> range | None:
        first, count = self.settings["first_year"], self.settings["years"]
        return None if first is None or count is None else range(first, first + count)


def loosely(name: str) -> str:
    """A name without its case, accents, spacing, punctuation and leading zeros."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name.casefold()) if not unicodedata.combining(c))
    return " ".join(part.lstrip("0") or "0" for part in re.findall(r"\d+|[^\W\d_]", plain)) or name


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence, with a space before it, that offers the closest known name. Empty if none is close."""
    by_form = {loosely(other): other for other in known}
    close = difflib.get_close_matches(loosely(name), by_form, n=1, cutoff=0.75)
    return f' Did you mean "{by_form[close[0]]}"?' if close else ""
