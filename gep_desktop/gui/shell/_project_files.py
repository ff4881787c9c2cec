"""New, Open, Import, Save and Export. Whatever fails here leaves the document as it was."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from gep_desktop import projects  # its file format loads on first use, not before the window shows
from gep_desktop.basics import InputError, Problem
from gep_desktop.case import CANDIDATE_TABLES, Case, with_new_case_defaults
from gep_desktop.gui.common import (
    Document,
    Runner,
    ask,
    choose_folder,
    choose_open_paths,
    choose_save_path,
    recent_files,
    set_recent_files,
    show_error,
    wait_for,
)
from gep_desktop.projects import SUFFIX, Project

T = TypeVar("T")
_DATA = "*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt *.m *.raw *.json *.srw"
_PROJECTS = f"GEP Desktop projects (*{SUFFIX})"
_IMPORTS = f"Workbooks, CSV files and network models ({_DATA});;All files (*)"
_WORKBOOKS = "Excel workbooks (*.xlsx)"


def _read_case(path: Path) -> tuple[Case, list[Problem]]:
    from gep_desktop.projects import load_case

    return load_case(path)


def _write_workbook(case: Case | None, path: Path) -> Path:
    from gep_desktop.projects import write_template, write_workbook

    if case is None:
        write_template(path)
    else:
        write_workbook(case, path)
    return path


def _read_project(path: Path) -> tuple[Project, str | None]:
    # In this order, a change between the two costs a needless question and never an edit.
    before = projects.fingerprint(path)
    return projects.load_project(path), before


def _changed_elsewhere(path: Path, fingerprints: dict[Path, str | None]) -> bool:
    """Whether the file is no longer as it was last read or saved, under this name or any other."""
    for known, then in reversed(fingerprints.items()):
        with suppress(OSError):
            if known.samefile(path):
                return projects.fingerprint(path) != then
    return False


def _as_new(case: Case) -> Case:
    """A workbook in our own layout is a stored case, and keeps its answers."""
    tables = map(case.table, CANDIDATE_TABLES)
    ours = any(source.sheet == table.spec.title for table in tables for source in table.sources)
    ours = ours or any(sheet == "Settings" for _, sheet, _ in case.setting_cells.values())
    return case if ours else with_new_case_defaults(case)


class ProjectFiles(QObject):
    about_to_read = Signal()
    """The document is about to be read, so a cell being typed in should be taken."""
    imported = Signal()
    recent_changed = Signal()
    told = Signal(str)
    """Good news for the status bar."""

    def __init__(self, window: QWidget, document: Document, runner: Runner) -> None:
        super().__init__(window)
        self._window = window
        self._document = document
        self._runner = runner

    def may_discard(self) -> bool:
        """Settles a run under way and unsaved changes. False if the user would rather stay."""
        self.about_to_read.emit()
        if self._runner.busy:
            question = "A run is under way. Stop it, keeping what it has found so far?"
            if ask(self._window, "Run under way", question, ("Stop the run", "Cancel")) == "Cancel":
                return False
            self._runner.stop_and_wait()
        if not self._document.modified:
            return True
        question = f"Save the changes to {self._document.title}?"
        answer = ask(self._window, "Unsaved changes", question, ("Save", "Discard", "Cancel"))
        return self.save() if answer == "Save" else answer == "Discard"

    def new(self) -> None:
        if self.may_discard():
            self._document.load(Project(with_new_case_defaults(Case())))

    def choose_and_open(self) -> None:
        filters = f"Projects and data (*{SUFFIX} {_DATA});;{_PROJECTS};;All files (*)"
        for path in choose_open_paths(self._window, "Open", filters, several=False):
            self.open(path)

    def open(self, path: Path) -> bool:
        """Anything but a project starts a new project. The file is read before anything is given up."""
        if path.suffix.lower() != SUFFIX:
            return self._open_data(path)
        path = path.absolute()
        read = self._attempt("open", path, lambda: _read_project(path))
        if read is None:
            self._list_recent(path, keep=path in recent_files() and path.exists())
            return False
        if not self.may_discard():
            return False
        # The question above may just have saved to this very file.
        if self._attempt("open", path, lambda: projects.fingerprint(path)) != read[1]:
            read = self._attempt("open", path, lambda: _read_project(path))
            if read is None:
                return False
        self._document.load(read[0], path, read[1])
        self._list_recent(path)
        return True

    def open_example(self, path: Path) -> bool:
        read = self._attempt("open", path, lambda: _read_case(path))
        return read is not None and self._start_project(read[0], modified=False)

    def _open_data(self, path: Path) -> bool:
        """A file that reads with nothing to remark on needs no import dialog."""
        try:
            case, remarks = wait_for(self._window, f"Opening {path.name}…", lambda: _read_case(path))
        except InputError:
            pass
        else:
            if not remarks:
                return self._start_project(_as_new(case), modified=False)
        imported = self._ask_import([path], Case())
        return imported is not None and self._start_project(imported, modified=True)

    def _start_project(self, case: Case, *, modified: bool) -> bool:
        if not self.may_discard():
            return False
        self._document.load(Project(case), modified=modified)
        return True

    def choose_and_import(self) -> None:
        if paths := choose_open_paths(self._window, "Import", _IMPORTS):
            self.import_paths(paths)

    def choose_folder_and_import(self) -> None:
        if folder := choose_folder(self._window, "Import a folder"):
            self.import_paths([folder])

    def import_paths(self, paths: list[Path]) -> bool:
        self.about_to_read.emit()
        case = self._ask_import(paths, self._document.case)
        if case is not None:
            self._document.edit(case, f"import {paths[0].name if len(paths) == 1 else f'{len(paths)} files'}")
            self.imported.emit()
        return case is not None

    def _ask_import(self, paths: list[Path], current: Case) -> Case | None:
        from gep_desktop.gui.importing import import_files

        try:
            case = import_files(self._window, paths, current)
        except InputError as error:
            show_error(self._window, "Could not import", str(error))
            return None
        return case if case is None or current.tables else _as_new(case)

    def take_dropped(self, paths: list[Path]) -> None:
        if not any(path.suffix.lower() == SUFFIX for path in paths):
            self.import_paths(paths)
        elif len(paths) == 1:
            self.open(paths[0])
        else:
            show_error(self._window, "Could not open", "Drop one project, or any number of data files.")

    def save(self) -> bool:
        path = self._document.path
        return self.save_as() if path is None else self.save_to(path)

    def save_as(self) -> bool:
        self.about_to_read.emit()
        path = choose_save_path(self._window, "Save project", self._document.title + SUFFIX, _PROJECTS)
        return path is not None and self.save_to(path)

    def save_to(self, path: Path) -> bool:
        self.about_to_read.emit()
        if self._attempt("save", path, lambda: _changed_elsewhere(path, self._document.fingerprints)):
            question = f"{path.name} was changed by another window or person since you opened or saved it."
            answer = ask(self._window, "Save project", question, ("Save as…", "Replace", "Cancel"))
            if answer != "Replace":
                return answer != "Cancel" and self.save_as()
        project = self._document.project

        def write() -> str:
            projects.save_project(project, path)
            return projects.fingerprint(path) or ""

        if (written := self._attempt("save", path, write)) is None:
            return False
        self._document.mark_saved(project, path, written)
        self._list_recent(path)
        self.told.emit(f"Saved {path.name}")
        return True

    def export_case(self) -> None:
        self.about_to_read.emit()
        self._export("Export case", self._document.title, self._document.case)

    def export_template(self) -> None:
        self._export("Export template", "GEP Desktop template", None)

    def _export(self, title: str, name: str, case: Case | None) -> None:
        path = choose_save_path(self._window, title, f"{name}.xlsx", _WORKBOOKS)
        if path and self._attempt("export", path, lambda: _write_workbook(case, path)):
            self.told.emit(f"Exported {path.name}")

    def _attempt(self, verb: str, path: Path, work: Callable[[], T]) -> T | None:
        try:
            return wait_for(self._window, f"{verb.capitalize().removesuffix('e')}ing {path.name}…", work)
        except InputError as error:
            show_error(self._window, f"Could not {verb}", str(error))
            return None

    def _list_recent(self, path: Path, *, keep: bool = True) -> None:
        set_recent_files([path] * keep + [other for other in recent_files() if other != path])
        self.recent_changed.emit()
