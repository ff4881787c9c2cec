"""`gep scenarios`: wind scenarios, load blocks and representative days, put into a copy of a case."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from gep_desktop.basics import InputError, Problem
from gep_desktop.case import Case, as_place, check_case
from gep_desktop.cli import _common as common
from gep_desktop.importing import Role, SeriesFile, read_series
from gep_desktop.importing import series_tools as tools
from gep_desktop.importing.findings import HOW_TO_ANSWER, some
from gep_desktop.projects import SUFFIX, Project, save_project
from gep_desktop.scenarios import (
    OPEN_LAND_SHEAR,
    WeibullSite,
    correlation,
    correlation_fault,
    hub_height_factor,
    left_without_wind,
    nearest_correlation,
    stated_correlation,
    wind_scenarios,
    with_scenarios,
    with_weibull,
)

_files = click.argument("files", metavar="FILE...", nargs=-1, required=True, type=click.Path(path_type=Path))
_decimal = click.option(
    "--decimal", type=click.Choice(["point", "comma"]), help="If the file leaves it open."
)
_encoding = click.option("--encoding", metavar="NAME", help="Of text files, if they leave it open.")
_heights = click.option(
    "--heights", type=(float, float), metavar="MEASURED HUB", help="Correct speeds; in metres."
)
_shear = click.option("--shear", type=float, default=OPEN_LAND_SHEAR, help="Of the power law. Default: 1/7.")
_output = click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    help="The new .gep or .xlsx. Without it, only a preview.",
)


@click.group("scenarios")
def command() -> None:
    """Make wind scenarios, load blocks or representative days."""


@command.command()
@common.case_argument
@_files
@click.option(
    "--site", "sites", multiple=True, metavar="SERIES[=SITE]", help="Use this series; repeat for more."
)
@click.option("--bus", "buses", multiple=True, metavar="SITE=BUS", help="Of a site that the case lacks.")
@click.option("--unit", type=click.Choice(tools.WIND_UNITS), help="Of series whose header names none.")
@click.option("--height", metavar="METRES", help="Which to use, of a .srw file that has several.")
@_heights
@_shear
@click.option(
    "--turbine", metavar="NAME", help="Whose mean output is kept. Default: that of the case's farms."
)
@click.option("--count", type=click.IntRange(1, 5000), default=200, show_default=True)
@click.option("--seed", type=click.IntRange(min=0), default=1, show_default=True)
@_decimal
@_encoding
@_output
@common.json_option
def wind(source: Path, files: tuple[Path, ...], output: Path | None, as_json: bool, **given: Any) -> None:
    """Reduce hourly speeds or per-unit output to weighted scenarios."""
    case, series = _read(source, files, output, "wind", given)
    request = _request(case, series, given)
    reduction, problems = tools.reduce_wind(series, request)
    if unused := [name for name in series.traces if name not in request.sites]:
        problems.append(Problem(f"Series not used: {some(unused)}. Add any with --site.", "notice"))
    scenarios, table = reduction.scenarios, tools.reduction_table(reduction)
    lacking = left_without_wind(case, scenarios.sites)
    common.tell([*problems, *([Problem(lacking, "warning")] if lacking else [])])
    if output:
        _save(with_scenarios(case, scenarios, _pairs(given["buses"])), output)
    if as_json:
        keys = ("site", "series_output", "scenario_output", "output_error", "correlation_error")
        sites = [dict(zip(keys, row, strict=True)) for row in table.rows]
        common.print_json({"scenarios": len(scenarios.names), "sites": sites})
    else:
        click.echo(f"{reduction}\n")
        common.print_figures(table)


@command.command()
@common.case_argument
@click.option("--nearest", is_flag=True, help="Use the nearest valid matrix if Wind correlation is not one.")
@_heights
@_shear
@click.option("--count", type=click.IntRange(1, 100_000), help="Default: the case's setting.")
@click.option("--seed", type=click.IntRange(min=0), help="Default: the case's setting.")
@_output
def weibull(source: Path, output: Path | None, nearest: bool, **given: Any) -> None:
    """Draw the wind from the Weibull parameters in Wind sites and from Wind correlation."""
    _check_output(output, (source,))
    case = common.read_case(source, given["mapping"])
    # A matrix that is wrong as a whole, with no cell to blame, is what --nearest mends.
    inputs = ("settings", "wind_sites", "wind_correlation")
    if faults := [
        p for p in check_case(case) if p.severity == "error" and p.table in inputs and p.row is not None
    ]:
        raise InputError(faults)
    if not case.sites:
        raise InputError("The case has no wind sites. Add them to Wind sites first.")
    factor, matrix = _height_factor(given), stated_correlation(case, case.sites)
    sites = [
        WeibullSite(r["site"], (r["weibull_scale"] or 0) * factor, r["weibull_shape"] or 0)
        for r in case.records("wind_sites")
    ]
    if nearest and correlation_fault(matrix):
        matrix = nearest_correlation(matrix)
    count = given["count"] or case.setting("wind_scenarios")
    case = with_weibull(
        case, sites, matrix, count, case.setting("seed") if given["seed"] is None else given["seed"]
    )
    drawn = correlation(wind_scenarios(case).values)
    if output:
        _save(case, output)
    click.echo(f"{count:,} scenarios keep each correlation within {abs(drawn - matrix).max():.3f}.\n")
    rows = ([site, *(f"{value:.3f}" for value in row)] for site, row in zip(case.sites, drawn, strict=True))
    common.print_table("Correlation of the drawn speeds", ["Site", *case.sites], rows)


@command.command()
@common.case_argument
@_files
@click.option("--series", "names", multiple=True, metavar="NAME", help="Add up only these. Default: all.")
@click.option("--count", type=click.IntRange(2, 500), default=20, show_default=True)
@_decimal
@_encoding
@_output
@common.json_option
def blocks(source: Path, files: tuple[Path, ...], output: Path | None, as_json: bool, **given: Any) -> None:
    """Cut hourly load into blocks that keep its peak and energy."""
    case, series = _read(source, files, output, "load", given)
    names = list(dict.fromkeys(given["names"] or series.traces))
    fit, problems = tools.fit_blocks(series, names, given["count"])
    common.tell(problems)
    if output:
        _save(case.with_tables(fit.table), output)
    records = fit.table.records()
    if as_json:
        common.print_json({"series": fit.names, "peak": float(fit.load.max()), "blocks": records})
    else:
        click.echo(f"Series added up: {', '.join(fit.names)}.\n{fit}\n")
        rows = ((block["name"], f"{block['level']:.4f}", f"{block['hours']:,.1f}") for block in records)
        common.print_table("Load blocks", [column.header for column in fit.table.spec.columns], rows)


@command.command()
@common.case_argument
@click.option("--count", type=click.IntRange(2), default=24, show_default=True)
@_output
@common.json_option
def days(source: Path, count: int, output: Path | None, as_json: bool, **given: Any) -> None:
    """Reduce Profiles to a few weighted days, and show their errors."""
    from gep_desktop.valuation import reduce_to_days

    _check_output(output, (source,))
    reduced = reduce_to_days(common.read_case(source, given["mapping"]), count)
    if output:
        _save(reduced.case, output)
    weights = {row[0]: row[1] for row in reduced.case.table("profiles").rows}
    if as_json:
        common.print_json({"days": weights, "errors": reduced.errors})
    else:
        click.echo(f"{reduced}\n")
        common.print_table("Days", ["Day", "Weight"], ((str(d), f"{w:,.2f}") for d, w in weights.items()))


def _check_output(output: Path | None, inputs: tuple[Path, ...]) -> None:
    if output and output.suffix.lower() not in (SUFFIX, ".xlsx"):
        raise InputError(f"{output}: the new case must be a {SUFFIX} or .xlsx file.")
    if output and output.resolve() in {path.resolve() for path in inputs}:
        raise InputError(f"{output} is one of the inputs. Write the new case to another file.")


def _height_factor(given: dict[str, Any]) -> float:
    measured, hub = given["heights"] or (1, 1)
    return hub_height_factor(measured, hub, given["shear"])


def _read(
    source: Path, files: tuple[Path, ...], output: Path | None, role: Role, given: dict[str, Any]
) -> tuple[Case, SeriesFile]:
    _check_output(output, (source, *files))
    answers = {key: given[key] for key in ("decimal", "encoding", "height") if given.get(key)}
    series = read_series(files, role, answers)
    series = replace(series, problems=tuple(map(_with_our_remedy, series.problems)))
    return common.read_case(source, given["mapping"]), series


def _with_our_remedy(problem: Problem) -> Problem:
    text, asks, remedy = problem.message.partition(HOW_TO_ANSWER)
    options = {"decimal": "--decimal point or --decimal comma", "height": "--height METRES"}
    option = next((option for topic, option in options.items() if f'"{topic}' in remedy), "--encoding NAME")
    return replace(problem, message=f"{text} Answer with {option}.") if asks else problem


def _request(case: Case, series: SeriesFile, given: dict[str, Any]) -> tools.WindRequest:
    curves = tools.usable_curves(case)
    turbine = given["turbine"] or next(iter(curves))
    if turbine not in curves:
        raise InputError(f"There is no turbine {turbine}. Choose from: {', '.join(curves)}.")
    whole = {
        text: tools.new_site_name(text) for text in given["sites"] if text in series.traces or "=" not in text
    }
    sites = whole | _pairs(text for text in given["sites"] if text not in whole)
    sites = {series.name_of(name): site for name, site in sites.items()}
    return tools.WindRequest(
        sites=sites or tools.proposed_sites(case, series),
        curve=curves[turbine],
        unit=given["unit"] or "",
        height_factor=_height_factor(given),
        count=given["count"],
        seed=given["seed"],
    )


def _pairs(texts: Iterable[str]) -> dict[str, str]:
    return {name.strip(): as_place(value) for name, _, value in (text.rpartition("=") for text in texts)}


def _save(case: Case, output: Path) -> None:
    from gep_desktop.projects import write_workbook

    if output.suffix.lower() == ".xlsx":
        write_workbook(case, output)
    else:
        save_project(Project(case), output)
    click.echo(f"The case is written to {output}.", err=True)
