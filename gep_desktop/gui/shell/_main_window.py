"""The main window: puts the parts together and turns the pages."""

from contextlib import nullcontext
from pathlib import Path

from PySide6.QtCore import QEvent, QLocale, QMimeData, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QStackedWidget, QTabBar, QWidget

from gep_desktop.gui.common import APP_NAME, Document, Runner, recall_bytes, remember, right_of_way
from gep_desktop.gui.editor import InputsView
from gep_desktop.gui.results import ResultsView
from gep_desktop.gui.shell._autosave import Autosave
from gep_desktop.gui.shell._menus import Menus
from gep_desktop.gui.shell._project_files import ProjectFiles
from gep_desktop.gui.shell._run_commands import RunCommands
from gep_desktop.gui.shell._run_log import RunLog
from gep_desktop.gui.shell._run_options import RunOptions
from gep_desktop.gui.shell._status_bar import StatusBar
from gep_desktop.gui.shell._welcome import Welcome, app_icon
from gep_desktop.gui.studies import StudiesView
from gep_desktop.jobs import Job
from gep_desktop.projects import Run
from gep_desktop.results import Study


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.document = document = Document(self)
        self.runner = runner = Runner(self)
        self.files = ProjectFiles(self, document, runner)
        self.autosave = Autosave(self, document)
        self.welcome = Welcome(self.files)
        self.inputs = InputsView(document)
        self.results = ResultsView(document, runner)
        self.studies = StudiesView(document, runner)
        self.log = RunLog(runner)
        self.status = StatusBar(runner)
        self.run_options = RunOptions(self, runner)
        self.commands = RunCommands(self, document, runner, self.inputs)
        self._log_dismissed = False
        self._lay_out()
        self.menus = Menus(self, self)
        self.menus.toolbar.hide()
        self._connect()
        self._restore_layout()
        self._show_title()

    def _lay_out(self) -> None:
        self.setWindowIcon(app_icon())
        self.setAcceptDrops(True)
        self.setLocale(QLocale.c())  # so that spin boxes write numbers as everything else does
        self.setStatusBar(self.status)
        self.pages = QStackedWidget()
        # Stated, or a pane that is made but not yet filled could push the window past the screen.
        self.pages.setMinimumHeight(440)
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.tabs.setProperty("role", "pages")
        for title, page in (("Inputs", self.inputs), ("Results", self.results), ("Studies", self.studies)):
            self.tabs.addTab(title)
            self.pages.addWidget(page)
        self.pages.setCurrentIndex(self.pages.addWidget(self.welcome))
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.setObjectName("log")
        splitter.addWidget(self.pages)
        splitter.addWidget(self.log)
        splitter.setStretchFactor(0, 1)
        splitter.setSizes([600, 110])
        self.log.hide()
        self.setCentralWidget(splitter)

    def _connect(self) -> None:
        self.tabs.currentChanged.connect(self.pages.setCurrentIndex)
        self.document.state_changed.connect(self._show_title)
        self.document.reset.connect(self._show_project)
        self.document.run_added.connect(self._show_run)
        self.document.case_changed.connect(self._leave_welcome)
        self.files.about_to_read.connect(self.inputs.commit)
        self.files.imported.connect(self._show_inputs)
        self.files.told.connect(self.status.tell)
        self.inputs.told.connect(self.status.tell)
        self.results.told.connect(self.status.tell)
        self.autosave.failed.connect(self.status.tell)
        self.commands.inputs_wanted.connect(self._show_inputs)
        self.inputs.reviewer.reviewed.connect(self.status.show_review)
        self.runner.started.connect(self._show_start)

    def show_page(self, page: QWidget) -> None:
        self.menus.toolbar.show()
        self.tabs.setCurrentIndex(self.pages.indexOf(page))
        self.pages.setCurrentWidget(page)

    def _show_inputs(self) -> None:
        self.show_page(self.inputs)
        self.inputs.page.view.setFocus()

    def _leave_welcome(self) -> None:
        if self.pages.currentWidget() is self.welcome:
            self._show_inputs()

    def _show_project(self) -> None:
        self.log.clear()
        self._show_log(False)
        self.status.tell("")
        if self.document.runs:
            self._show_run(self.document.runs[-1])
        else:
            self._show_inputs()

    def _show_run(self, run: Run) -> None:
        # Half-typed text would be taken as the cell's value if its page were turned away.
        if not self.inputs.editing:
            self.show_page(self.studies if isinstance(run.outcome, Study) else self.results)

    def _show_start(self, job: Job) -> None:
        if job.kind == "sweep":
            self.show_page(self.studies)
        if job.kind != "evaluate" and not self._log_dismissed:
            self._show_log(True)

    def _show_log(self, shown: bool) -> None:
        self.log.setVisible(shown)
        self.menus.log.setChecked(shown)

    def toggle_log(self) -> None:
        self._log_dismissed = not self.menus.log.isChecked()
        self.log.setVisible(not self._log_dismissed)

    def focus_next_pane(self) -> None:
        """Tab moves from cell to cell, so the keyboard needs another way out of a table."""
        self.show_page(self.inputs)
        panes: list[QWidget] = [self.inputs.navigator, self.inputs.page.view, self.inputs.problems]
        place = next((number for number, pane in enumerate(panes) if pane is self.focusWidget()), -1)
        panes[(place + 1) % len(panes)].setFocus()

    def _show_title(self) -> None:
        # Qt shows [*] as the mark of unsaved changes, and a doubled one as itself.
        self.setWindowTitle(f"{self.document.title.replace('[*]', '[*][*]')}[*] – {APP_NAME}")
        self.setWindowModified(self.document.modified)

    def begin(self, path: Path | None = None) -> None:
        """What happens once the window shows: recovery first, then the file asked for."""
        recovered = self.autosave.offer_recovery()
        if path is not None and not (recovered and self.document.path == path.absolute()):
            self.files.open(path)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_files(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := _dropped_files(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            # Later, because the file manager waits until the drop has returned.
            QTimer.singleShot(0, self, lambda: self.files.take_dropped(paths))

    def _named_splitters(self) -> list[QSplitter]:
        return [splitter for splitter in self.findChildren(QSplitter) if splitter.objectName()]

    def _restore_layout(self) -> None:
        if not self.restoreGeometry(recall_bytes("layout/window")):
            room = self.screen().availableSize()
            self.resize(min(1440, room.width() - 60), min(900, room.height() - 60))
            if room.width() <= 1440:
                self.setWindowState(Qt.WindowState.WindowMaximized)
        for splitter in self._named_splitters():
            splitter.restoreState(recall_bytes(f"layout/{splitter.objectName()}"))

    def event(self, event: QEvent) -> bool:
        with right_of_way() if event.type() == QEvent.Type.UpdateRequest else nullcontext():
            return super().event(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        remember("layout/window", self.saveGeometry())
        for splitter in self._named_splitters():
            remember(f"layout/{splitter.objectName()}", splitter.saveState())
        self.shutdown()
        event.accept()

    def shutdown(self) -> None:
        """Leaves no thread, process or recovery file."""
        self.runner.shutdown()
        self.results.shutdown()
        self.inputs.reviewer.shutdown()
        self.autosave.discard()


def _dropped_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
