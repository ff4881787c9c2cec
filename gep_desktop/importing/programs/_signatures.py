"""Tells which program wrote a file, from its first bytes or its sheets' names."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

PROGRAM_SUFFIXES = (".raw", ".json", ".srw", ".m")


@dataclass(frozen=True, eq=False)
class Recognised:
    format: str
    path: Path
    """The file, or the folder of a format that has several."""
    files: tuple[Path, ...]


def recognise(paths: Iterable[str | Path]) -> list[Recognised]:
    return []
