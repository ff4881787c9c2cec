import pytest
from PySide6.QtCore import QLocale

from gep_desktop.gui.editor._view import InputsView
from gep_desktop.projects._project import Project
from tests.gui.editor.sample import CASE


@pytest.fixture(autouse=True)
def empty_clipboard(qapp):
    yield
    qapp.clipboard().clear()


@pytest.fixture
def german():
    before = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    yield
    QLocale.setDefault(before)


@pytest.fixture
def inputs(qtbot, document):
    document.load(Project(CASE))
    view = InputsView(document)
    qtbot.addWidget(view, before_close_func=lambda view: view.reviewer.shutdown())
    view.resize(1200, 700)
    with qtbot.waitActive(view):
        view.show()
    return view
