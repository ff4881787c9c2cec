"""What the commands share: options, the terminal's monitor, and printing."""

import json
import math
import re
import signal
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, TypeVar

import click
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from gep_desktop.basics import InputError, Problem
from gep_desktop.case import CANDIDATE_TABLES, OUTAGE_MODES, Case
from gep_desktop.projects import load_case
from gep_desktop.results import METHODS, Build, Figures, Monitor, Plan, Result, Study, SystemView

Command = TypeVar("Command", bound=Callable[..., Any])


class _Amount(click.FloatRange):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        number = super().convert(value, param, ctx)
        if math.isnan(number):
            self.fail(f"{value!r} is not a number.", param, ctx)
        return number


def _together(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def apply(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


_FILE = click.Path(path_type=Path, dir_okay=False)
case_argument = _together(
    click.argument("source", metavar="CASE", type=click.Path(path_type=Path)),
    click.option("--mapping", type=_FILE, help="A saved import mapping, for a CASE in another layout."),
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
outages_option = click.option(
    "--outages", type=click.Choice(OUTAGE_MODES), help="In place of the case's setting."
)
output_option = click.option(
    "-o",
    "--output",
    type=_FILE,
    multiple=True,
    help="Also write a workbook (.xlsx) or a report (.pdf); repeat for both.",
)
build_option = click.option(
    "--build",
    "builds",
    multiple=True,
    metavar="CANDIDATE@LOCATION[:YEAR]",
    help="One unit, store or farm; repeat for more. Without a year, the first.",
)
worker_options = _together(
    click.option(
        "--workers", type=click.IntRange(min=1), help="Processes. Default: every core, on long runs."
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers."),
)
solver_options = _together(
    click.option("--method", type=click.Choice(METHODS), default="auto", show_default=True),
    click.option(
        "--time-limit", type=_Amount(min=0), metavar="S", help="Keep the best plan after S seconds."
    ),
    click.option(
        "--gap", type=_Amount(min=0), default=0.0, metavar="G", help="Stop at this gap; 0.01 is 1 %."
    ),
    worker_options,
)
"""Named as the fields of `Options`."""
study_options = _together(case_argument, outages_option, solver_options, output_option, json_option)


def read_case(
    source: Path, mapping: Path | None = None, outages: str | None = None, output: Sequence[Path] = ()
) -> Case:
    """Also refuses a bad `output` now, before a long run depends on it."""
    for path in output:
        if path.suffix.casefold() not in (".xlsx", ".pdf") or not path.parent.is_dir():
            raise InputError(
                f"{path}: give the results a name ending in .xlsx or .pdf, in a folder that exists."
            )
        if path.resolve() == source.resolve():
            raise InputError(f"{path} is the case itself. Give the results another name.")
    case, problems = load_case(source, mapping)
    tell(problems)
    return case.with_settings(outages=outages) if outages else case


def read_build(text: str, case: Case) -> Build:
    """Names may hold @ and : themselves, so the case's own names decide where to split."""
    names = [r["name"] for key in CANDIDATE_TABLES for r in case.records(key)]
    known = [name for name in names if text.startswith(f"{name}@")]
    candidate = max(known, key=len) if known else text.partition("@")[0]
    place = text[len(candidate) + 1 :]
    if not place:
        raise InputError(f"--build {text}: write it as CANDIDATE@LOCATION or CANDIDATE@LOCATION:YEAR.")
    dated = re.fullmatch(r"(.+):(-?\d{1,9})", place)
    if dated and place not in (*case.buses, *case.sites):
        return Build(candidate, dated[1], int(dated[2]))
    return Build(candidate, place, case.years[0])


def tell(problems: Iterable[Problem]) -> None:
    for problem in problems:
        click.echo(f"{problem.severity.capitalize()}: {problem}", err=True)


class TerminalMonitor(Monitor):
    def __init__(self) -> None:
        self.stopped = False

    def log(self, line: str) -> None:
        click.echo(line, err=True)

    def cancelled(self) -> bool:
        return self.stopped


@contextmanager
def terminal_monitor() -> Iterator[Monitor]:
    """The first Ctrl+C stops the run and keeps its best plan; the second ends the program."""
    monitor = TerminalMonitor()

    def interrupt(*_: object) -> None:
        monitor.stopped = True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    previous = signal.signal(signal.SIGINT, interrupt)
    try:
        yield monitor
    finally:
        signal.signal(signal.SIGINT, previous)


def plan_json(plan: Plan) -> list[dict[str, Any]]:
    return [asdict(build) for build in plan]


def result_json(result: Result) -> dict[str, Any]:
    content = asdict(replace(result, explanation=None, review=None))
    unsolved = ("status", "gap", "bound", "method", "runners_up") if result.status == "evaluated" else ()
    for key in ("explanation", "review", *unsolved):
        del content[key]
    return content


def tell_warnings(result: Result) -> None:
    for kind, texts in (("Warning", result.warnings), ("Notice", result.notices)):
        for text in texts:
            click.echo(f"{kind}: {text}", err=True)


def print_json(content: dict[str, Any]) -> None:
    click.echo(json.dumps(content, indent=2, allow_nan=False))


def print_table(
    title: str, headers: Sequence[str], rows: Iterable[Sequence[str]], text_columns: Iterable[int] = (0,)
) -> None:
    """Cells go in as `Text`, so that a name in square brackets is not read as markup."""
    table = Table(title=Text(title), title_justify="left", title_style="bold", box=box.SIMPLE_HEAD)
    left = set(text_columns)
    for index, header in enumerate(headers):
        table.add_column(Text(header), justify="left" if index in left else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    console = Console()
    if not console.is_terminal:
        console.width = 200
    console.print(table)


def print_figures(table: Figures) -> None:
    if table.rows:
        columns = range(len(table.headers()))
        rows = ([table.text(row, column) for column in columns] for row in range(len(table.all_rows)))
        print_table(table.title, table.headers(), rows, filter(table.is_text, columns))


def write_outputs(case: Case, outcome: Result | Study | SystemView, output: Sequence[Path]) -> None:
    for path in output:
        if path.suffix.casefold() == ".pdf":
            from gep_desktop.cli._pdf import write_pdf

            write_pdf(case, outcome, path)
        else:
            from gep_desktop.reports import write_results

            write_results(case, outcome, path)
        click.echo(f"Wrote {path}.", err=True)
