from dataclasses import replace

import pytest

from gep_desktop.case._case import Table
from gep_desktop.projects._project import Run
from gep_desktop.reports._compare import MOST_CHANGES, figure_comparison, input_changes, plan_comparison
from tests.solved import CREATED, everything, full_run, solved, study_run, town


def changes(first, second):
    return input_changes(Run("A", CREATED, first, None), Run("B", CREATED, second, None)).rows


def test_a_changed_cell_and_setting_are_named():
    case = town()
    dearer = case.with_tables(case.table("units").with_cell(1, 4, 31.5)).with_settings(years=2)
    assert changes(case, dearer) == [
        ["Settings", "", "Years", "1", "2"],
        ["Units", "Mid", "Marginal cost ($/MWh)", "30", "31.5"],
    ]


def test_a_removed_row_does_not_shift_the_others():
    units = town().table("units")
    fewer = town().with_tables(replace(units, rows=units.rows[1:]))
    assert changes(town(), fewer) == [["Units", "Ours", "Whole row", "present", "absent"]]


def test_a_default_typed_out_is_no_change():
    case = town()
    assert (
        changes(case, case.with_tables(case.table("units").with_cell(0, 2, 1)).with_settings(years=1)) == []
    )


def test_unnamed_lines_are_told_apart_by_their_ends():
    case = everything()
    wider = case.with_tables(case.table("lines").with_cell(2, 4, 80.0))
    assert changes(case, wider) == [["Lines", "Town, Port", "Capacity (MW)", "60", "80"]]


def test_a_long_series_lists_only_its_first_changes():
    def windy(speed):
        return town().with_tables(Table("wind_speeds", ((None, None, speed),) * 9000, ("Hill",)))

    listed = changes(windy(5.0), windy(6.0))
    assert len(listed) == MOST_CHANGES + 1
    assert listed[0] == ["Wind speeds", "Row 1", "Hill", "5", "6"]
    assert listed[-1][1] == "More changes, not listed"


def test_profits_stand_side_by_side_with_their_difference():
    table = figure_comparison(solved(town(), "One year"), solved(town(years=2), "Two years"))
    assert table.headers() == ["Figure", "One year", "Two years", "Difference"]
    assert table.rows[0][1:] == pytest.approx([14.016e6, 28.032e6, 14.016e6])


def test_a_study_is_compared_point_by_point():
    assert figure_comparison(full_run(), study_run()) is None
    points = plan_comparison(full_run(), study_run()).column("Point")
    assert points == ["", *(f"Marginal cost {cost} $/MWh" for cost in (20, 40, 60))]
