"""Nothing the user has done is lost, whatever goes wrong."""

import errno
import os
import random
import subprocess
import sys
import threading
import zipfile
from unittest.mock import Mock

import psutil
import pytest
from PySide6.QtGui import QGuiApplication

from gep_desktop.gui.common._settings import recent_files, set_recent_files, user_folder
from gep_desktop.gui.shell import _autosave, _errors
from gep_desktop.gui.shell._run_log import MOST_LINES
from gep_desktop.projects._project import Project
from gep_desktop.projects._project_file import load_project, save_project
from tests.gui.editor.sample import CASE
from tests.jobs.misbehaving import FLOOD_LINES, Scripted
from tests.paths import ROOT

LONG = 60_000


@pytest.mark.parametrize("leave", [lambda window: window.close(), lambda window: window.files.new()])
def test_cancel_or_an_abandoned_save_keeps_unsaved_work(edited, boxes, save_dialog, leave):
    save_dialog("")
    for answer in ("Cancel", "Save"):
        boxes.answers.append(answer)
        leave(edited)
        assert edited.isVisible()
        assert edited.document.title == "Unsaved"
    assert boxes.texts == ["Save the changes to Unsaved?"] * 2


def test_save_on_closing_includes_the_cell_being_typed(edited, boxes, save_dialog, tmp_path):
    view = edited.inputs.page.view
    view.edit(view.currentIndex())
    view.indexWidget(view.currentIndex()).setText("half typed")
    save_dialog(tmp_path / "plan v1.2")
    boxes.answers.append("Save")
    assert edited.close()
    assert load_project(tmp_path / "plan v1.2.gep").case.records("units")[0]["name"] == "half typed"


def test_nothing_is_asked_once_every_edit_is_undone(edited, boxes):
    assert edited.isWindowModified()
    edited.document.undo_stack.undo()
    assert edited.close()
    assert not boxes.texts


def test_a_file_changed_elsewhere_is_not_replaced_unasked(edited, boxes, tmp_path):
    path = tmp_path / "plan.gep"
    edited.files.save_to(path)
    save_project(Project(), path)
    assert not edited.files.save()
    assert load_project(path) == Project()
    boxes.answers.append("Replace")
    assert edited.files.save()
    assert edited.files.save()
    assert len(boxes.texts) == 2


@pytest.mark.parametrize("known", [True, False], ids=["fingerprint kept", "copy from version 1"])
def test_recovered_work_does_not_replace_another_windows_save(
    open_window, boxes, qtbot, tmp_path, monkeypatch, known
):
    monkeypatch.setattr(_autosave, "DELAY_MS", 10)
    path, folder = tmp_path / "plan.gep", user_folder("recovery")
    save_project(Project(CASE), path)
    first, killed = open_window(), open_window()
    for window in (first, killed):
        window.files.open(path)
    killed.document.edit(CASE.with_settings(years=7), "edit")
    qtbot.waitUntil(lambda: any(f.stat().st_size for f in folder.glob("*.origin")), timeout=LONG)
    left = {
        f: f.read_bytes()
        for f in folder.iterdir()
        if f.suffix != ".lock" and (known or f.suffix != ".fingerprint")
    }
    killed.shutdown()
    for file, content in left.items():
        file.write_bytes(content)
    first.document.edit(CASE.with_settings(years=3), "edit")
    assert first.files.save()
    boxes.answers += ["Recover", "Cancel"]
    recovered = open_window()
    recovered.begin()
    assert recovered.document.case.setting("years") == 7
    assert not recovered.files.save()
    assert "changed by another window" in boxes.texts[-1]
    assert load_project(path).case.setting("years") == 3


def test_save_as_asks_too_even_if_the_change_kept_the_files_date(edited, boxes, save_dialog, tmp_path):
    path = tmp_path / "plan.gep"
    edited.files.save_to(path)
    edited.files.save_to(tmp_path / "copy.gep")
    before = path.stat()
    save_project(Project(CASE.with_settings(name="Another")), path)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    (tmp_path / "folder").mkdir()
    save_dialog(tmp_path / "folder" / ".." / "plan.gep")
    assert not edited.files.save_as()
    assert "changed by another window" in boxes.texts[-1]
    assert load_project(path).case.setting("name") == "Another"


def test_reopening_a_file_after_saving_to_it_shows_what_was_saved(edited, boxes, tmp_path):
    path = tmp_path / "plan.gep"
    edited.files.save_to(path)
    edited.document.edit(CASE.with_settings(years=3), "edit")
    boxes.answers.append("Save")
    assert edited.files.open(path)
    assert edited.document.case.setting("years") == 3


KILLED_SESSION = """
import sys
from pathlib import Path
from PySide6.QtWidgets import QApplication, QWidget
from gep_desktop.gui.common import Document
from gep_desktop.gui.shell import _autosave
from gep_desktop.projects import fingerprint, load_project

_autosave.DELAY_MS = 10
app, window, document = QApplication(), QWidget(), Document()
autosave = _autosave.Autosave(window, document)
document.load(load_project(sys.argv[1]), Path(sys.argv[1]), fingerprint(Path(sys.argv[1])))
document.edit(document.case.with_settings(years=7), "edit")
app.exec()
"""


def test_work_is_recovered_after_a_kill_but_not_taken_from_a_live_window(open_window, boxes, qtbot, tmp_path):
    path = tmp_path / "plan.gep"
    save_project(Project(CASE), path)
    window = open_window()
    with subprocess.Popen([sys.executable, "-c", KILLED_SESSION, str(path)], cwd=ROOT) as session:
        try:
            folder = user_folder("recovery")
            qtbot.waitUntil(lambda: any(f.stat().st_size for f in folder.glob("*.origin")), timeout=LONG)
            window.begin()
            assert not boxes.texts
        finally:
            session.kill()
    boxes.answers += ["Not now", "Recover"]
    window.begin()
    assert not window.document.case.tables
    window.begin(path)
    assert (window.document.case, window.document.path) == (CASE.with_settings(years=7), path)
    assert window.document.modified
    assert load_project(path).case == CASE
    assert window.files.save()
    assert not list(folder.iterdir())


def test_an_unreadable_recovery_file_is_set_aside(window, boxes):
    user_folder("recovery").mkdir()
    (user_folder("recovery") / "old.gep").write_bytes(b"cut short")
    window.begin()
    window.begin()
    assert len(boxes.texts) == 1
    assert (user_folder("recovery") / "old.unreadable").read_bytes() == b"cut short"


def test_a_failing_autosave_says_so(open_window, monkeypatch, qtbot):
    monkeypatch.setattr(_autosave, "DELAY_MS", 10)
    user_folder("recovery").write_text("a file where the folder should be")
    window = open_window()
    window.document.edit(CASE, "edit")
    qtbot.waitUntil(lambda: "Autosave failed" in window.status.activity.text(), timeout=LONG)


def newer_project(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("manifest.json", '{"program": "GEP Desktop", "format": 99}')


@pytest.mark.parametrize(
    ("make", "message"), [(newer_project, "newer version"), (lambda path: path.write_bytes(b"PK"), "damaged")]
)
def test_a_newer_or_damaged_project_is_refused_and_kept(edited, boxes, save_dialog, tmp_path, make, message):
    path = tmp_path / "theirs.gep"
    make(path)
    before, project = path.read_bytes(), edited.document.project
    save_dialog(path)
    assert not edited.files.open(path)
    assert not edited.files.save_as()
    assert [message in text for text in boxes.texts] == [True, True]
    assert (edited.document.project, edited.document.path, path.read_bytes()) == (project, None, before)
    assert edited.document.undo_stack.canUndo()


@pytest.fixture
def full_disk(monkeypatch):
    """The kernel refuses to let any file grow past 200 bytes."""
    if os.name == "nt":  # Windows has no limit on a file's size to lower.
        monkeypatch.setattr(os, "fsync", Mock(side_effect=OSError(errno.ENOSPC, "No space left")))
        return lambda save: save()
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)

    def attempt(save):
        resource.setrlimit(resource.RLIMIT_FSIZE, (200, before[1]))
        try:
            return save()
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, before)

    return attempt


@pytest.mark.parametrize("fault", ["disk is full", "read-only"])
def test_a_failed_save_leaves_the_old_file_whole(edited, boxes, tmp_path, request, fault):
    path = tmp_path / "plan.gep"
    save_project(Project(CASE), path)
    edited.document.path = path
    boxes.answers.append("Save")
    if fault == "read-only":
        path.chmod(0o444)
        assert not edited.close()
    else:
        assert not request.getfixturevalue("full_disk")(edited.close)
    assert fault in boxes.texts[-1]
    assert load_project(path) == Project(CASE)
    assert list(tmp_path.iterdir()) == [path]
    assert edited.document.modified


@pytest.mark.parametrize(
    "content",
    [
        random.Random(1).randbytes(3000),
        b"[General]\ntheme=@Point(1 2)\n[layout]\nwindow=@ByteArray(\\x1\\xd9)\nlog=7\n"
        b"[recent]\n0=a, b\n1=x\\0y\n[run]\nworkers=-many\nscheduler=@Invalid()\n",
    ],
    ids=["noise", "wrong types"],
)
def test_a_broken_settings_file_does_not_stop_the_start(open_window, content):
    user_folder("settings").mkdir()
    (user_folder("settings") / "settings.ini").write_bytes(content)
    window = open_window()
    assert window.welcome.isVisible()
    assert (window.runner.options.workers, recent_files()) == (None, [])
    assert window.close()


def test_a_recent_file_that_is_gone_is_reported_and_dropped(open_window, boxes, tmp_path):
    set_recent_files([tmp_path / "R&D.gep"])
    (action,) = open_window().menus.recent.actions()
    assert action.text().endswith("R&&D.gep")
    action.trigger()
    assert "was not found" in boxes.texts[0]
    assert recent_files() == []


def test_a_killed_solver_gives_a_message_and_a_usable_window(edited, boxes, qtbot):
    with qtbot.waitSignal(edited.runner.logged, timeout=LONG) as logged:
        edited.runner.start(Scripted(script="pid hang"))
    with qtbot.waitSignal(edited.runner.failed, timeout=LONG):
        psutil.Process(int(logged.args[0][0])).kill()
    assert "ended unexpectedly" in boxes.texts[0]
    with qtbot.waitSignal(edited.document.run_added, timeout=LONG):
        edited.commands.run.trigger()
    assert edited.document.runs[0].outcome.status == "optimal"


def test_a_log_flood_arrives_in_few_batches_and_is_capped(window, qtbot):
    batches = []
    window.runner.logged.connect(batches.append)
    with qtbot.waitSignal(window.runner.failed, timeout=LONG):
        window.runner.start(Scripted(script="flood raise"))
    assert len(batches) < FLOOD_LINES / 100
    assert "lines left out" in window.log.toPlainText()
    assert f"line {FLOOD_LINES - 1}\n" in window.log.toPlainText()
    window.log.add_lines(["more"] * 2 * MOST_LINES)
    assert window.log.blockCount() == MOST_LINES


def test_the_log_follows_its_last_line_until_the_user_scrolls_back(window, qtbot):
    window.menus.log.trigger()
    bar = window.log.verticalScrollBar()
    for lines in (["wide " * 200, *"123456"], [*"abcdefgh"], [*"abcdefgh"]):
        window.log.add_lines(lines)
        qtbot.wait(20)
    assert bar.value() == bar.maximum() > 0
    bar.triggerAction(bar.SliderAction.SliderToMinimum)
    window.log.add_lines([*"abcdefgh"])
    assert bar.value() == 0


def test_an_unexpected_error_is_logged_and_shown_once_with_copyable_details(qtbot, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(threading, "excepthook", threading.excepthook)
    handler, reporter = _errors.start_logging(), _errors.ErrorReporter()
    reporter.install()
    for first in (True, False):
        thread = threading.Thread(target=int, args=("<b>Ø",))
        thread.start()
        thread.join()
        qtbot.wait(20)
        assert (reporter.dialog is not None) == first
        if first:
            reporter.dialog.copy.click()
            reporter.dialog.reject()
    handler.close()
    _errors._log.removeHandler(handler)
    assert "ValueError" in QGuiApplication.clipboard().text()
    assert _errors.log_file().read_text(encoding="utf-8").count("'<b>Ø'") == 2
