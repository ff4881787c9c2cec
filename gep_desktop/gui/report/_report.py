"""The PDF report of a run. It is always in the light theme."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

from PySide6.QtCore import QBuffer

from gep_desktop import __version__
from gep_desktop.basics import write_atomically
from gep_desktop.case import Case
from gep_desktop.gui.common import LIGHT
from gep_desktop.gui.hours import has_hours, printed_plots
from gep_desktop.gui.plots import (
    DurationPlot,
    FuturePlot,
    HeatMap,
    NetworkPlot,
    OutagePlot,
    ProfitPlot,
    SitingPlot,
    SpillagePlot,
    year_state,
)
from gep_desktop.gui.report._first_page import first_page, investment
from gep_desktop.gui.report._network import diagram_height, laid_out
from gep_desktop.gui.report._paper import BODY, LEAD, SMALL, STRONG, TITLE, WARNING, Paper
from gep_desktop.gui.report._tables import set_table
from gep_desktop.projects import Run
from gep_desktop.reports import (
    APPENDIX,
    assumption_tables,
    import_notes,
    named_results,
    study_warnings,
    summary,
    system_summary,
)
from gep_desktop.reports import outcome_tables as outcomes
from gep_desktop.reports import result_tables as tables
from gep_desktop.results import Plan, Result, Study, SystemView
from gep_desktop.scenarios import correlation, wind_scenarios
from gep_desktop.studies import PARAMETERS, gain, kind_of, spillage

_MOST_OUTPUT_ROWS = 20
_MOST_SERIES_ROWS = 10
_MODEL = (
    "For every year, scenario and load block or hour, a DC optimal power flow clears the market and sets a "
    "price at each bus. Every unit offers at its marginal cost. Outside the test of their entry, rivals "
    "build nothing in response. Where several prices clear a market, those best for the company are taken. "
    "The model follows Pineda, Morales, Ding and Østergaard, “Impact of Equipment Failures and Wind "
    "Correlation on Generation Expansion Planning”."
)


def write_report(
    run: Run, path: str | Path, remarks: Sequence[str] = (), breathe: Callable[[], None] = lambda: None
) -> None:
    """`remarks` stand under the title. `breathe` is called often, so that a window can keep painting."""
    case, outcome = run.case, run.outcome
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    paper = Paper(buffer, f"{case.setting('name')}: {run.name}", breathe)
    paper.paragraph(str(case.setting("name")), TITLE, after=1)
    subject = kind_of(outcome.sweep).title if isinstance(outcome, Study) else "Investment case"
    paper.paragraph(" · ".join([subject, *remarks]), replace(BODY, colour=LIGHT.muted), after=5)
    if isinstance(outcome, Study):
        _study(paper, case, outcome)
    else:
        _result(paper, case, outcome)
    _assumptions(paper, case)
    paper.finish()

    def write(file: BinaryIO) -> None:
        file.write(buffer.data().data())

    write_atomically(path, write)


def _result(paper: Paper, case: Case, outcome: Result | SystemView) -> None:
    result = outcome.company if isinstance(outcome, SystemView) else outcome
    words = summary(case, result)
    first_page(paper, case, result, words)
    if result.plan:
        paper.section("The plan")
        set_table(paper, tables.plan_table(case, result), titled=False)
        if len(result.years) > 1:
            _siting(paper, case, {"Plan": result.plan})
    investment(paper, case, result)
    if result.futures:
        _futures(paper, result)
    _sources(paper, tables.with_rivals_by_group(case, result))
    if has_hours(case):
        _hours(paper, case, result)
    _network(paper, case, result)
    if isinstance(outcome, SystemView):
        _system(paper, case, outcome)
    _appendix(paper, case, result, words.appendix)


def _appendix(paper: Paper, case: Case, result: Result, sentences: Sequence[str]) -> None:
    paper.section(f"Appendix: {APPENDIX.lower()}")
    for sentence in sentences:
        paper.paragraph(sentence, after=1.5)
    paper.y += 3 * paper.mm
    set_table(paper, tables.finalists_table(result))
    if result.runners_up:
        set_table(paper, tables.alternatives_table(case, result))
    if tables.asset_totals(result) or result.expected_profit:
        set_table(paper, tables.year_table(result), 100)
        set_table(paper, tables.asset_table(result))


def _siting(paper: Paper, case: Case, plans: dict[str, Plan], title: str = "") -> None:
    plot = SitingPlot(theme=LIGHT)
    plot.title = title or plot.title
    plot.show_plans(case, plans)
    rows = max(3, len({(cell.candidate, cell.location) for cell in plot.cells}))
    paper.plots(24 + rows * (1.5 + 5.5 * len(plans)), plot)


def _futures(paper: Paper, result: Result) -> None:
    paper.section("Futures")
    set_table(paper, tables.future_table(result), titled=False)
    plot = FuturePlot(LIGHT)
    plot.show_result(result)
    paper.plots(28 + 8 * max(3, len(plot.names)), plot)


def _sources(paper: Paper, result: Result) -> None:
    paper.section("Where the profit comes from" if tables.asset_totals(result) else "Prices")
    if result.explanation is not None:
        if sum(bool(outage.market_profit) for outage in result.explanation.outages) > 1:
            outages = OutagePlot(LIGHT)
            outages.show_result(result)
            paper.plots(24 + 5 * max(3, len(outages.names)), outages)
        curves = [DurationPlot(theme=LIGHT), DurationPlot(spikes=True, theme=LIGHT)]
        for plot in curves:
            plot.show_year(result, result.years[-1].year)
        paper.plots(78, *curves)
    output = tables.output_table(result)
    if len(output.rows) > _MOST_OUTPUT_ROWS:
        output = replace(
            tables.output_table(result, result.years[-1].year), title=f"{output.title} in the last year"
        )
    set_table(paper, output)
    set_table(paper, tables.system_table(result), 100)


def _hours(paper: Paper, case: Case, result: Result) -> None:
    plots = printed_plots(case, result, paper.breathe)
    paper.section("Hour by hour")
    paper.make_room(sum(height + 3 for height, _ in plots) * paper.mm)
    for height, plot in plots:
        paper.plots(height, plot)


def _network(paper: Paper, case: Case, result: Result) -> None:
    """Of the last year, when all the plan stands."""
    paper.section("The network")
    grid, year = laid_out(paper, case), result.years[-1].year
    diagram = NetworkPlot(LIGHT)
    diagram.show_grid(grid, year_state(case, result, year))
    paper.plots(diagram_height(grid), diagram)
    lines = tables.line_table(case, result, year)
    congested = [row for row in lines.rows if float(row[1] or 0) > 1e-9]
    set_table(paper, replace(lines, title="The most congested lines", rows=congested[:10]))


def _system(paper: Paper, case: Case, view: SystemView) -> None:
    paper.section("The system's view")
    paper.make_room(80 * paper.mm)
    for sentence in system_summary(view):
        paper.paragraph(sentence)
    _siting(paper, case, outcomes.system_plans(view))
    set_table(paper, outcomes.system_view_table(case, view))
    set_table(paper, outcomes.system_year_table(view), 200)


def _study(paper: Paper, case: Case, study: Study) -> None:
    heading, *about, conclusion = outcomes.study_summary(case, study)
    paper.paragraph(heading, LEAD)
    for sentence in (*about, *import_notes(case)):
        paper.paragraph(sentence)
    for warning in study_warnings(study):
        paper.paragraph(f"Warning: {warning}", WARNING)
    paper.paragraph(conclusion, STRONG, after=4)
    if len(study.points) > 1:
        plot = ProfitPlot(theme=LIGHT)
        plot.show_study(study)
        paper.plots(85, plot)
    paper.section("The plans")
    set_table(paper, outcomes.study_table(study), 200, titled=False)
    if study.sweep.ignoring and study.points:
        point = max(study.points, key=lambda point: gain(point) or 0)
        plans = {name: result.plan for name, result in named_results(study.sweep, point).items()}
        at = PARAMETERS[study.sweep.parameter].spell(point.value)
        where = f" at {at}, where the gain is largest" * (len(study.points) > 1)
        _siting(paper, case, plans, f"Siting{where}: number in service (+ new)")
        if study.sweep.ignoring == "correlation":
            _wind(paper, case, named_results(study.sweep, point), at)
    set_table(paper, outcomes.study_detail_table(study), 200)


def _wind(paper: Paper, case: Case, results: dict[str, Result], at: str) -> None:
    wind = wind_scenarios(case)
    matrix, spilled = HeatMap("Correlation in the case", theme=LIGHT), SpillagePlot(theme=LIGHT)
    spilled.show_spillage({name: spillage(r) or {} for name, r in results.items()}, f"Wind spilled at {at}")
    paper.plots(80, matrix, spilled)
    # Its figures are written only if they fit, so it must have its size first.
    matrix.show_matrix(wind.sites, correlation(wind.values, wind.probabilities))


def _assumptions(paper: Paper, case: Case) -> None:
    paper.section("Appendix: assumptions")
    for table in assumption_tables(case):
        set_table(paper, table, _MOST_SERIES_ROWS if table.title in ("Profiles", "Offer steps") else 60)
    paper.paragraph(f"{_MODEL} Computed by GEP Desktop {__version__}.", SMALL)
