"""The program as it is started, each time in a process of its own."""

import importlib.metadata
import subprocess
import sys

from gep_desktop.gui.shell._about import versions
from tests.paths import ROOT
from tests.windows import run_without_streams


def run_python(code, *arguments):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


def test_the_self_test_passes_without_streams_and_leaves_the_users_folders_alone(home):
    code = "import sys; from gep_desktop.gui import main; assert 'PySide6' not in sys.modules; main()"
    assert run_without_streams("-c", code, "--self-test") == 0
    assert not list(home.iterdir())


def test_the_self_test_fails_when_the_examples_are_missing():
    code = (
        "from gep_desktop.gui import main; from gep_desktop.gui.shell import _welcome;"
        "_welcome.examples = list; main()"
    )
    done = run_python(code, "--self-test")
    assert done.returncode == 1
    assert "not offered: rts24-failures" in done.stderr


OPENED_BY_EVENT = """
import sys
from PySide6.QtCore import QCoreApplication
from PySide6.QtGui import QFileOpenEvent
from gep_desktop.gui import _launch
from gep_desktop.gui.shell import _main_window

begin, path = _main_window.MainWindow.begin, sys.argv[1]

def begin_and_report(window, given):
    begin(window, given)
    print(len(window.document.runs), window.results.isVisible())
    window.files.new()
    app = QCoreApplication.instance()
    app.sendEvent(app, QFileOpenEvent(path))
    print(len(window.document.runs), window.results.isVisible())
    window.close()

_main_window.MainWindow.begin = begin_and_report
_launch.main()
"""


def test_a_project_given_as_an_argument_or_by_macos_shows_its_results(home):
    done = run_python(OPENED_BY_EVENT, ROOT / "tests" / "projects" / "fixtures" / "format-1.gep")
    assert (done.returncode, done.stdout.splitlines()) == (0, ["2 True", "2 True"])
    assert "Traceback" not in (home / "logs" / "gep-desktop.log").read_text(encoding="utf-8")


def test_versions_are_found_without_package_metadata(monkeypatch):
    def missing(name):
        raise importlib.metadata.PackageNotFoundError(name)

    installed = versions()
    monkeypatch.setattr("gep_desktop.gui.shell._about.version", missing)
    assert versions() == installed
