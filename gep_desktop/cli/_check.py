"""`gep check`."""

from pathlib import Path

import click

from gep_desktop.case import check_case
from gep_desktop.cli import _common as common
from gep_desktop.importing.findings import installed_mw, peak_load_mw, unit_count
from gep_desktop.projects import load_case


@click.command("check")
@common.case_argument
@common.json_option
def check_command(source: Path, mapping: Path | None, as_json: bool) -> None:
    """List a case's totals and all its problems. Exits with 2 if any is an error."""
    case, from_reading = load_case(source, mapping)
    problems = list(dict.fromkeys([*from_reading, *check_case(case)]))
    totals = {
        ("buses", "Buses"): len(case.buses),
        ("units", "Units"): unit_count(case),
        ("lines", "Lines"): len(case.records("lines")),
        ("capacity_mw", "Capacity of the units (MW)"): round(installed_mw(case), 6),
        ("peak_load_mw", "Peak load (MW)"): round(peak_load_mw(case), 6),
    }
    if as_json:
        common.tell(problems)
        faults = [str(problem) for problem in problems if problem.severity != "notice"]
        common.print_json({**{key: total for (key, _), total in totals.items()}, "problems": faults})
    else:
        rows = [(label, f"{total:,.10g}") for (_, label), total in totals.items()]
        common.print_table(str(case.setting("name")), ("Total", "Value"), rows)
        common.tell(problems)
        click.echo(f"Errors: {sum(problem.severity == 'error' for problem in problems)}.")
    if any(problem.severity == "error" for problem in problems):
        raise click.exceptions.Exit(2)
