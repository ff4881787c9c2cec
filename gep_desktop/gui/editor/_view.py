"""The Inputs page: the list of tables, the chosen table and the problems list."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QSplitter,
    QStackedWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from gep_desktop.basics import Problem
from gep_desktop.case import CANDIDATE_TABLES, Case
from gep_desktop.gui.common import Document, make_action, plain_label
from gep_desktop.gui.editor._candidate_dialog import CandidateDialog
from gep_desktop.gui.editor._horizon_dialog import HorizonDialog, lacks_horizon
from gep_desktop.gui.editor._navigator import Navigator
from gep_desktop.gui.editor._problems import ProblemList, Review, Reviewer, count_problems
from gep_desktop.gui.editor._special_pages import LinesPage, ProfilesPage
from gep_desktop.gui.editor._table_page import GridPage, SettingsPage, TablePage, rename_everywhere
from gep_desktop.gui.hours import has_hours

_Key = QKeySequence.StandardKey
_Shortcut = str | QKeySequence.StandardKey
_PAGES: dict[str, Callable[[Document], GridPage]] = {
    "settings": SettingsPage,
    "lines": LinesPage,
    "profiles": ProfilesPage,
}


def lacks_candidates(case: Case) -> bool:
    return not any(case.table(key).numbered() for key in CANDIDATE_TABLES)


class InputsView(QWidget):
    told = Signal(str)
    """A line for the status bar."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.reviewer = Reviewer(document, self)
        self.navigator = Navigator(document)
        self.problems = ProblemList()
        self.commands: dict[str, QAction] = {}
        self.menu = QMenu(self)
        self._pages: dict[str, GridPage] = {}
        self._stack = QStackedWidget()
        self._tally = plain_label("", "muted")
        self._build_banners()
        self._build_menu()
        self._lay_out()
        self.navigator.chosen.connect(self.show_table)
        self.problems.chosen.connect(self.jump_to)
        self.reviewer.reviewed.connect(self._show_review)
        document.case_changed.connect(self._update_banner)
        document.reset.connect(self._start_afresh)
        self._start_afresh()

    def _build_banners(self) -> None:
        self._store_button = _button(
            "Add a candidate battery…", lambda: self.add_candidate("candidate_storage")
        )
        self.banner = _banner(
            "This case has no candidates yet. What might your company build?",
            _button("Add a candidate unit…", self.add_candidate),
            self._store_button,
            _button("Candidate wind farms", lambda: self.show_table("candidate_farms")),
        )
        self.horizon_banner = _banner(
            "An NPV needs a horizon and a discount rate, and this case has not set them.",
            _button("Set the horizon…", self.set_horizon),
        )

    def _build_menu(self) -> None:
        def add(name: str, text: str, slot: Callable[[], object], keys: _Shortcut = "") -> None:
            self.commands[name] = make_action(self, text, lambda: self._perform(slot), keys)
            self.menu.addAction(self.commands[name])

        add("cut", "Cu&t", lambda: self.page.view.cut(), _Key.Cut)
        add("copy", "&Copy", lambda: self.page.view.copy(), _Key.Copy)
        add("paste", "&Paste", lambda: self.page.view.paste(), _Key.Paste)
        add("clear", "C&lear cells", lambda: self.page.view.clear_cells(), "Del")
        self.menu.addSeparator()
        add("fill", "Fill &down", lambda: self.table.view.fill_down(), "Ctrl+D")
        add("insert", "&Insert rows", lambda: self.table.insert_rows(), "Ctrl++")
        add("delete", "D&elete rows", lambda: self.table.delete_rows(), "Ctrl+-")
        add("sites", "Delete site c&olumns", lambda: self.table.delete_site_columns())
        self.menu.addSeparator()
        add("ascending", "Sort &ascending", lambda: self.table.sort())
        add("descending", "Sort de&scending", lambda: self.table.sort(descending=True))
        add("filter", "&Filter", lambda: self.table.focus_filter(), _Key.Find)
        add("match", "Filter by this &value", lambda: self.table.filter_by_cell())
        self.menu.addSeparator()
        add("rename", "Re&name everywhere…", self.rename, "Ctrl+H")
        add("candidate", "Add a candidate unit…", self.add_candidate)
        add("battery", "Add a candidate battery…", lambda: self.add_candidate("candidate_storage"))

    def _perform(self, command: Callable[[], object]) -> None:
        # First, or what is being typed would land in whichever row the command moved under it.
        self.commit()
        command()

    def _lay_out(self) -> None:
        self._tools = QWidget()
        tools = QHBoxLayout(self._tools)
        tools.setContentsMargins(0, 0, 0, 0)
        for name in ("insert", "delete", "fill", "ascending", "descending"):
            button = QToolButton()
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.setDefaultAction(self.commands[name])
            tools.addWidget(button)
        tools.addStretch()
        heading = QHBoxLayout()
        heading.addWidget(plain_label("Problems", "heading"))
        heading.addSpacing(6)
        heading.addWidget(self._tally, 1)
        upper, lower = QWidget(), QWidget()
        above, below = QVBoxLayout(upper), QVBoxLayout(lower)
        above.addWidget(self._stack, 1)
        # Banners come and go as the user types. Below the grid, they move none of its cells.
        for widget in (self._tools, self.horizon_banner, self.banner):
            above.addWidget(widget)
        below.addLayout(heading)
        below.addWidget(self.problems)
        for layout in (above, below):
            layout.setContentsMargins(6, 0, 0, 0)
        right = _splitter(Qt.Orientation.Vertical, "inputs-rows", [upper, lower], [520, 120], stretch=0)
        both = _splitter(Qt.Orientation.Horizontal, "inputs-columns", [self.navigator, right], [215, 1000], 1)
        QVBoxLayout(self).addWidget(both)

    @property
    def page(self) -> GridPage:
        page = self._stack.currentWidget()
        assert isinstance(page, GridPage)
        return page

    @property
    def table(self) -> TablePage:
        assert isinstance(self.page, TablePage), "table commands are disabled on the settings"
        return self.page

    def show_table(self, key: str) -> GridPage:
        if key not in self._pages:
            page = _PAGES[key](self.document) if key in _PAGES else TablePage(self.document, key)
            page.view.told.connect(self.told)
            page.view.customContextMenuRequested.connect(self._show_menu)
            header = page.view.horizontalHeader()
            header.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            header.customContextMenuRequested.connect(self._show_header_menu)
            page.view.grid.mark(self.problems.problems)
            self._pages[key] = page
            self._stack.addWidget(page)
        self._stack.setCurrentWidget(self._pages[key])
        self.navigator.setCurrentItem(self.navigator.entries[key])
        self._enable_commands()
        return self.page

    def _enable_commands(self) -> None:
        page = self.page
        for name, action in self.commands.items():
            anywhere = name in ("cut", "copy", "paste", "clear", "rename", "candidate", "battery")
            action.setEnabled(self.isVisible() and (anywhere or isinstance(page, TablePage)))
        if isinstance(page, ProfilesPage):
            # The order of a day's rows is the order of its hours.
            for name in ("ascending", "descending"):
                self.commands[name].setEnabled(False)
        self.commands["sites"].setVisible(
            isinstance(page, TablePage) and bool(page.model.table.spec.per_site)
        )
        self.commands["sites"].setText(
            f"Delete {'profile' if isinstance(page, ProfilesPage) else 'site'} c&olumns"
        )
        self._tools.setVisible(isinstance(page, TablePage))

    def showEvent(self, event: object) -> None:
        self._enable_commands()

    def hideEvent(self, event: object) -> None:
        # Their shortcuts then serve whichever page is in front.
        self._enable_commands()

    def _show_menu(self, point: QPoint) -> None:
        self.menu.popup(self.page.view.viewport().mapToGlobal(point))

    def _show_header_menu(self, point: QPoint) -> None:
        view = self.page.view
        if (column := view.horizontalHeader().logicalIndexAt(point)) not in view.selected_columns():
            view.selectColumn(column)
        self.menu.popup(view.horizontalHeader().mapToGlobal(point))

    def jump_to(self, problem: Problem) -> None:
        if problem.table in self.navigator.entries:
            page = self.show_table(problem.table)
            page.reveal(problem.row or 0, problem.column or 0)
            page.view.setFocus()

    @property
    def editing(self) -> bool:
        return self.page.view.indexWidget(self.page.view.currentIndex()) is not None

    def commit(self) -> None:
        self.page.view.commit()

    def rename(self) -> None:
        named = self.page.current_name() if isinstance(self.page, TablePage) else None
        rename_everywhere(self, self.document, named)

    def set_horizon(self) -> None:
        self.commit()
        dialog = HorizonDialog(self.document.case, self)
        if dialog.exec():
            self.document.edit(dialog.case, "set horizon")
        dialog.deleteLater()

    def add_candidate(self, key: str = "candidate_units") -> None:
        self.commit()
        dialog = CandidateDialog(self.document.case, self, key)
        if dialog.exec():
            self.document.edit(dialog.case, "add candidate")
            self.show_table(key)
        dialog.deleteLater()

    def _update_banner(self) -> None:
        case = self.document.case
        self.banner.setVisible(lacks_candidates(case) and bool(case.buses))
        self._store_button.setVisible(has_hours(case))
        self.horizon_banner.setVisible(lacks_horizon(case))

    def _start_afresh(self) -> None:
        self.problems.show_problems(())
        self._tally.clear()
        self.navigator.mark(())
        for page in self._pages.values():
            page.view.grid.mark(())
            page.reveal(0, 0)
            if isinstance(page, TablePage):
                page.view.fit_columns()
        self._update_banner()
        self.show_table("units")

    def _show_review(self, review: Review) -> None:
        self.problems.show_problems(review.problems)
        tally = count_problems(review.problems)
        self._tally.setText(
            f"{tally}. Click one to go to its cell." if tally else "None. The case is ready to run."
        )
        self.navigator.mark(review.errors)
        for page in self._pages.values():
            page.view.grid.mark(review.problems)


def _button(text: str, slot: Callable[[], object]) -> QPushButton:
    button = QPushButton(text)
    button.clicked.connect(lambda: slot())
    return button


def _banner(text: str, *buttons: QPushButton) -> QFrame:
    banner = QFrame()
    banner.setProperty("role", "banner")
    row = QHBoxLayout(banner)
    row.setContentsMargins(9, 4, 4, 4)
    row.addWidget(plain_label(text, wrap=True), 1)
    buttons[0].setProperty("role", "primary")
    for button in buttons:
        row.addWidget(button)
    return banner


def _splitter(
    orientation: Qt.Orientation, name: str, widgets: list[QWidget], sizes: list[int], stretch: int
) -> QSplitter:
    """The main window remembers every splitter that has a name."""
    splitter = QSplitter(orientation, childrenCollapsible=False)
    splitter.setObjectName(name)
    for widget in widgets:
        splitter.addWidget(widget)
    splitter.setStretchFactor(stretch, 1)
    splitter.setSizes(sizes)
    return splitter
