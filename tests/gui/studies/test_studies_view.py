from datetime import datetime

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt

from gep_desktop.case._case import Table
from gep_desktop.gui.studies._view import StudiesView
from gep_desktop.projects._project import Project, Run
from gep_desktop.projects._project_file import load_project, save_project
from gep_desktop.studies._kinds import FAILURES, RISK, WIND
from gep_desktop.studies._kinds import HOURS as HOURLY
from tests.studies.cases import HOURS, battery_case, one_bus, one_bus_profit, twin_winds, two_futures

PATIENCE = 120_000
LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def view(qtbot, document, runner):
    # As the main window does.
    runner.finished.connect(
        lambda job, outcome: document.add_run(Run(runner.name, datetime.now(), job.case, outcome))
    )
    view = StudiesView(document, runner)
    qtbot.addWidget(view)
    view.resize(1300, 560)
    view.show()
    return view


def type_range(qtbot, view, *texts):
    for edit, text in zip((view.form.first, view.form.last, view.form.step), texts, strict=True):
        edit.selectAll()
        qtbot.keyClicks(edit, text)


def click_and_wait(qtbot, runner, button):
    with qtbot.waitSignal(runner.finished, timeout=PATIENCE):
        qtbot.mouseClick(button, LEFT)


def click_point(qtbot, plot, index):
    plot.grab()
    spot = plot.plotItem.vb.mapViewToScene(QPointF(*plot.curves["Best plan"][index]))
    qtbot.mouseClick(plot.viewport(), LEFT, pos=plot.mapFromScene(spot))


def test_the_hourly_study_is_one_click_and_ends_in_a_conclusion(qtbot, view, document, runner):
    document.load(Project(battery_case(), ()))
    click_and_wait(qtbot, runner, view.offer.cards[HOURLY])
    qtbot.waitUntil(lambda: view.conclusion.text().startswith("Planning on blocks loses 2.2"))
    assert [len(plan) for plan in view.pane.siting.plans.values()] == [1, 0]


def test_failure_study_fills_in_and_a_click_shows_both_plans(qtbot, view, document, runner, tmp_path):
    document.load(Project(one_bus("<b>=1+1"), ()))
    view.form.set_kind(FAILURES)
    type_range(qtbot, view, "20", "49", "20")
    drawn = []
    runner.point.connect(lambda _: drawn.append(len(view.pane.profit.curves["Best plan"])))
    click_and_wait(qtbot, runner, view.run_button)

    profit, siting = view.pane.profit, view.pane.siting
    assert drawn == [1, 2, 3]
    best = [(20, one_bus_profit(20) / 1e6), (40, one_bus_profit(40) / 1e6), (49, 0)]
    assert np.array(profit.curves["Best plan"]) == pytest.approx(np.array(best))
    assert profit.curves["Plan ignoring failures"] == [(20, 0), (40, 0), (49, 0)]
    assert (profit.x_title, profit.y_title) == ("Marginal cost ($/MWh)", "Expected profit (M$)")
    assert siting.cells == []
    click_point(qtbot, profit, 1)
    assert list(siting.plans) == ["Best plan", "Plan ignoring failures"] and "40 $/MWh" in siting.title
    assert [(cell.plan, cell.candidate) for cell in siting.cells] == [("Best plan", "<b>=1+1")]
    qtbot.keyClick(profit, Qt.Key.Key_Left)
    assert view.pane.point.value == 20 and view.pane.table.grid.currentIndex().row() == 0

    with qtbot.waitSignal(runner.finished, timeout=PATIENCE):
        view.open_point()
    opened = document.runs[-1].outcome
    assert opened.explanation and opened.expected_profit == pytest.approx(one_bus_profit(20))
    assert view.pane.point.value == 20

    save_project(document.project, tmp_path / "study.gep")
    document.load(Project(one_bus(), ()))
    assert view.offer.isVisible()
    document.load(load_project(tmp_path / "study.gep"))
    assert np.array(profit.curves["Best plan"]) == pytest.approx(np.array(best))
    assert "Out of date" not in view.status.text()
    document.edit(document.case.with_settings(years=2), "edit")
    assert "Out of date" in view.status.text()


def test_wind_study_is_one_click(qtbot, view, document, runner):
    document.load(Project(twin_winds(), ()))
    click_and_wait(qtbot, runner, view.offer.cards[WIND])
    wind = view.pane.wind
    view.pane.choose(2)
    qtbot.waitUntil(lambda: bool(wind.scatter.sets))
    assert view.pane.profit.curves["Plan ignoring correlation"][2] == pytest.approx((4, -0.1), abs=1e-6)
    assert wind.correlated.matrix == pytest.approx(np.ones((2, 2)))
    assert wind.uncorrelated.matrix == pytest.approx(np.eye(2))
    spilled = [sum(bars) for bars in wind.spillage.series.values()]
    assert spilled == pytest.approx([10 * HOURS / 1000, 15 * HOURS / 1000], rel=1e-5)
    wind.across.setCurrentIndex(1)
    wind.up.setCurrentIndex(0)
    assert (wind.scatter.x_title, wind.scatter.y_title) == ("Speed at Twin (m/s)", "Speed at Old (m/s)")


def test_risk_frontier_plots_profit_against_cvar(qtbot, view, document, runner):
    document.load(Project(two_futures(), ()))
    click_and_wait(qtbot, runner, view.offer.cards[RISK])
    curve = view.pane.profit.curves["Best plan"]
    assert len(curve) == 11 and "CVaR" in view.pane.profit.x_title
    assert (curve[0], curve[-1]) == (pytest.approx((-0.1, 1.214)), (0, 0))


def test_stop_keeps_the_finished_points(qtbot, view, document, runner):
    document.load(Project(one_bus(years=10, outages="single"), ()))
    type_range(qtbot, view, "1", "999", "1")
    with qtbot.waitSignal(runner.point, timeout=PATIENCE):
        qtbot.mouseClick(view.run_button, LEFT)
    assert view.run_button.text() == "Stop"
    click_and_wait(qtbot, runner, view.run_button)
    kept = len(document.runs[0].outcome.points)
    assert 0 < kept < 999 and len(view.pane.profit.curves["Best plan"]) == kept
    assert f"Stopped after {kept} of 999" in view.status.text()
    assert view.run_button.text() == "Run study"


def test_the_user_picks_the_candidate_and_keeps_a_typed_range(qtbot, view, document):
    units = [{"name": "Gas", "marginal_cost": 18.0}, {"name": "Oil", "marginal_cost": 100.0}]
    document.load(Project(one_bus().with_tables(Table.of("candidate_units", units)), ()))
    view.form.candidate_box.setCurrentIndex(1)
    assert view.form.sweep().values[0] == 70
    type_range(qtbot, view, "90", "91", "0.5")
    document.edit(document.case.with_settings(years=2), "edit")
    sweep = view.form.sweep()
    assert (sweep.candidate, sweep.values) == ("Oil", (90, 90.5, 91))


@pytest.mark.parametrize(
    ("kind", "step", "words"),
    [(FAILURES, "1,5", "Enter 1.5"), (WIND, "1", "two sites"), (RISK, "1", "Futures")],
)
def test_a_study_that_cannot_run_says_why(qtbot, view, document, runner, boxes, kind, step, words):
    document.load(Project(one_bus(), ()))
    view.form.set_kind(kind)
    type_range(qtbot, view, "0", "1", step)
    qtbot.mouseClick(view.run_button, LEFT)
    assert words in boxes.texts[0] and words in view.hint.text() and not runner.busy
