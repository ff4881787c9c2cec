"""Prints a study or the system's view, as tables or as JSON."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from gep_desktop.basics import Problem
from gep_desktop.case import Case
from gep_desktop.cli import _common as common
from gep_desktop.reports import outcome_tables as tables
from gep_desktop.reports import study_conclusion, study_warnings, summary, system_summary
from gep_desktop.results import Study, SweepPoint, SystemView
from gep_desktop.studies import gain, gain_percent, spillage


def report_study(case: Case, study: Study, as_json: bool, output: Sequence[Path]) -> None:
    common.tell(Problem(text, "warning") for text in study_warnings(study))
    sweep = study.sweep
    if as_json:
        about = {"parameter": sweep.parameter, "candidate": sweep.candidate, "ignoring": sweep.ignoring}
        complete = len(study.points) == len(sweep.values)
        rows = [_row(point) for point in study.points]
        common.print_json(
            {**about, "complete": complete, "rows": rows, "conclusion": study_conclusion(study)}
        )
    else:
        *sentences, conclusion = tables.study_summary(case, study)
        click.echo("\n".join(sentences) + "\n")
        common.print_figures(tables.study_table(study))
        if sweep.ignoring == "correlation" or study.points[0].best.futures:
            common.print_figures(tables.study_detail_table(study))
        click.echo(conclusion)
    common.write_outputs(case, study, output)


def _row(point: SweepPoint) -> dict[str, Any]:
    best, naive = point.best, point.naive
    return {
        "value": point.value,
        "naive_plan": common.plan_json(naive.plan) if naive else None,
        "naive_profit": naive.expected_profit if naive else None,
        "plan": common.plan_json(best.plan),
        "expected_profit": best.expected_profit,
        "npv": best.finance and best.finance.npv,
        "naive_npv": naive and naive.finance and naive.finance.npv,
        "gain": gain(point),
        "gain_percent": gain_percent(point),
        "cvar": best.cvar,
        "status": best.status,
        "gap": best.gap,
        "probability_covered": best.probability_covered,
        "naive_spillage": spillage(naive) if naive else None,
        "spillage": spillage(best),
    }


def report_system_view(case: Case, view: SystemView, as_json: bool, output: Sequence[Path]) -> None:
    theirs = [
        f"Least-cost plan: {text}" for text in view.least_cost.warnings if text not in view.company.warnings
    ]
    warnings = [*view.company.warnings, *theirs]
    common.tell(Problem(text, "warning") for text in warnings)
    if as_json:
        common.print_json({name: common.result_json(result) for name, result in vars(view).items()})
    else:
        words, (*about, conclusion) = summary(case, view.company), system_summary(view)
        click.echo("\n".join([words.decision, words.appendix[0], *about]) + "\n")
        common.print_figures(tables.system_view_table(case, view))
        common.print_figures(tables.system_year_table(view))
        click.echo(conclusion)
    common.write_outputs(case, view, output)
