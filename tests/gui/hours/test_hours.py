from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt

from gep_desktop.case import Table
from gep_desktop.gui.hours import HoursView, printed_plots
from gep_desktop.gui.hours._dispatch_plots import colours
from gep_desktop.gui.hours._price_map import price_grid, scale_ends
from gep_desktop.gui.hours._stack import MOST_BANDS, bands
from gep_desktop.planning import solve
from tests.builders import one_bus, unit
from tests.gui.hours.made_up import operation

OPERATION = operation()


@pytest.fixture
def view(qtbot):
    view = HoursView()
    qtbot.addWidget(view, before_close_func=HoursView.shutdown)
    view.resize(1300, 600)
    view.show()
    return view


def test_bands_hold_all_output_in_distinct_colours_however_many_groups_there_are():
    small = [
        replace(OPERATION.plant[0], group=f"Fuel {n}", output_mw=np.full(480, n + 1.0)) for n in range(20)
    ]
    crowded = replace(OPERATION, plant=(*OPERATION.plant, *small))
    stack = bands(crowded)
    assert len(stack) == len(set(colours(stack))) == MOST_BANDS + 1
    assert sum(b.output_mw for b in stack) == pytest.approx(sum(p.output_mw for p in crowded.plant))
    names = [band.name for band in bands(OPERATION)]
    assert (names[0], names[-1]) == ("Nuclear", "New Battery")


def test_days_of_unequal_length_leave_the_map_blank_after_their_end():
    ragged = replace(
        OPERATION, days=("a", "b"), first_hour=np.array([0, 1, 3]), mean_price=np.array([1.0, 2, 3])
    )
    np.testing.assert_equal(price_grid(ragged, None), [[1, 2], [np.nan, 3]])


def test_spikes_do_not_flatten_the_colour_scale():
    low, high = scale_ends(np.r_[np.linspace(20, 40, 95), np.full(5, 10_000)])
    assert 20 <= low < 40 <= high < 60


def test_a_runs_hours_are_cleared_by_the_solver_and_printed(view, qtbot):
    store = {"capacity_mw": 10.0, "energy_mwh": 10.0, "efficiency": 80.0}
    case = one_bus(
        units=[unit(capacity_mw=70.0), unit("Peaker", marginal_cost=90.0)],
        loads=[{"bus": "A", "peak_mw": 100.0, "profile": "load"}],
        storage=[{"name": "Pumps", "bus": "A", **store}],
    ).with_tables(Table("profiles", (("day", 4380.0, 0.5), ("day", None, 1.0)), ("load",)))
    result = solve(case)
    view.show_result(case, result)
    qtbot.waitUntil(lambda: view.dispatch.stretch is not None, timeout=60_000)
    cleared = view.operation
    assert [band.output_mw.tolist() for band in bands(cleared)[-2:]] == [pytest.approx([-10, 8]), [10, 10]]
    assert sum(band.output_mw for band in bands(cleared)) + cleared.shed_mw == pytest.approx(cleared.load_mw)
    printed = [plot for _, plot in printed_plots(case, result, lambda: None)]
    for plot in printed:
        qtbot.addWidget(plot)
    assert [type(plot) for plot in printed] == [
        type(p) for p in (view.dispatch, view.price, view.charge, view.map)
    ]
    np.testing.assert_allclose(printed[-1].grid, view.map.grid)


def test_it_opens_on_the_new_plants_best_day_and_bus_and_a_click_turns_the_day(view, qtbot):
    view.show_operation(OPERATION)
    qtbot.waitUntil(lambda: view.dispatch.stretch is not None)
    best = (OPERATION.prices[:, 1] * OPERATION.plant[-1].output_mw).reshape(-1, 24).sum(1).argmax()
    assert view.dispatch.stretch.days == range(best, best + 1)
    assert view.price.title == "Price at bus B"
    assert {"Load shed", "New Battery", "Load"} <= {name for name, *_ in view.dispatch.keys}
    spot = view.map.mapFromScene(view.map.plotItem.vb.mapViewToScene(QPointF(1.5, 12)))
    qtbot.mouseClick(view.map.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    assert "2020-01-02," in view.dispatch.title
    view.span.setCurrentText("Week")
    assert view.charge.stretch.name == "2020-01-01 to 2020-01-07"
    for _ in range(3):
        view.later.click()
    assert view.price.stretch.hours == slice(13 * 24, 20 * 24)
    assert not view.later.isEnabled()
