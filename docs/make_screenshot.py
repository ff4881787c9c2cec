"""Runs and tests the solar and battery example, and saves the window as window.png. Needs a display.

python docs/make_screenshot.py [CASE]
"""

import os
import sys
import tempfile
from pathlib import Path

from PySide6.QtCore import Qt, QTimer

from gep_desktop.gui.common import HOME_VARIABLE
from gep_desktop.gui.results._summary_pane import SummaryPane
from gep_desktop.gui.shell._application import Application
from gep_desktop.gui.shell._main_window import MainWindow

DOCS = Path(__file__).resolve().parent


def main(case: Path) -> None:
    app, window = Application(), MainWindow()
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(1366, 748)
    window.show()
    window.files.open_example(case)

    def save() -> None:
        window.grab().save(str(DOCS / "window.png"))
        window.shutdown()
        app.exit()

    def tidy() -> None:
        if window.runner.busy:
            return QTimer.singleShot(500, tidy)
        if window.document.runs[-1].outcome.first_tests_left:
            window.findChild(SummaryPane).test_button.click()
            return QTimer.singleShot(500, tidy)
        window.log.hide()
        window.menus.log.setChecked(False)
        window.status.tell("")
        return QTimer.singleShot(2000, save)

    window.document.run_added.connect(lambda: QTimer.singleShot(1000, tidy))
    window.commands.run.trigger()
    app.exec()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ[HOME_VARIABLE] = home
        main(Path(sys.argv[1]) if sys.argv[1:] else DOCS.parent / "cases" / "rts24-solar-battery.xlsx")
