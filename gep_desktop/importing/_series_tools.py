"""From series to wind scenarios and load blocks, the same way for the window and the terminal."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from gep_desktop.basics import Floats, InputError, Problem
from gep_desktop.case import FASTEST_WIND, Case, Curve, Table, built_in_curves, check_case, power_curves
from gep_desktop.importing._series_file import SeriesFile
from gep_desktop.importing.assembly import Names, Trace, total_among
from gep_desktop.importing.findings import some
from gep_desktop.importing.terms import DIMENSIONS, SHARES, SPEEDS, split_header
from gep_desktop.results import SHARE, TEXT, Figures, Unit, Value
from gep_desktop.scenarios import DEFAULT_TURBINE, Reduction, blocks_from_series, reduce_series

WIND_UNITS = ("m/s", "km/h", "mph", "knots", "p.u.", "%")

_WINDIEST_MEAN = 16.0
_FINE_SHARE = replace(SHARE, spec=".2f")


@dataclass(frozen=True, kw_only=True)
class WindRequest:
    sites: Mapping[str, str]
    """The site that each chosen series stands for."""
    curve: Curve
    unit: str = ""
    """Of the series that name none. Empty: judged by their values."""
    height_factor: float = 1.0
    count: int = 200
    seed: int = 1


def proposed_sites(case: Case, series: SeriesFile) -> dict[str, str]:
    """The series named after the case's sites. If there are none, all of them, as new sites."""
    names = Names(case.sites)
    matched = {name: site for name in series.traces if (site := names.find(name))}
    return matched or {name: new_site_name(name) for name in series.traces}


def new_site_name(header: str) -> str:
    parts = split_header(header)
    return parts.text if parts.unit and parts.text else header


def usable_curves(case: Case) -> dict[str, Curve]:
    """The case's own and the built-in ones, those that its farms use first."""
    faulty = any(p.severity == "error" and p.table == "power_curves" for p in check_case(case))
    curves = built_in_curves() if faulty else power_curves(case)
    used = [farm["turbine"] for key in ("candidate_farms", "wind_farms") for farm in case.records(key)]
    return {name: curves[name] for name in (*used, DEFAULT_TURBINE, *curves) if name in curves}


def reduce_wind(series: SeriesFile, request: WindRequest) -> tuple[Reduction, list[Problem]]:
    as_read = series.chosen(request.sites)
    traces = [_in_known_unit(trace, request.unit) for trace in as_read]
    sites = list(request.sites.values())
    if not all(sites):
        raise InputError("Give a site for each series in use.")
    if twice := [site for site, count in Counter(sites).items() if count > 1]:
        raise InputError(f"More than one series stands for {some(twice)}. Give each a site of its own.")
    hours, problems = series.hours(traces)
    outputs = frozenset(site for site, trace in zip(sites, traces, strict=True) if trace.unit in SHARES)
    if outputs and request.height_factor != 1:
        message = f"Only speeds are corrected for height, not the output at: {some(sorted(outputs))}."
        problems.append(Problem(message, "warning"))
    guessed = {trace.unit for trace, read in zip(traces, as_read, strict=True) if not read.unit}
    if guessed and not request.unit:
        problems.append(
            Problem(
                f"Series that name no unit are read as {' or '.join(sorted(guessed)).rstrip('.')}.", "warning"
            )
        )
    hours = (hours * [1 if site in outputs else request.height_factor for site in sites]).round(6)
    count, curve, seed = request.count, request.curve, request.seed
    return reduce_series(sites, hours, count, output_sites=outputs, curve=curve, seed=seed), problems


def _in_known_unit(trace: Trace, unit: str) -> Trace:
    """In m/s or as a share."""
    if not trace.unit:
        unit = unit or ("p.u." if trace.top <= 1 else "m/s")
        trace = replace(trace, unit=unit, values=trace.values * DIMENSIONS["wind series"][unit])
    if trace.unit not in SPEEDS | SHARES:
        fault = f"is in {trace.unit}. Divide it by the farm's capacity, or import it with the farms."
    elif trace.unit in SHARES and trace.top > 1:
        fault = f"reaches {trace.top:g} times rated power. Correct it, or choose another unit."
    elif trace.top > FASTEST_WIND:
        fault = f"reaches {trace.top:g} m/s. Choose another unit, or leave missing values blank."
    elif (mean := trace.values[trace.values >= 0].mean()) > _WINDIEST_MEAN:
        fault = f"has a mean of {mean:.1f} m/s, which no site has. Choose another unit, or leave it out."
    else:
        return trace
    raise InputError([Problem(f"{trace.name} {fault}", where=trace.where)])


def reduction_table(reduction: Reduction) -> Figures:
    worst = abs(reduction.correlation_errors).max(axis=1)
    figures = (reduction.series_output, reduction.scenario_output, reduction.output_errors, worst)
    rows: list[list[Value]] = [
        [site, *(float(column[index]) for column in figures)]
        for index, site in enumerate(reduction.scenarios.sites)
    ]
    columns = [
        ("Site", TEXT),
        ("Mean output, series", _FINE_SHARE),
        ("Mean output, scenarios", _FINE_SHARE),
        ("Relative error", _FINE_SHARE),
        ("Largest correlation error", Unit(spec=".3f")),
    ]
    return Figures("Errors of the reduction", columns, rows)


@dataclass(frozen=True, eq=False)
class BlockFit:
    names: list[str]
    """The series that were added up."""
    load: Floats
    """The sum of the chosen series."""
    unit: str
    table: Table

    def __str__(self) -> str:
        return (
            f"{len(self.table.rows)} blocks keep the peak, {self.load.max():,.6g} {self.unit}, and the "
            f"energy, a mean of {self.load.mean():,.6g} {self.unit}, of {len(self.load):,} values. Their "
            "levels multiply the peaks in Loads, which do not change."
        )


def fit_blocks(series: SeriesFile, names: Iterable[str], count: int) -> tuple[BlockFit, list[Problem]]:
    traces = series.chosen(names)
    shares = {trace.unit in SHARES or (not trace.unit and trace.top <= 1) for trace in traces}
    if len(shares) > 1:
        raise InputError(
            "Some of these series are shares and some are in MW, so they do not add up. Use one kind."
        )
    total = total_among(traces)
    hours, problems = series.hours([total] if total else traces)
    if total:
        problems.append(
            Problem(
                f"{total.name} is the sum of the other series, so it alone is used.", "warning", total.where
            )
        )
    load = hours.sum(axis=1)
    return BlockFit(
        [trace.name for trace in ([total] if total else traces)],
        load,
        "p.u." if shares == {True} else "MW",
        blocks_from_series(load, count),
    ), problems
