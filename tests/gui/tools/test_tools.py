import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QWidget

from gep_desktop.case._case import Table
from gep_desktop.case._checks import require_valid
from gep_desktop.gui.tools._actions import tool_actions
from gep_desktop.gui.tools._dialog import ToolDialog
from gep_desktop.gui.tools._weibull_dialog import WeibullDialog
from gep_desktop.projects._project import Project
from gep_desktop.scenarios._wind import wind_scenarios
from gep_desktop.scenarios._wind_correlation import correlation_table
from tests.studies.cases import series_file, twin_winds


@pytest.fixture
def use_tool(qtbot, document, monkeypatch):
    """Opens a tool from the menu, lets `steps` work it, applies it, and checks that one Undo is enough."""
    parent = QWidget()
    qtbot.addWidget(parent)

    def use(words, case, steps):
        def run(dialog):
            dialog.show()
            try:
                steps(dialog)
                qtbot.waitUntil(dialog.apply_button.isEnabled)
                qtbot.mouseClick(dialog.apply_button, Qt.MouseButton.LeftButton)
            finally:
                dialog.done(dialog.result())
            return dialog.result()

        monkeypatch.setattr(ToolDialog, "exec", run)
        document.load(Project(case))
        next(a for a in tool_actions(parent, document) if words in a.text().replace("&", "")).trigger()
        changed = document.case
        require_valid(changed)
        document.undo_stack.undo()
        assert document.case == case != changed
        return changed

    return use


def refusal(qtbot, dialog, words):
    qtbot.waitUntil(lambda: words in dialog.message.text())
    assert not dialog.apply_button.isEnabled()


def test_a_series_becomes_wind_scenarios(qtbot, use_tool, tmp_path):
    path = series_file(tmp_path, {"Old": (4, 8), "twin": (0.1, 0.5), "<b>Mast": (3, 5), "Spare": (9, 9)})

    def steps(dialog):
        dialog.source.open([path])
        assert dialog.table.sites() == {"Old": "Old", "twin": "Twin"}
        used, _, bus = dialog.table.rows["<b>Mast"]
        used.setCheckState(Qt.CheckState.Checked)
        refusal(qtbot, dialog, "give its bus")
        assert dialog.errors.figures.column("Relative error") == pytest.approx([0, 0, 0], abs=1e-9)
        bus.setCurrentText("A")
        dialog.hub.correct.setChecked(True)
        for edit, value in ((dialog.hub.measured, 10), (dialog.hub.hub, 160), (dialog.hub.shear, 0.25)):
            edit.set_value(value)
        dialog.scenarios.count.setValue(2)

    wind = wind_scenarios(use_tool("Wind scenarios from a series", twin_winds(), steps))
    assert (wind.sites, wind.output_sites) == (("Old", "Twin", "<b>Mast"), {"Twin"})
    assert sorted(wind.values.tolist()) == [[8, 0.1, 6], [16, 0.5, 10]]


def test_a_series_becomes_load_blocks_once_its_decimal_mark_is_known(qtbot, use_tool, tmp_path):
    def steps(dialog):
        dialog.source.open([series_file(tmp_path, {"Load": ("1,250", "2,500")})])
        refusal(qtbot, dialog, "decimal mark")
        assert "gep import" not in dialog.message.text()
        (question,) = dialog.source.questions.values()
        question.setCurrentText("point")
        qtbot.waitUntil(dialog.apply_button.isEnabled)
        series, blocks = dialog.plot.plotItem.listDataItems()
        assert (series.yData[0], series.yData[-1]) == (2500, 1250)
        assert (blocks.xData.tolist(), blocks.yData.tolist()) == (
            [0, 4380, 4380, 8760],
            [2500, 2500, 1250, 1250],
        )

    assert use_tool("Load blocks", twin_winds(), steps).table("blocks").rows == (
        ("b1", 1, 4380),
        ("b2", 0.5, 4380),
    )


def test_an_invalid_matrix_is_refused_and_the_nearest_offered(qtbot, use_tool):
    sites = Table.of("wind_sites", ({"site": site, "bus": "A"} for site in ("Old", "Twin", "Far")))

    def steps(dialog):
        refusal(qtbot, dialog, "Site Old, Scale (m/s) is blank")
        QApplication.clipboard().setText("9\t2\n8\t2.2\n7\t2\n")
        dialog.parameters.paste()
        dialog.matrix.cell(0, 1).setText("1")
        dialog.matrix.cell(2, 1).setText("1")
        refusal(qtbot, dialog, "not a valid correlation matrix")
        assert dialog.heat_map.matrix[0] == pytest.approx([1, 0.7607, 0.1573], abs=2e-4)
        qtbot.mouseClick(dialog.mend_button, Qt.MouseButton.LeftButton)

    case = use_tool("Weibull", twin_winds().with_tables(sites), steps)
    speeds = wind_scenarios(case).values
    assert len(speeds) == 200 and [r["weibull_scale"] for r in case.records("wind_sites")] == [9, 8, 7]
    assert np.corrcoef(speeds.T)[0] == pytest.approx([1, 0.7607, 0.1573], abs=0.03)


def test_an_unreadable_correlation_is_not_taken_for_zero(qtbot):
    table = correlation_table(("Old", "Twin"), np.eye(2)).with_cell(0, 2, "high").with_cell(1, 1, "high")
    dialog = WeibullDialog(None, twin_winds().with_tables(table))
    qtbot.addWidget(dialog)
    refusal(qtbot, dialog, '"high" is not a number')
    dialog.reject()
