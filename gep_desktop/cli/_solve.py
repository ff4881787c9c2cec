"""`gep solve` and `gep evaluate`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from gep_desktop import reports, studies
from gep_desktop.case import Case, require_valid
from gep_desktop.cli import _common as common
from gep_desktop.results import Monitor, Options, Result


@click.command("solve")
@common.case_argument
@common.outages_option
@common.solver_options
@common.output_option
@common.json_option
def solve_command(
    source: Path,
    mapping: Path | None,
    outages: str | None,
    output: Sequence[Path],
    as_json: bool,
    **solver: Any,
) -> None:
    """Find the most profitable plan."""
    from gep_desktop.planning import solve

    case, options = common.read_case(source, mapping, outages, output), Options(**solver)
    with common.terminal_monitor() as monitor:
        result = _tested(case, solve(case, options, monitor), options, monitor, output, as_json)
    _report(case, result, output, as_json)


@click.command("evaluate")
@common.case_argument
@common.build_option
@common.outages_option
@common.worker_options
@common.output_option
@common.json_option
def evaluate_command(
    source: Path,
    mapping: Path | None,
    builds: tuple[str, ...],
    outages: str | None,
    output: Sequence[Path],
    as_json: bool,
    **workers: Any,
) -> None:
    """Price a plan of your own, or the system as it is."""
    from gep_desktop.valuation import evaluate

    case, options = common.read_case(source, mapping, outages, output), Options(**workers)
    require_valid(case)
    plan = tuple(common.read_build(text, case) for text in builds)
    with common.terminal_monitor() as monitor:
        result = _tested(case, evaluate(case, plan, options, monitor), options, monitor, output, as_json)
    _report(case, result, output, as_json)


def _tested(
    case: Case, result: Result, options: Options, monitor: Monitor, output: Sequence[Path], as_json: bool
) -> Result:
    """A plain run is not held up by tests, unless it has nothing else to say."""
    if any(path.suffix.casefold() == ".pdf" for path in output):
        return studies.with_report_tests(case, result, options, monitor)
    if output or (not as_json and result.status != "evaluated" and reports.builds_nothing(case, result)):
        return studies.with_first_tests(case, result, options, monitor)
    return result


def _report(case: Case, result: Result, output: Sequence[Path], as_json: bool) -> None:
    if as_json:
        common.tell_warnings(result)
        common.print_json(common.result_json(result))
    else:
        print_result(case, result)
    common.write_outputs(case, result, output)


def print_result(case: Case, result: Result) -> None:
    """Warnings go to standard error. One about the NPV heads the summary too."""
    common.tell_warnings(result)
    words = reports.summary(case, result)
    told = {*result.warnings, *result.notices}
    words = replace(words, warnings=[], appendix=[text for text in words.appendix if text not in told])
    click.echo("\n".join(words.lines()) + "\n")
    built = not reports.builds_nothing(case, result)
    tables = reports.result_tables
    for table in (
        tables.plan_table(case, result),
        *[reports.cash_flow_table(case, result)] * built,
        reports.performance_table(case, result),
        tables.year_table(result),
        tables.system_table(result),
        tables.future_table(result),
        tables.finalists_table(result),
    ):
        common.print_figures(table)
