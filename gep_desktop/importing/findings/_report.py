"""What an import has to tell the user, and what it has to ask."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from gep_desktop.basics import Problem
from gep_desktop.case import parse_number

_MOST_ALIKE = 25


@dataclass(frozen=True)
class Question:
    name: str
    """A topic, then optionally a colon and the place it is about. An answer may name the topic alone."""
    text: str
    where: str
    choices: tuple[str, ...]
    """Empty where the answer is a number."""
    default: str | None
    """None if the import cannot go on without an answer."""
    answer: str | None
    mw: float | None = None
    """The capacity or load that the answer affects."""
    samples: tuple[tuple[str, str], ...] = ()
    """For choices that are columns, their first values; for others, what they do."""

    @property
    def open(self) -> bool:
        return self.answer is None and self.default is None


def worst_first(questions: Iterable[Question]) -> list[Question]:
    """Those that have no default, and within each group the most MW."""
    return sorted(questions, key=lambda question: (question.default is not None, -(question.mw or 0)))


@dataclass
class Report:
    answers: Mapping[str, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    assumed_units: dict[str, list[str]] = field(default_factory=dict)
    """By table, so that they make one notice each."""
    notes: dict[tuple[str, str], float | None] = field(default_factory=dict)
    """What stays with the case: by action and text, the MW concerned."""
    _counts: Counter[object] = field(default_factory=Counter)

    def notice(self, where: str, message: str) -> None:
        self._add("notice", where, message)

    def warn(self, where: str, message: str) -> None:
        self._add("warning", where, message)

    def note(self, action: Literal["left out", "assumed"], what: str, mw: float | None = None) -> None:
        self.notes[action, what] = round(mw, 3) if mw else None

    def error(self, where: str, message: str, like: object = None) -> None:
        """Of errors with the same `like`, such as a column, only the first few are listed."""
        self._counts[like] += 1
        if like is None or self._counts[like] <= _MOST_ALIKE:
            self._add("error", where, message)
        elif self._counts[like] == _MOST_ALIKE + 1:
            self._add("error", where, "More cells from here on are faulty. Mend those above to see them.")

    def _add(self, severity: Literal["error", "warning", "notice"], where: str, message: str) -> None:
        if (problem := Problem(message, severity, where)) not in self.problems:
            self.problems.append(problem)

    def ask(
        self,
        name: str,
        where: str,
        text: str,
        choices: Iterable[str],
        default: str | None = None,
        *,
        mw: float | None = None,
    ) -> str:
        """The user's answer, else the default. Failing both, a stand-in that lets the preview go on."""
        choices = tuple(choices)
        return self.choose(name, where, text, choices, default, mw=mw) or (choices[0] if choices else "0")

    def choose(
        self,
        name: str,
        where: str,
        text: str,
        choices: Iterable[str],
        default: str | None = None,
        *,
        mw: float | None = None,
        samples: Mapping[str, str] | None = None,
    ) -> str | None:
        """The user's answer, else the default, else None."""
        choices = tuple(choices)
        given = self.answers.get(name, self.answers.get(name.partition(":")[0]))
        answer = given and _accepted(given, choices)
        if name not in self.questions:
            self.questions[name] = Question(
                name,
                text,
                where,
                choices,
                default,
                answer or None,
                mw or None,
                tuple((samples or {}).items()),
            )
            allowed = f"one of: {some(choices, 30)}" if choices else "a number"
            how = f'gep import --answer "{name}=ANSWER", where ANSWER is {allowed}.'
            if given and not answer:
                self.error(where, f'"{given}" does not answer question "{name}". Use {how}')
            elif not answer and default is None:
                self.error(where, f"{text}{HOW_TO_ANSWER}Answer in the import window, or with {how}")
            elif not answer:
                self.warn(where, f"{text} Assumed: {default}.{HOW_TO_ANSWER}To change it, use {how}")
        return answer or default


HOW_TO_ANSWER = "\n  "
"""Sets the command-line remedy apart, on a line of its own."""


def _accepted(given: str, choices: tuple[str, ...]) -> str | None:
    if not choices:
        number = parse_number(given)
        return None if number is None or number < 0 else repr(number).removesuffix(".0")
    return next((choice for choice in choices if choice.casefold() == given.strip().casefold()), None)


def some(names: Iterable[object], most: int = 12) -> str:
    """A list short enough to read."""
    shown = [str(name) for name in names]
    rest = f" and {len(shown) - most:,} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + rest
