"""What an import gives: the case, how each table was read, and what there is to tell and to ask."""

from dataclasses import dataclass, field
from functools import cached_property

from gep_desktop.basics import InputError, Problem
from gep_desktop.case import Case, check_case
from gep_desktop.importing.assembly import Account
from gep_desktop.importing.findings import Question
from gep_desktop.importing.tables import Mapping, Reading, as_mapping

_LEFT_BLANK = {
    **dict.fromkeys(("marginal_cost", "fuel_price", "heat_rate"), "marginal_cost"),
    "reactance": "susceptance",
}
"""The column of the case that stays blank while a field is missing, where it is not the field's own."""


@dataclass(frozen=True)
class ProgramTables:
    """The file of a program whose format is read exactly."""

    format: str
    name: str
    rows: tuple[tuple[str, int, int], ...]
    """For each table: its name, the rows that it has, and the rows that were read."""


@dataclass(frozen=True)
class Outcome:
    case: Case
    """A preview only, while there are errors."""
    readings: list[Reading] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    """From reading the files. An error means that the case may not be used."""
    questions: list[Question] = field(default_factory=list)
    """The worst first."""
    accounts: dict[Reading, Account] = field(default_factory=dict)
    program: ProgramTables | None = None
    given: Mapping = field(default_factory=Mapping)

    @property
    def failed(self) -> bool:
        return any(problem.severity == "error" for problem in self.problems)

    @cached_property
    def checks(self) -> list[Problem]:
        """The case's own problems, less those that reading has already named or asked about."""
        named = tuple(f"{problem.where} (" for problem in self.problems if problem.severity == "error")
        awaited = {(r.kind.key, _LEFT_BLANK.get(key, key)) for r in self.readings for key in r.answers}
        asking = any(question.open for question in self.questions)
        problems: list[Problem] = []
        blanks: dict[tuple[str, str], list[Problem]] = {}
        for problem in check_case(self.case):
            if problem.where.startswith(named) or (
                problem.table == "import_notes" and problem.severity != "error"
            ):
                continue
            spot = self._blank_at(problem)
            (blanks.setdefault(spot, []) if spot and (asking or spot in awaited) else problems).append(
                problem
            )
        if asking:
            return [
                problem for problem in problems if problem.row is not None and problem.severity == "error"
            ]
        for (key, column), alike in blanks.items():
            spec = self.case.table(key).spec
            message = (
                f"{len(alike):,} rows have no {spec.column(column).label}. Fill them in before you solve."
            )
            problems.insert(0, Problem(message, "error", spec.title, key))
        return problems

    def _blank_at(self, problem: Problem) -> tuple[str, str] | None:
        if problem.table not in self.case.tables or problem.row is None or problem.column is None:
            return None
        table = self.case.table(str(problem.table))
        blank = problem.column < len(table.spec.keys) and table.rows[problem.row][problem.column] is None
        return (table.key, table.spec.keys[problem.column]) if blank else None

    @property
    def mapping(self) -> Mapping:
        answers = {q.name: q.answer for q in self.questions if q.answer is not None}
        # These name a file, and the next file from the same source will have another name.
        for topic in ("decimal", "encoding"):
            alike = {name: answer for name, answer in answers.items() if name.startswith(f"{topic}:")}
            if len(set(alike.values())) == 1:
                answers = {topic if name in alike else name: answer for name, answer in answers.items()}
        return as_mapping(self.readings, answers, self.given)

    def require_read(self) -> None:
        """Raises InputError with every error at once: the reader's, and the checks' at single cells."""
        if self.failed:
            asking = any(question.open for question in self.questions)
            cells = [] if asking else [problem for problem in self.checks if problem.row is not None]
            raise InputError(p for p in (*self.problems, *cells) if p.severity == "error")
