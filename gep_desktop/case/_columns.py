"""The building blocks of the schema: what a cell, a column and a table may be."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

Cell = str | float | int | bool | None
Kind = Literal["text", "number", "integer", "yes_no", "choice", "list"]
Names = Literal["bus", "site", "turbine", "candidate", "location", "future", "group", "profile", "unit"]


@dataclass(frozen=True)
class Column:
    """A table column or a setting. Values are held in the unit shown, so 5 % is 5."""

    key: str
    label: str
    kind: Kind
    help: str
    unit: str = ""
    required: bool = False
    default: Cell = None
    minimum: float | None = None
    maximum: float | None = None
    above: float | None = None
    below: float | None = None
    choices: tuple[str, ...] = ()
    names: Names | None = None
    """What the text names, for drop-downs, renaming and checks."""

    @property
    def header(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


@dataclass(frozen=True)
class TableSpec:
    key: str
    title: str
    help: str
    columns: tuple[Column, ...]
    unique: tuple[str, ...] = ()
    """Columns that together tell the rows apart."""
    per_site: Column | None = None
    """Set where one column a wind site, or a profile, follows the fixed ones."""

    @cached_property
    def keys(self) -> tuple[str, ...]:
        return tuple(column.key for column in self.columns)

    def column(self, key: str) -> Column:
        return self.columns[self.keys.index(key)]
