"""The pages that have more than a grid: Lines and Profiles."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QComboBox, QInputDialog, QPushButton

from gep_desktop.case import TABLES, Case, Names, as_place
from gep_desktop.gui.common import Document, recall_text, remember, show_error
from gep_desktop.gui.editor import _edits
from gep_desktop.gui.editor._names import column_names, known_names
from gep_desktop.gui.editor._table_page import TablePage
from gep_desktop.gui.hours import ProfilePreview

_FIXED = len(TABLES["profiles"].columns)


class LinesPage(TablePage):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "lines")
        self.measure = QComboBox()
        self.measure.setAccessibleName("Susceptance or reactance")
        self.measure.setToolTip("Two views of one column: reactance x tap ratio is 1 / susceptance.")
        self.measure.addItems(["As susceptance", "As reactance"])
        self.top.insertWidget(self.top.indexOf(self.filter), self.measure)
        self.measure.currentIndexChanged.connect(self._choose)
        self.measure.setCurrentIndex(recall_text("lines") == "reactance")

    def _choose(self, index: int) -> None:
        self.view.commit()
        self.model.show_reactance(bool(index))
        remember("lines", "reactance" if index else "susceptance")


def _users(case: Case, profile: str) -> list[str]:
    """The plant, loads and site that follow a profile."""
    users = [f"site {profile}"] if profile in case.sites else []
    for table in case.tables.values():
        places = [index for index, column in enumerate(table.spec.columns) if column.names == "profile"]
        rows = (
            row for row in (table.rows if places else ()) if any(row[place] == profile for place in places)
        )
        users += [f"load at {row[0]}" if table.key == "loads" else str(row[0]) for row in rows]
    return list(dict.fromkeys(users))


def _missing(case: Case) -> list[str]:
    """Profiles that are named somewhere and have no column."""
    named = [
        name
        for spec in TABLES.values()
        for column in spec.columns
        if column.names == "profile"
        for name in column_names(case, spec.key, column.key)
    ]
    return [name for name in (*named, *case.sites) if name not in case.table("profiles").sites]


class ProfilesPage(TablePage):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "profiles")
        self.add_button = QPushButton("Add a profile…")
        self.add_button.clicked.connect(self.add_profile)
        self.top.insertWidget(self.top.indexOf(self.filter), self.add_button)
        self.preview = ProfilePreview(self.panes)
        self.panes.setCollapsible(1, True)
        self.panes.setSizes([3000, 2000])
        # After the grid has painted, and only once for a held arrow key.
        self._settle = QTimer(self, singleShot=True, interval=80)
        self._settle.timeout.connect(self.show_preview)
        for changed in (self.view.selectionModel().currentChanged, document.case_changed):
            changed.connect(self._preview_soon)

    def showEvent(self, event: object) -> None:
        self._preview_soon()

    def _preview_soon(self, *_: object) -> None:
        if self.isVisible():
            self._settle.start()

    def show_preview(self) -> None:
        if self.preview.add_plot():
            self._settle.start()
            return
        case, index = self.document.case, self.view.currentIndex()
        table = case.table("profiles")
        number = min(max(index.column() - _FIXED, 0), len(table.sites) - 1)
        users = _users(case, table.sites[number]) if table.sites else []
        self.preview.show_profile(table, number, self.model.source_row(max(index.row(), 0)), users)

    def add_profile(self) -> None:
        self.view.commit()
        case = self.document.case
        wanted = next(iter(_missing(case)), "")
        text, accepted = QInputDialog.getText(self, "Add a profile", "Name of the new profile:", text=wanted)
        if not accepted or not (name := as_place(text)):
            return
        if name in known_names(case, "profile"):
            show_error(
                self, "Add a profile", f"There is already a profile named {name}. Choose another name."
            )
            return
        self.document.edit(_edits.add_profiles(case, [name]), f"add profile {name}")
        self.reveal(0, self.model.columnCount() - 1)
        self.view.setFocus()

    def current_name(self) -> tuple[Names, str] | None:
        index = self.view.selected_columns()[0] - _FIXED
        return ("profile", self.model.table.sites[index]) if index >= 0 else None
