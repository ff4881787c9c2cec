"""The main window's menus and toolbar."""

from functools import partial
from typing import Protocol

from PySide6.QtCore import QObject, Qt, QUrl
from PySide6.QtGui import QAction, QActionGroup, QDesktopServices, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QTabBar, QToolBar, QWidget

from gep_desktop.gui.common import (
    APP_NAME,
    Document,
    make_action,
    plain_caption,
    plain_label,
    recall_text,
    recent_files,
    remember,
    themes,
    user_folder,
)
from gep_desktop.gui.editor import InputsView
from gep_desktop.gui.results import ResultsView
from gep_desktop.gui.shell._about import show_about
from gep_desktop.gui.shell._project_files import ProjectFiles
from gep_desktop.gui.shell._run_commands import RunCommands
from gep_desktop.gui.shell._run_options import RunOptions
from gep_desktop.gui.shell._welcome import examples
from gep_desktop.gui.studies import StudiesView

_Key = QKeySequence.StandardKey


class Parts(Protocol):
    """What the menus act on."""

    document: Document
    files: ProjectFiles
    commands: RunCommands
    run_options: RunOptions
    inputs: InputsView
    results: ResultsView
    studies: StudiesView
    tabs: QTabBar

    def show_page(self, page: QWidget) -> None: ...
    def toggle_log(self) -> None: ...
    def focus_next_pane(self) -> None: ...


class Menus(QObject):
    def __init__(self, window: QMainWindow, parts: Parts) -> None:
        super().__init__(window)
        self._window, self._parts = window, parts
        files = parts.files
        self._action = action = partial(make_action, window)
        self.import_folder = action("Import a &folder…", files.choose_folder_and_import)
        self.import_data = action(
            "&Import Excel…", files.choose_and_import, "Ctrl+I", "Workbooks, CSV or MATPOWER"
        )
        self.open = action("&Open…", files.choose_and_open, _Key.Open)
        self.save = action("&Save", files.save, _Key.Save)
        self.options = action("&Options…", parts.run_options.edit, tip="Time limit, gap, workers and cluster")
        self.log = action("&Log", parts.toggle_log, "Ctrl+L", "Show or hide the solver's log (Ctrl+L)")
        self.log.setCheckable(True)
        self.themes = {
            name: action(f"&{name.title()}", partial(_choose_theme, name)) for name in themes.NAMES
        }
        self.recent = QMenu("Open &recent", window)
        self._list_recent()
        files.recent_changed.connect(self._list_recent, Qt.ConnectionType.QueuedConnection)
        bar = window.menuBar()
        self._fill_file(bar.addMenu("&File"))
        self._fill_edit(bar.addMenu("&Edit"))
        self._fill_run(bar.addMenu("&Run"))
        self._fill_view(bar.addMenu("&View"))
        self._fill_help(bar.addMenu("&Help"))
        for menu in bar.findChildren(QMenu):
            menu.setToolTipsVisible(True)
        self._fill_toolbar(window.addToolBar("Main"))

    def _fill_file(self, menu: QMenu) -> None:
        files = self._parts.files
        menu.addActions([self._action("&New", files.new, _Key.New), self.open])
        menu.addMenu(self.recent)
        menu.addMenu("Open e&xample").addActions(
            [self._action(plain_caption(path.stem), partial(files.open_example, path)) for path in examples()]
        )
        menu.addSeparator()
        menu.addActions([self.save, self._action("Save &as…", files.save_as, "Ctrl+Shift+S")])
        menu.addSeparator()
        menu.addActions([self.import_data, self.import_folder])
        menu.addAction(self._action("Export &case…", files.export_case, tip="The inputs as a workbook"))
        menu.addAction(self._action("Export &template…", files.export_template, tip="An empty workbook"))
        menu.addActions(self._parts.results.export_actions())
        menu.addSeparator()
        menu.addAction(self._action("&Quit", self._window.close, "Ctrl+Q"))

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in recent_files():
            opener = partial(self._parts.files.open, path)
            self.recent.addAction(make_action(self.recent, plain_caption(str(path)), opener))
        self.recent.setEnabled(not self.recent.isEmpty())

    def _fill_edit(self, menu: QMenu) -> None:
        stack = self._parts.document.undo_stack
        undo, redo = stack.createUndoAction(self, "&Undo"), stack.createRedoAction(self, "&Redo")
        undo.setShortcuts(_Key.Undo)
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        menu.addActions([undo, redo])
        menu.addSeparator()
        menu.addActions(self._parts.inputs.menu.actions())

    def _fill_run(self, menu: QMenu) -> None:
        commands = self._parts.commands
        menu.addActions([commands.run, commands.stop, commands.compare])
        menu.addSeparator()
        menu.addActions(self._parts.studies.actions_for_menu())
        menu.addSeparator()
        menu.addAction(self.options)

    def _fill_view(self, menu: QMenu) -> None:
        parts = self._parts
        pages = (("&Inputs", parts.inputs), ("&Results", parts.results), ("&Studies", parts.studies))
        for number, (text, page) in enumerate(pages, 1):
            menu.addAction(self._action(text, partial(parts.show_page, page), f"Ctrl+{number}"))
        menu.addSeparator()
        menu.addAction(self._action("&Next pane of the inputs", parts.focus_next_pane, "F6"))
        menu.addAction(self.log)
        menu.addSeparator()
        themes = QActionGroup(self)
        for name, action in self.themes.items():
            themes.addAction(action)
            action.setCheckable(True)
            action.setChecked(name == recall_text("theme", "system"))
        menu.addMenu("&Theme").addActions(themes.actions())

    def _fill_help(self, menu: QMenu) -> None:
        logs = QUrl.fromLocalFile(user_folder("logs"))
        menu.addAction(self._action("Open the &log folder", lambda: QDesktopServices.openUrl(logs)))
        about = self._action(f"&About {APP_NAME}", partial(show_about, self._window))
        about.setMenuRole(QAction.MenuRole.AboutRole)
        menu.addAction(about)

    def _fill_toolbar(self, bar: QToolBar) -> None:
        parts = self._parts
        self.toolbar = bar
        bar.setObjectName("toolbar")
        bar.setMovable(False)
        bar.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        bar.addWidget(parts.tabs)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        bar.addWidget(gap)
        bar.addActions([self.import_data, self.open, self.save, self.log])
        bar.addSeparator()
        method = plain_label("&Method", "muted")
        method.setBuddy(parts.run_options.method)
        bar.addWidget(method)
        bar.addWidget(parts.run_options.method)
        bar.addAction(self.options)
        bar.addWidget(parts.run_options.summary)
        for action in (parts.commands.run, parts.commands.stop):
            bar.addAction(action)
            bar.widgetForAction(action).setProperty("role", "primary")


def _choose_theme(name: str) -> None:
    remember("theme", name)
    themes.apply(name)
