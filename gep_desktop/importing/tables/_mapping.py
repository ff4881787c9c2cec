"""A saved set of corrections and answers, to import files of the same layout again."""

from pathlib import Path
from typing import BinaryIO, Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from gep_desktop.basics import when_free, write_atomically
from gep_desktop.importing.cells import refusal


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)


class ColumnMapping(_Strict):
    field: str | None = None
    """A field's key, or "ignore". None leaves the proposal."""
    unit: str | None = None


class Join(_Strict):
    """Adds this table's columns to each row of another that has the same key."""

    table: str
    column: str
    """The key in this table."""
    to: str
    """The key in the other."""


class TableMapping(_Strict):
    kind: str | None = None
    columns: dict[str, ColumnMapping] = {}
    headers: list[str] = []
    """Finds the table again when its file or sheet has another name."""
    cells: str | None = None
    """Its range, headers included, as in B3:H40 or B3:H. None: as found."""
    header_row: int | None = None
    """With `cells`, the number of the row that heads it. None: the first. 0: it has no headers."""
    join: Join | None = None


class Mapping(_Strict):
    format: Literal[1] = 1
    tables: dict[str, TableMapping] = {}
    answers: dict[str, str] = {}
    hourly: bool = False
    """Keep series as profiles, and storage, DC links and cost curves."""


def load_mapping(path: str | Path) -> Mapping:
    try:
        data = when_free(Path(path).read_bytes)
        marked = data.startswith((b"\xff\xfe", b"\xfe\xff"))
        return Mapping.model_validate_json(data.decode("utf-16" if marked else "utf-8-sig"))
    except OSError as error:
        raise refusal(str(path), f"This mapping could not be read: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise refusal(str(path), "This mapping is not UTF-8 text. Save it as UTF-8.") from error
    except ValidationError as error:
        first = error.errors()[0]
        spot = f" at {' / '.join(map(str, first['loc']))}" if first["loc"] else ""
        message = (
            f"This is not a mapping that can be used{spot}: {first['msg']}. Correct it or save it again."
        )
        raise refusal(str(path), message) from error


def save_mapping(mapping: Mapping, path: str | Path) -> None:
    text = mapping.model_dump_json(indent=2, exclude_none=True) + "\n"

    def write(file: BinaryIO) -> None:
        file.write(text.encode("utf-8"))

    write_atomically(path, write)
