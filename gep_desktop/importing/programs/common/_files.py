"""Opens a program's files, once however often the answers change."""

import zipfile
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from defusedxml import ElementTree

from gep_desktop.importing.cells import (
    Allowance,
    Grid,
    Stopped,
    decode,
    file_bytes,
    read_file,
)
from gep_desktop.importing.findings import Report

T = TypeVar("T")
_START = 1 << 16


@dataclass
class Files:
    report: Report
    stopped: Callable[[], bool]
    kept: dict[Hashable, tuple[Any, Report]]

    def parsed(self, path: Path, parse: Callable[[str, Allowance], T]) -> T:
        """What `parse` makes of a file's text."""

        def work(report: Report) -> T:
            return parse(decode(file_bytes(path), path.name, report), Allowance(path.name, self.stopped))

        return self._once((path, parse), work)

    def grids(self, path: Path) -> list[Grid]:
        return self._once(path, lambda report: read_file(path, report, self.stopped))

    def _once(self, key: Hashable, work: Callable[[Report], T]) -> T:
        if self.stopped():
            raise Stopped
        answers = {
            name: answer for name, answer in self.report.answers.items() if name.startswith("encoding")
        }
        key = (key, *sorted(answers.items()))
        if key not in self.kept:
            said = Report(answers)
            self.kept[key] = work(said), said
        value: T = self.kept[key][0]
        said = self.kept[key][1]
        self.report.problems += [problem for problem in said.problems if problem not in self.report.problems]
        self.report.questions.update(said.questions)
        return value


def first_lines(path: Path) -> list[str]:
    """Of a text file in any encoding, well enough to know it by. None if it cannot be opened."""
    try:
        with path.open("rb") as file:
            start = file.read(_START)
    except OSError:
        return []
    return start.replace(b"\0", b"").decode("ascii", "ignore").splitlines()


def sheet_names(path: Path) -> set[str]:
    """None unless it is an .xlsx workbook. The reader that follows says what is wrong with a damaged one."""
    try:
        with zipfile.ZipFile(path) as archive, archive.open("xl/workbook.xml") as part:
            book = ElementTree.fromstring(part.read(1 << 24))
    except Exception:
        return set()
    return {sheet.get("name", "") for sheet in book.iterfind("{*}sheets/{*}sheet")}
