import pytest
from PySide6.QtWidgets import QFileDialog

from gep_desktop.gui.shell._main_window import MainWindow
from gep_desktop.projects._project import Project
from tests.gui.editor.sample import CASE


@pytest.fixture
def open_window(qtbot):
    windows = []

    def open_window():
        windows.append(MainWindow())
        windows[-1].show()
        return windows[-1]

    yield open_window
    for window in windows:
        window.shutdown()
        window.hide()
        window.deleteLater()


@pytest.fixture
def window(open_window):
    return open_window()


@pytest.fixture
def edited(window):
    """A window with unsaved changes."""
    window.document.load(Project(CASE))
    window.document.edit(CASE.with_settings(name="Unsaved"), "rename")
    return window


@pytest.fixture
def save_dialog(monkeypatch):
    """Call it with the path that the next Save dialog is to return."""
    return lambda path: monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
