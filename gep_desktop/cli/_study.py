"""`gep study`: sweeps, what is lost by ignoring something, the risk frontier and the system's view."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from gep_desktop.case import Case
from gep_desktop.cli import _common as common
from gep_desktop.cli._study_investment import COMMANDS as INVESTMENT_COMMANDS
from gep_desktop.cli._study_output import report_study, report_system_view
from gep_desktop.results import Options, Parameter, Sweep
from gep_desktop.studies import (
    FAILURES,
    HOURS,
    PARAMETERS,
    RISK,
    SWEEP,
    WIND,
    StudyKind,
    kind_of,
    parse_values,
    present_value,
    range_values,
    varied_candidate,
)

_PARAMETERS = {key.removesuffix("_mw").removesuffix("_mwh").replace("_", "-"): key for key in PARAMETERS}
_RANGE = "FIRST:LAST:STEP"
_DEFAULT = "Default: a range about the case's own."

_candidate = click.option("--candidate", metavar="NAME", help="The one that varies, if there are several.")
_seed = click.option("--seed", type=click.IntRange(min=0), default=1, help="Of the uncorrelated set.")


@click.group("study", commands=INVESTMENT_COMMANDS)
def command() -> None:
    """Solve a case at many values or beside another plan, or test a plan as an investment.

    Ranges include both ends. Limits on time and gap hold for each solve. Ctrl+C keeps the finished points.
    """


@command.command()
@click.option("--costs", metavar=_RANGE, help=f"Marginal costs in $/MWh. {_DEFAULT}")
@_candidate
@common.study_options
def failures(costs: str | None, **given: Any) -> None:
    """What is lost by planning as if units and lines never failed."""
    _run(FAILURES, None if costs is None else "marginal_cost", costs, **given)


@command.command()
@click.option("--turbines", metavar=_RANGE, help=f"Turbines in a farm. {_DEFAULT}")
@_candidate
@_seed
@common.study_options
def wind(turbines: str | None, **given: Any) -> None:
    """What is lost by planning as if the sites' winds were unrelated."""
    _run(WIND, None if turbines is None else "turbines", turbines, **given)


@command.command()
@common.study_options
def hours(**given: Any) -> None:
    """What is lost by planning on load blocks and independent wind in place of real hours."""
    _run(HOURS, None, None, **given)


@command.command()
@click.option("--vary", type=click.Choice(list(_PARAMETERS)), help="Default: marginal cost, else turbines.")
@click.option("--values", metavar=_RANGE, help=f"In the unit of the case's own table. {_DEFAULT}")
@click.option(
    "--ignoring", type=click.Choice(["failures", "correlation", "hours"]), help="Add the plan made so."
)
@_candidate
@_seed
@common.study_options
def sweep(vary: str | None, values: str | None, ignoring: str | None, **given: Any) -> None:
    """The best plan and its profit at each value of one input."""
    kind = next(kind for kind in (SWEEP, FAILURES, WIND, HOURS) if kind.ignoring == ignoring)
    _run(kind, _PARAMETERS[vary] if vary else None, values, **given)


@command.command()
@click.option("--weights", metavar=_RANGE, help="Weights on CVaR. Default: 0:1:0.1.")
@common.study_options
def risk(weights: str | None, **given: Any) -> None:
    """The frontier of expected profit against CVaR across futures."""
    _run(RISK, "risk_weight", weights, **given)


@command.command()
@common.study_options
def system(
    source: Path,
    mapping: Path | None,
    outages: str | None,
    output: Sequence[Path],
    as_json: bool,
    **limits: Any,
) -> None:
    """The least-cost plan beside the company's."""
    from gep_desktop.studies import system_view

    case = common.read_case(source, mapping, outages, output)
    with common.terminal_monitor() as monitor:
        view = system_view(case, Options(**limits), monitor)
    report_system_view(case, view, as_json, output)


def _run(
    kind: StudyKind,
    parameter: Parameter | None,
    values: str | None,
    *,
    source: Path,
    mapping: Path | None,
    outages: str | None,
    output: Sequence[Path],
    as_json: bool,
    candidate: str | None = None,
    seed: int = 1,
    **limits: Any,
) -> None:
    from gep_desktop.studies import run_sweep

    numbers = () if values is None else parse_values(values)
    case = common.read_case(source, mapping, outages, output)
    asked = Sweep(parameter or kind.parameters(case)[0], numbers, candidate, kind.ignoring, seed)
    with common.terminal_monitor() as monitor:
        study = run_sweep(case, asked if numbers else _proposed(case, asked), Options(**limits), monitor)
    report_study(case, study, as_json, output)


def _proposed(case: Case, asked: Sweep) -> Sweep:
    present = present_value(case, asked.parameter, varied_candidate(case, asked))
    return replace(asked, values=range_values(*kind_of(asked).proposed_range(asked.parameter, present)))
