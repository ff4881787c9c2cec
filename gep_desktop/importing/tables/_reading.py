"""How one table is to be read: its kind, and the field and unit of each column."""

import dataclasses
import math
from dataclasses import dataclass
from functools import cached_property

from gep_desktop.case import as_place, parse_number
from gep_desktop.importing.tables._block import Block, Heading, split_quantity
from gep_desktop.importing.terms import IGNORE, Field, Kind


def _roughly(text: str) -> float | None:
    text = split_quantity(text)[0]
    number = parse_number(text)
    return parse_number(text, ",") if number is None else number


@dataclass(eq=False)
class Choice:
    heading: Heading
    field: Field | None = None
    unit: str = ""
    """As stated by the file or the user. Empty: it is inferred."""
    guessed: bool = False
    """The header is unknown, and only its unit or position speaks for the field."""
    misspelt: bool = False
    """The header is one slip away from the field's."""
    on_rating: bool = False
    """A reactance in per unit of the row's own rating."""
    base: float = 0
    """The base power in MVA that a reactance's header states."""
    noted: bool = False
    """Its unit comes from a title or remark."""
    by_user: bool = False
    used_unit: str = ""
    """Set once the column has been converted."""
    asked: bool = False
    """A question is about it, so it needs no other remark."""


@dataclass(eq=False)
class Reading:
    block: Block
    kind: Kind
    choices: list[Choice]
    topics: frozenset[str] = frozenset()
    reason: str = ""
    """Why it is not imported."""
    by_user: bool = False
    asked: bool = False
    """A question decides its kind."""
    unsettled: bool = False
    """A question about one of its columns is open."""
    keyed_by: str = ""
    """Of a table that adds to units: the column of theirs that its names stand for, if not their name."""
    answers: dict[str, str] = dataclasses.field(default_factory=dict)
    """For fields that no column gives, what is to be done instead. Empty while the question is open."""

    def assign(self, choice: Choice, key: str) -> None:
        field = self.kind.by_key[key]
        for other in () if field.many else self.all(key):
            other.field = None
        choice.field, choice.guessed = field, False
        choice.unit = "" if choice.unit == "$" and "price" in field.dimension else choice.unit
        self.__dict__.pop("clean", None)

    def ignore(self, reason: str) -> None:
        self.kind, self.reason = IGNORE, reason
        for choice in self.choices:
            choice.field = None

    @property
    def unused(self) -> list[Choice]:
        """Columns that hold something, and that neither the user nor a header has spoken for."""
        return [
            choice
            for choice in self.choices
            if not (choice.field or choice.by_user or choice.heading.empty)
            and not self.block.holds_units(choice.heading.column)
        ]

    def names(self, choice: Choice | None) -> list[str]:
        """A column as names, blank where there is none."""
        if choice is None:
            return [""] * len(self.block.rows)
        cells = self.block.cells(choice.heading.column)
        # 1.0 and True are equal, and are not the same name.
        names = {cell: as_place(cell) for cell in set(cells) if isinstance(cell, str)}
        return [names.get(cell) or as_place(cell) for cell in cells]

    def figures(self, choice: Choice, most: int = 5000) -> list[float]:
        """A column's numbers, roughly and with no unit: to judge it by, never to import."""
        cells = self.block.cells(choice.heading.column, most)
        found = (_roughly(cell) if isinstance(cell, str) else cell for cell in cells)
        return [number for number in found if isinstance(number, float) and math.isfinite(number)]

    def all(self, key: str) -> list[Choice]:
        return [choice for choice in self.choices if choice.field and choice.field.key == key]

    def first(self, key: str) -> Choice | None:
        return next(iter(self.all(key)), None)

    def has(self, keys: str) -> bool:
        """Whether any of the fields in "a|b" has a column."""
        wanted = keys.split("|")
        return any(choice.field and choice.field.key in wanted for choice in self.choices)

    @cached_property
    def clean(self) -> bool:
        """In the program's own columns and units, so that it is taken as it stands, with no rule applied."""
        return all(
            choice.field.key == "per_site"
            or (
                choice.field.native
                and (choice.field.terms[0] in choice.heading.terms or choice.misspelt)
                and choice.field.column.unit in ("", choice.unit)
            )
            for choice in self.choices
            if choice.field and not choice.field.hourly
        )
