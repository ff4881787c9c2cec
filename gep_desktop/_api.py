"""The public functions, which `gep_desktop` hands out."""

import logging
from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path

import pandas as pd

from gep_desktop import planning, projects, valuation
from gep_desktop.basics import InputError
from gep_desktop.case import Case, check_case
from gep_desktop.reports import sheet_headers, workbook_tables
from gep_desktop.results import Build, Method, Monitor, Options, Result

__all__ = ["Build", "InputError", "Result", "evaluate", "load_case", "solve", "tables"]
_log = logging.getLogger("gep_desktop")


class _Logger(Monitor):
    def log(self, line: str) -> None:
        _log.info("%s", line)


def _with_input_warnings(case: Case, result: Result) -> Result:
    """What `gep` prints about the case before it runs, such as load that is cut off."""
    warnings = [str(problem) for problem in check_case(case) if problem.severity == "warning"]
    for warning in warnings:
        _log.warning("%s", warning)
    return replace(result, warnings=(*result.warnings, *warnings))


def load_case(path: str | PathLike[str], *, mapping: str | PathLike[str] | None = None) -> Case:
    """Reads anything that `gep` can. What was converted or left out is logged as a warning."""
    case, problems = projects.load_case(Path(path), None if mapping is None else Path(mapping))
    for problem in problems:
        _log.warning("%s", problem)
    return case


def solve(
    case: Case,
    *,
    method: Method = "auto",
    outages: str | None = None,
    time_limit: float | None = None,
    gap: float = 0.0,
    workers: int = 1,
) -> Result:
    """The most profitable plan."""
    options = Options(method=method, time_limit=time_limit, gap=gap, workers=workers)
    case = _under(case, outages)
    return _with_input_warnings(case, planning.solve(case, options, _Logger()))


def evaluate(
    case: Case, plan: Iterable[Build] = (), *, outages: str | None = None, workers: int = 1
) -> Result:
    """The figures of the given plan."""
    case = _under(case, outages)
    return _with_input_warnings(
        case, valuation.evaluate(case, tuple(plan), Options(workers=workers), _Logger())
    )


def tables(case: Case, result: Result) -> dict[str, pd.DataFrame]:
    """The results workbook's tables by title, without their total rows."""
    figures = workbook_tables(case, result)
    return {table.title: pd.DataFrame(list(table.rows), columns=sheet_headers(table)) for table in figures}


def _under(case: Case, outages: str | None) -> Case:
    return case if outages is None else case.with_settings(outages=outages)
