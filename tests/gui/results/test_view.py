from dataclasses import replace

import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QInputDialog

from gep_desktop.gui.common import _theme
from gep_desktop.gui.plots._grid_state import OUT
from gep_desktop.gui.results import _export
from gep_desktop.gui.results._alternatives_pane import AlternativesPane
from gep_desktop.gui.results._compare_panes import ComparePane, SystemPane
from gep_desktop.gui.results._detail_panes import FuturePane, PricePane, YearPane
from gep_desktop.gui.results._finance_panes import BreakEvenPane, StressPane
from gep_desktop.gui.results._hours_pane import HoursPane
from gep_desktop.gui.results._network_pane import NetworkPane
from gep_desktop.gui.results._summary_pane import SummaryPane
from gep_desktop.gui.results._view import PANES, ResultsView
from gep_desktop.projects._project import Project, Run
from gep_desktop.results._result import Build
from tests.solved import (
    CREATED,
    ONE_WORKER,
    full_run,
    losing_plant,
    reference_run,
    reviewed_run,
    solved,
    study_run,
    system_run,
    town,
)

PATIENCE = 60_000


@pytest.fixture
def view(qtbot, document, runner):
    view = ResultsView(document, runner)
    qtbot.addWidget(view)
    runner.options = ONE_WORKER
    # As the main window does.
    runner.finished.connect(
        lambda job, outcome: job.kind == "review" or document.add_run(Run("New", CREATED, job.case, outcome))
    )
    view.resize(1366, 600)
    view.show()
    yield view
    view.shutdown()


def load(document, *runs):
    document.load(Project(runs[-1].case, runs))


def unexplained():
    return replace(full_run(), outcome=study_run().outcome.points[0].best)


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_every_tab_draws_every_kind_of_run(view, document, theme):
    _theme.apply(theme)
    runs = (
        full_run("<b>x & y", "=1+1"),
        reference_run("small-05"),
        system_run(),
        study_run(),
        unexplained(),
        reviewed_run(),
    )
    load(document, *runs)
    opened = set()
    for run in runs:
        view.bar.choose(run)
        for kind in (kind for kind in PANES if kind.suits(run)):
            pane = view.open_pane(kind)
            assert pane.run is run
            assert view.tabs.tabText(view.tabs.currentIndex()) == kind.title
            assert view.minimumSizeHint().width() <= 1366
            view.grab()
            opened.add(kind)
    assert opened == set(PANES) - {HoursPane}


def test_only_the_tab_in_view_is_made(view, document, qtbot):
    load(document, full_run())
    qtbot.waitUntil(lambda: view.findChild(SummaryPane) is not None)
    assert [kind for kind in PANES if view.findChild(kind)] == [SummaryPane]


def test_the_summary_carries_the_engines_warnings(view, document):
    run = reference_run("rts24-failures")
    load(document, run)
    pane = view.open_pane(SummaryPane)
    assert [card.value.text() for card in pane.cards[:2]] == ["40.0 M$", "0.96 M$"]
    assert run.outcome.warnings
    assert set(run.outcome.warnings) <= {line.removeprefix("⚠ ") for line in pane.words.lines}
    assert sum(cell.built for cell in pane.siting.cells) == len(run.outcome.plan)
    with pytest.raises(LookupError):
        view.open_pane(FuturePane)


def test_a_negative_npv_heads_the_summary(view, document):
    load(document, solved(losing_plant()))
    pane = view.open_pane(SummaryPane)
    assert "NPV at 10 % is -20.5 M$" in pane.alarm.text()
    assert pane.alarm.y() < pane.decision.y()


def test_finished_tests_join_the_run_on_show(view, document, qtbot):
    load(document, first := solved(losing_plant(cost_method="cash flow"), "First"), solved(town()))
    view.bar.choose(first)
    pane = view.open_pane(BreakEvenPane)
    pane.button.click()
    qtbot.waitUntil(pane.button.isHidden, timeout=PATIENCE)
    assert (view.run.name, len(document.runs)) == ("First", 2)
    assert pane.plot.series["Break-even cost"][0] > 0
    assert pane.diagram.state.values == {"A": pytest.approx(-20.485, abs=1e-3)}
    assert view.open_pane(SummaryPane).break_even.isVisible()
    assert view.open_pane(StressPane).button.isVisible()


def test_the_summary_offers_the_tests_that_its_run_had_no_time_for(view, document, qtbot):
    load(document, solved(losing_plant()))
    pane = view.open_pane(SummaryPane)
    pane.test_button.click()
    qtbot.waitUntil(pane.tornado.isVisible, timeout=PATIENCE)
    assert pane.test_button.isHidden()


def test_a_run_is_out_of_date_until_its_inputs_are_back(view, document, qtbot):
    load(document, solved(town()))
    document.edit(town(years=2), "edit")
    qtbot.waitUntil(view.bar.banner.isVisible)
    assert "out of date" in view.bar.runs.currentText()
    view.bar.restore_button.click()
    qtbot.waitUntil(view.bar.banner.isHidden)
    assert document.case == town()


def test_runs_are_renamed_and_removed_without_losing_the_place(view, document, monkeypatch):
    first, second = solved(town(), "First"), solved(town(years=2), "Second")
    load(document, first, second)
    view.bar.choose(first)
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, text: (f"{text} & best", True))
    view.bar.rename_button.click()
    assert view.open_pane(SummaryPane).run.name == "First & best"
    view.bar.remove_button.click()
    assert view.open_pane(SummaryPane).run is second
    view.bar.remove_button.click()
    assert not any(action.isEnabled() for action in view.export_actions())


def test_an_edited_plan_is_priced_beside_the_optimum(view, document, runner, qtbot):
    load(document, optimum := solved(town()))
    pane = view.open_pane(AlternativesPane)
    pane.editor.add_button.click()
    assert pane.editor.plan == (Build("Gas", "Town", 1),)
    pane.editor.price_button.click()
    qtbot.waitUntil(lambda: "New" in pane.table.figures.column("Rank"), timeout=PATIENCE)
    assert pane.isVisible()
    assert view.run is optimum
    assert list(pane.siting.plans) == ["Optimal", "New"]
    best, own = pane.table.figures.rows[:2]
    assert best[:3] == ["Optimal", "Build nothing", pytest.approx(14.016e6)]
    assert own[:4] == ["New", "Gas at Town", pytest.approx(10.05e6), pytest.approx(3.966e6)]


def test_an_edited_plan_that_breaks_the_budget_is_flagged(view, document, qtbot):
    load(document, full_run())
    pane = view.open_pane(AlternativesPane)
    pane.editor.add_build()
    pane.editor.rows[0].year.setCurrentText("2031")
    pane.editor.rows[0].count.setValue(2)
    pane.editor.price_button.click()
    qtbot.waitUntil(pane.warnings.isVisible, timeout=PATIENCE)
    assert "capital budget" in pane.warnings.text()


def test_clicking_a_bus_finds_its_row(view, document, qtbot):
    load(document, full_run())
    pane = view.open_pane(NetworkPane)
    qtbot.waitUntil(lambda: pane.diagram.item is not None)
    view.grab()
    diagram = pane.diagram
    at = diagram.item.pixels(diagram.item.sceneTransform())[0][diagram.grid.index["Port"]]
    qtbot.mouseClick(
        diagram.viewport(), Qt.MouseButton.LeftButton, pos=diagram.mapFromScene(at.real, at.imag)
    )
    assert pane.buses.grid.currentIndex().data() == "Port"


def test_a_plan_past_the_count_cannot_be_priced(view, document):
    load(document, solved(town()))
    editor = view.open_pane(AlternativesPane).editor
    editor.add_build()
    editor.rows[0].count.setValue(3)
    assert "Count is 2" in editor.fault
    assert not editor.price_button.isEnabled()
    editor.rows[0].remove.click()
    assert editor.plan == ()
    assert editor.price_button.isEnabled()


def test_a_runner_up_is_drawn_beside_the_best_and_commitments_stay(view, document):
    load(document, full_run())
    pane, second = view.open_pane(AlternativesPane), full_run().outcome.runners_up[0].plan
    pane.table.choose(1)
    assert sorted(pane.siting.plans["Runner-up 1"]) == sorted(second)
    while pane.editor.rows:
        pane.editor.rows[0].remove.click()
    assert pane.editor.plan == (Build("Gas", "Port", 2030),)


def test_the_diagram_follows_the_year_and_drills_down_to_one_market(view, document, qtbot):
    run = solved(full_run().case.with_settings(outages="single"))
    load(document, run)
    pane = view.open_pane(NetworkPane)
    pane.year.setCurrentText("2031")
    qtbot.waitUntil(lambda: pane.diagram.state is not None)
    assert pane.diagram.state.values == run.outcome.years[1].prices
    pane.one_market.setChecked(True)
    qtbot.waitUntil(lambda: pane.market is not None, timeout=PATIENCE)
    outage = pane.choices["outage"]
    radial = next(name for name in outage.names if "Town" in name and "Port" in name)
    pane.choices["block"].setCurrentIndex(1)
    outage.setCurrentText(radial)
    qtbot.waitUntil(lambda: pane.diagram.state.levels[2] == OUT, timeout=PATIENCE)
    pane.year.setCurrentText("2030")
    qtbot.waitUntil(lambda: "2030" in pane.diagram.title, timeout=PATIENCE)
    assert radial in pane.diagram.title
    assert pane.market.load_mw["Town"] == pytest.approx(150 * 0.55)
    assert len(document.runs) == 1
    pane.one_market.setChecked(False)
    assert pane.diagram.state.values == run.outcome.years[0].prices


def test_any_two_runs_are_compared(view, document):
    load(document, solved(town(), "One"), study_run(), solved(town(years=2), "Two"))
    pane = view.open_pane(ComparePane)
    pane.other.setCurrentText("One")
    assert pane.inputs.figures.rows == [["Settings", "", "Years", "1", "2"]]
    assert pane.profits.figures.rows[0][-1] == pytest.approx(14.016e6)


def test_the_least_cost_plan_is_one_click_away(view, document, qtbot):
    load(document, solved(town()))
    pane = view.open_pane(SystemPane)
    pane.find_button.click()
    qtbot.waitUntil(pane.totals.isVisible, timeout=PATIENCE)
    assert [len(plan) for plan in pane.siting.plans.values()] == [0, 2]


def test_one_click_starts_a_marginal_cost_sweep(view, document, runner, qtbot):
    load(document, solved(town()))
    view.open_pane(SummaryPane)
    with qtbot.waitSignal(runner.started) as started:
        qtbot.mouseClick(view.sweep_button, Qt.MouseButton.LeftButton)
    sweep = started.args[0].sweep
    assert (sweep.parameter, sweep.candidate) == ("marginal_cost", "Gas")
    assert min(sweep.values) < 20 < max(sweep.values)
    assert not view.sweep_button.isEnabled()


def test_tables_sort_by_value_and_copy_unrounded(view, document, qtbot):
    load(document, full_run())
    grid = view.open_pane(YearPane).profit.grid
    grid.horizontalHeader().setSortIndicator(0, Qt.SortOrder.DescendingOrder)
    qtbot.keyClick(grid, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    rows = [line.split("\t") for line in QGuiApplication.clipboard().text().splitlines()]
    QGuiApplication.clipboard().clear()
    assert [row[0] for row in rows] == ["Year", "2032", "2031", "2030", "Total"]
    assert float(rows[-1][-1]) == pytest.approx(full_run().outcome.expected_profit / 1e6, rel=1e-9)


def test_prices_follow_the_year(view, document):
    load(document, full_run())
    pane = view.open_pane(PricePane)
    pane.year.setCurrentText("2032")
    assert {curve.year for curve in pane.duration.curves} == {2032}
    assert dict(pane.table.figures.rows) == full_run().outcome.years[2].prices


def test_exports_use_the_runs_own_inputs_and_say_so(view, document, tmp_path, monkeypatch):
    load(document, solved(town()))
    document.edit(town(years=5), "edit")
    monkeypatch.setattr(_export, "choose_save_path", lambda _, title, name, kinds: tmp_path / name)
    for action in view.export_actions():
        action.trigger()
    assert (tmp_path / "Town - Run.pdf").read_bytes().startswith(b"%PDF")
    assert document.runs[0].outcome.review.done == ("margins",)
    book = openpyxl.load_workbook(tmp_path / "Town - Run.xlsx")
    assert any(str(row[0]).startswith("Out of date") for row in book["Summary"].values)
    assert ("Years", 1) in [row[:2] for row in book["Assumptions"].values]


def test_a_failed_export_says_why(view, document, tmp_path, monkeypatch, boxes):
    load(document, solved(town()))
    monkeypatch.setattr(_export, "choose_save_path", lambda _, title, name, kinds: tmp_path / "gone" / name)
    for action in view.export_actions():
        action.trigger()
    assert ["folder does not exist" in text for text in boxes.texts] == [True, True]
