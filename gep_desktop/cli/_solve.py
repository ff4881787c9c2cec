"""`gep solve` and `gep evaluate`."""

import re
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from gep_desktop.basics import InputError
from gep_desktop.case import Case, require_valid
from gep_desktop.cli import _common as common
from gep_desktop.reports import future_table, plan_table, summary, system_table, year_table
from gep_desktop.results import Build, Options, Result

_SOLVE_ONLY = ("status", "gap", "bound", "method", "runners_up")


@click.command("solve")
@common.case_argument
@common.outages_option
@common.solver_options
@common.workbook_option
@common.json_option
def solve_command(
    source: Path, mapping: Path | None, outages: str | None, output: Path | None, as_json: bool, **solver: Any
) -> None:
    """Find the most profitable plan."""
    from gep_desktop.planning import solve

    case = common.read_case(source, mapping, outages, output)
    with common.terminal_monitor() as monitor:
        result = solve(case, Options(**solver), monitor)
    _report(case, result, output, as_json)


@click.command("evaluate")
@common.case_argument
@click.option(
    "--build",
    "builds",
    multiple=True,
    metavar="CANDIDATE@LOCATION[:YEAR]",
    help="One unit or farm; repeat for more. Without a year, the first.",
)
@common.outages_option
@common.worker_options
@common.workbook_option
@common.json_option
def evaluate_command(
    source: Path,
    mapping: Path | None,
    builds: tuple[str, ...],
    outages: str | None,
    output: Path | None,
    as_json: bool,
    **workers: Any,
) -> None:
    """Price a plan of your own, or the system as it is."""
    from gep_desktop.valuation import evaluate

    case = common.read_case(source, mapping, outages, output)
    require_valid(case)
    plan = tuple(_read_build(text, case) for text in builds)
    with common.terminal_monitor() as monitor:
        result = evaluate(case, plan, Options(**workers), monitor)
    _report(case, result, output, as_json)


def _read_build(text: str, case: Case) -> Build:
    """Names may hold @ and : themselves, so the case's own names decide where to split."""
    names = [r["name"] for key in ("candidate_units", "candidate_farms") for r in case.records(key)]
    known = [name for name in names if text.startswith(f"{name}@")]
    candidate = max(known, key=len) if known else text.partition("@")[0]
    place = text[len(candidate) + 1 :]
    if not place:
        raise InputError(f"--build {text}: write it as CANDIDATE@LOCATION or CANDIDATE@LOCATION:YEAR.")
    dated = re.fullmatch(r"(.+):(-?\d{1,9})", place)
    if dated and place not in (*case.buses, *case.sites):
        return Build(candidate, dated[1], int(dated[2]))
    return Build(candidate, place, case.years[0])


def _report(case: Case, result: Result, output: Path | None, as_json: bool) -> None:
    for kind, texts in (("Warning", result.warnings), ("Notice", result.notices)):
        for text in texts:
            click.echo(f"{kind}: {text}", err=True)
    if as_json:
        content = asdict(result)
        for key in ("explanation", *(_SOLVE_ONLY if result.status == "evaluated" else ())):
            del content[key]
        common.print_json(content)
    else:
        click.echo("\n".join(summary(case, result)) + "\n")
        for table in (
            plan_table(case, result),
            year_table(result),
            system_table(result),
            future_table(result),
        ):
            common.print_figures(table)
    common.write_workbook(case, result, output)
