"""What a new case starts with, and the solver that stands ready for it."""

import multiprocessing

from gep_desktop.case import Case
from gep_desktop.gui.common import Runner, _runner
from gep_desktop.gui.editor._horizon_dialog import HorizonDialog
from gep_desktop.jobs import Job
from gep_desktop.projects import Project
from tests.gui.editor.sample import CASE
from tests.jobs.misbehaving import Scripted
from tests.paths import workbook

LONG = 60_000
NEW = {"cost_method": "cash flow", "outages": "simulated"}


def test_a_new_case_is_led_to_its_horizon_before_it_runs(window, monkeypatch):
    window.files.new()
    assert dict(window.document.case.settings) == NEW
    assert window.inputs.horizon_banner.isVisible()
    window.document.edit(CASE.with_settings(**NEW), "fill in")
    monkeypatch.setattr(HorizonDialog, "exec", lambda dialog: False)
    window.commands.run.trigger()
    assert not window.runner.busy

    def fill_in(dialog):
        dialog.fields["discount_rate"].setText("7,5")
        dialog.accept()
        assert dialog.complaint.text().endswith("Enter 7.5.")
        dialog.fields["discount_rate"].setText("7.5")
        dialog.accept()
        return dialog.result()

    monkeypatch.setattr(HorizonDialog, "exec", fill_in)
    window.inputs.set_horizon()
    assert [window.document.case.setting(key) for key in ("years", "discount_rate")] == [20, 7.5]
    assert not window.inputs.horizon_banner.isVisible()


def test_an_import_gets_todays_defaults_but_a_stored_case_keeps_its_answers(window, monkeypatch, tmp_path):
    monkeypatch.setattr("gep_desktop.gui.importing.import_files", lambda *_: Case(tables=CASE.tables))
    window.files.import_paths([tmp_path / "fleet.csv"])
    assert dict(window.document.case.settings) == NEW
    window.document.load(Project(CASE))
    window.files.import_paths([tmp_path / "more.csv"])
    assert "cost_method" not in window.document.case.settings
    window.document.load(Project())
    assert window.files.open(workbook("price-tie"))
    assert window.document.case.setting("cost_method") == "straight-line"


def test_runs_share_one_solver_that_is_replaced_when_it_fails(runner, qtbot):
    def children():
        return {process.pid for process in multiprocessing.active_children()}

    runner.keep_warm()
    qtbot.waitUntil(lambda: _runner._spare.ready, timeout=LONG)
    warm, other = children(), Runner()
    for user in (runner, other, runner):
        with qtbot.waitSignal(user.finished, timeout=LONG):
            user.start(Job("solve", CASE))
        other.shutdown()
        assert children() == warm
    with qtbot.waitSignal(runner.failed, timeout=LONG):
        runner.start(Scripted(script="raise"))
    qtbot.waitUntil(lambda: _runner._spare.ready, timeout=LONG)
    assert len(children()) == 1
    assert children() != warm
