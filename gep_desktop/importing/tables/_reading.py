"""How one table is to be read: its kind, and the field and unit of each column."""

from dataclasses import dataclass
from functools import cached_property

from gep_desktop.importing.tables._block import Block, Heading
from gep_desktop.importing.terms import Field, Kind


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


@dataclass(eq=False)
class Reading:
    block: Block
    kind: Kind
    choices: list[Choice]
    topics: frozenset[str] = frozenset()
    reason: str = ""
    """Why it is not imported."""
    by_user: bool = False

    def all(self, key: str) -> list[Choice]:
        return [choice for choice in self.choices if choice.field and choice.field.key == key]

    def first(self, key: str) -> Choice | None:
        return next(iter(self.all(key)), None)

    def has(self, keys: str) -> bool:
        """Whether any of the fields in "a|b" has a column."""
        return any(choice.field and choice.field.key in keys.split("|") for choice in self.choices)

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
            if choice.field
        )
