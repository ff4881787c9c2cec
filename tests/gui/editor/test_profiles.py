import pytest
from PySide6.QtWidgets import QInputDialog

from gep_desktop.case import Table
from gep_desktop.gui.editor._candidate_dialog import CandidateDialog
from gep_desktop.gui.editor._edits import set_cells
from gep_desktop.gui.editor._names import renamed
from tests.gui.editor.sample import CASE, column
from tests.gui.editor.test_tables import paste

HOURS = (
    ("Winter", 3.0, 0.0, 5.0),
    ("Summer", None, 0.2, 6.0),
    ("Winter", None, 0.4, 7.0),
    ("Summer", 1.0, 1.0, 8.0),
)
STEPS = [{"unit": unit, "share": 1.0, "marginal_cost": 9.0} for unit in ("g2", "gas")]
HOURLY = CASE.with_tables(
    Table("profiles", HOURS, ("sun", "n1")),
    Table.of("offer_steps", STEPS),
    Table.of("units", [{**unit, "profile": "sun"} for unit in CASE.records("units")]),
)


def offered(view, row, key):
    view.go_to(row, view.grid.table.spec.keys.index(key))
    view.edit(view.currentIndex())
    editor = view.indexWidget(view.currentIndex())
    return [editor.itemText(number) for number in range(editor.count())]


def test_profiles_and_units_have_drop_downs(inputs, document):
    document.edit(HOURLY, "hours")
    assert offered(inputs.show_table("loads").view, 0, "profile") == ["n1", "sun"]
    assert offered(inputs.show_table("offer_steps").view, 0, "unit") == ["g2", "g10", "gas", "007"]


def test_a_new_name_reaches_offer_steps_and_a_sites_wind():
    assert column(set_cells(HOURLY, "units", {1: {0: "coal"}}), "offer_steps", "unit") == ["coal", "gas"]
    assert column(set_cells(HOURLY, "candidate_units", {0: {0: "cc"}}), "offer_steps", "unit") == ["g2", "cc"]
    assert column(renamed(HOURLY, "unit", {"gas": "cc"}), "investment_costs", "candidate") == ["cc", "farm"]
    assert set_cells(HOURLY, "wind_sites", {0: {0: "hill"}}).table("profiles").sites == ("sun", "hill")
    assert set_cells(HOURLY, "wind_sites", {0: {0: "sun"}}).table("profiles").sites == ("sun", "n1")
    assert renamed(HOURLY, "profile", {"n1": "hill"}).sites == ("hill",)


def test_a_profile_is_added_renamed_and_deleted(inputs, document, boxes, monkeypatch):
    names = iter(["rain", "sun", "solar"])
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: (next(names), True))
    document.edit(HOURLY, "hours")
    page = inputs.show_table("profiles")
    assert not inputs.commands["ascending"].isEnabled()
    page.add_button.click()
    page.add_button.click()
    assert "already a profile named sun" in boxes.texts[0]
    page.view.go_to(0, 2)
    inputs.commands["rename"].trigger()
    assert column(document.case, "units", "profile") == ["solar"] * 3
    page.view.go_to(0, 3)
    inputs.commands["sites"].trigger()
    assert document.case.table("profiles").sites == ("solar", "rain")
    assert document.case.table("profiles").rows[2] == ("Winter", None, 0.4, None)


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Day\tsun\nA\t0.5\nB\t25%", ["A", "B"]),
        ("sun\tTimestamp\n0.5\t2020-01-31 23:00\n0.25\t2020-02-01T00:00:00", ["2020-01-31", "2020-02-01"]),
        (
            "Year\tMonth\tDay\tPeriod\tsun\n2020\t1\t1\t24\t0.5\n2020\t2\t1\t1\t0.25",
            ["2020-01-01", "2020-02-01"],
        ),
        ("sun\n0.5\n0.25", [None, None]),
    ],
)
def test_pasted_headings_name_the_profiles_and_tell_the_days(inputs, document, text, days):
    inputs.show_table("profiles")
    paste(inputs, text)
    rows = tuple((day, None, value) for day, value in zip(days, (0.5, 0.25), strict=True))
    assert document.case.table("profiles") == Table("profiles", rows, ("sun",))


def test_whole_days_pasted_without_a_day_are_numbered_and_columns_join_them(inputs, document, qtbot):
    view = inputs.show_table("profiles").view
    with qtbot.waitSignal(inputs.told):
        paste(inputs, "load\n" + "0.5\n" * 48 + "\n")
    view.go_to(0, 0)
    paste(inputs, "wind\tload\n" + "0.1\t0.9\n" * 48)
    table = document.case.table("profiles")
    assert table.sites == ("load", "wind")
    assert table.rows[23:25] == (("Day 1", None, 0.9, 0.1), ("Day 2", None, 0.9, 0.1))


def test_the_preview_follows_the_current_column(inputs, document, qtbot):
    page = inputs.show_table("profiles")
    qtbot.waitUntil(lambda: "Paste columns" in page.preview.facts.text())
    document.edit(HOURLY, "hours")
    page.view.go_to(1, 2)
    qtbot.waitUntil(lambda: page.preview.facts.text().startswith("sun: mean 0.300, from 0.000 to 1.000"))
    assert "Used by g10, g2, 007." in page.preview.facts.text()
    assert page.preview.plots[0].mean.tolist() == pytest.approx([0.2, 0.6])
    assert page.preview.plots[1].mean.tolist() == pytest.approx([0.05, 0.55])
    assert page.preview.plots[1].marked[0] == "Summer"
    document.edit(set_cells(HOURLY, "profiles", {0: {0: None, 1: "x", 3: "n/a"}}), "spoil")
    page.view.go_to(1, 3)
    qtbot.waitUntil(lambda: "Used by site n1" in page.preview.facts.text())


def test_a_candidate_battery_needs_profiles(qtbot):
    dialogs = [CandidateDialog(case, key="candidate_storage") for case in (CASE, HOURLY)]
    for dialog in dialogs:
        qtbot.addWidget(dialog)
        dialog.accept()
    assert "needs Profiles" in dialogs[0].complaint.text()
    assert column(dialogs[1].case, "candidate_storage", "energy_mwh") == [400]
