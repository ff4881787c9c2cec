"""Prints a study or the system's view, as tables or as JSON."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from gep_desktop.basics import Problem
from gep_desktop.case import Case
from gep_desktop.cli import _common as common
from gep_desktop.reports import outcome_tables as tables
from gep_desktop.reports import study_warnings, summary, system_summary
from gep_desktop.results import Study, SweepPoint, SystemView
from gep_desktop.studies import gain, gain_percent, spillage


def report_study(case: Case, study: Study, as_json: bool, output: Path | None) -> None:
    common.tell(Problem(text, "warning") for text in study_warnings(study))
    sweep = study.sweep
    if as_json:
        about = {"parameter": sweep.parameter, "candidate": sweep.candidate, "ignoring": sweep.ignoring}
        complete = len(study.points) == len(sweep.values)
        common.print_json({**about, "complete": complete, "rows": [_row(point) for point in study.points]})
    else:
        click.echo("\n".join(tables.study_summary(case, study)) + "\n")
        common.print_figures(tables.study_table(study))
        if sweep.ignoring == "correlation" or study.points[0].best.futures:
            common.print_figures(tables.study_detail_table(study))
    common.write_workbook(case, study, output)


def _row(point: SweepPoint) -> dict[str, Any]:
    best, naive = point.best, point.naive
    return {
        "value": point.value,
        "naive_plan": common.plan_json(naive.plan) if naive else None,
        "naive_profit": naive.expected_profit if naive else None,
        "plan": common.plan_json(best.plan),
        "expected_profit": best.expected_profit,
        "gain": gain(point),
        "gain_percent": gain_percent(point),
        "cvar": best.cvar,
        "status": best.status,
        "gap": best.gap,
        "probability_covered": best.probability_covered,
        "naive_spillage": spillage(naive) if naive else None,
        "spillage": spillage(best),
    }


def report_system_view(case: Case, view: SystemView, as_json: bool, output: Path | None) -> None:
    warnings = dict.fromkeys(view.company.warnings + view.least_cost.warnings)
    common.tell(Problem(text, "warning") for text in warnings)
    if as_json:
        content = asdict(view)
        for result in content.values():
            del result["explanation"]
        common.print_json(content)
    else:
        click.echo("\n".join([*summary(case, view.company)[:3], *system_summary(view)]) + "\n")
        common.print_figures(tables.system_view_table(case, view))
        common.print_figures(tables.system_year_table(view))
    common.write_workbook(case, view, output)
