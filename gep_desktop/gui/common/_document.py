"""The open project, its file and its undo history."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from gep_desktop.case import Case
from gep_desktop.gui.common._widgets import plain_caption
from gep_desktop.projects import Project, Run


class _Change(QUndoCommand):
    def __init__(self, text: str, redo: Callable[[], None], undo: Callable[[], None]) -> None:
        super().__init__(plain_caption(" ".join(text.split())))
        self._redo, self._undo = redo, undo

    def redo(self) -> None:
        self._redo()

    def undo(self) -> None:
        self._undo()


class Document(QObject):
    case_changed = Signal()
    runs_changed = Signal()
    run_added = Signal(object)
    reset = Signal()
    """Another project was opened. Follows `case_changed` and `runs_changed`."""
    state_changed = Signal()
    """`path` or `modified` may have changed."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.case = Case()
        self.runs: tuple[Run, ...] = ()
        self.path: Path | None = None
        self.fingerprints: dict[Path, str | None] = {}
        """Of each file that this project was read from or saved to, as it was then."""
        self.undo_stack = QUndoStack(self)
        self._saved: Project | None = self.project
        self.case_changed.connect(self.state_changed)
        self.runs_changed.connect(self.state_changed)

    @property
    def project(self) -> Project:
        return Project(self.case, self.runs)

    @property
    def modified(self) -> bool:
        return self._saved is None or self._saved.case is not self.case or self._saved.runs != self.runs

    @property
    def title(self) -> str:
        return self.path.stem if self.path else str(self.case.setting("name"))

    def load(
        self,
        project: Project,
        path: Path | None = None,
        fingerprint: str | None = None,
        *,
        modified: bool = False,
    ) -> None:
        self.case, self.runs, self.path = project.case, tuple(project.runs), path
        self.fingerprints = {path: fingerprint} if path else {}
        self._saved = None if modified else self.project
        self.undo_stack.clear()
        self.case_changed.emit()
        self.runs_changed.emit()
        self.reset.emit()

    def mark_saved(self, project: Project, path: Path, fingerprint: str | None) -> None:
        """Takes what was written, because a run may have finished during the save."""
        self._saved, self.path = project, path
        self.fingerprints = {**{p: f for p, f in self.fingerprints.items() if p != path}, path: fingerprint}
        self.state_changed.emit()

    def edit(self, new_case: Case, text: str) -> None:
        """One undo step. `text` completes "Undo ...". An edit that changes nothing is dropped."""
        old_case = self.case
        if new_case != old_case:
            self._change(text, lambda: self._set_case(new_case), lambda: self._set_case(old_case))

    def add_run(self, run: Run) -> None:
        self.runs = (*self.runs, run)
        self.runs_changed.emit()
        self.run_added.emit(run)

    def update_run(self, index: int, run: Run) -> None:
        """For a run that has gained further figures. It is no edit, so it is not undone."""
        self._splice(index, 1, run)

    def rename_run(self, index: int, name: str) -> None:
        def call(name: str) -> None:
            # From the run as it then is, which may have gained figures.
            self.update_run(index, replace(self.runs[index], name=name))

        old, new = self.runs[index].name, name.strip()
        if new and new != old:
            self._change("rename run", lambda: call(new), lambda: call(old))

    def remove_run(self, index: int) -> None:
        # Runs are added only at the end, so the index still holds when this is undone.
        removed: list[Run] = []

        def remove() -> None:
            removed.append(self.runs[index])
            self._splice(index, 1)

        self._change("remove run", remove, lambda: self._splice(index, 0, removed.pop()))

    def is_stale(self, run: Run) -> bool:
        """The case's name plays no part in a result."""
        return run.case.with_settings(name=None) != self.case.with_settings(name=None)

    def unused_run_name(self, stem: str, *, numbered: bool = False) -> str:
        taken = {run.name for run in self.runs}
        names = (f"{stem} {number}" if numbered or number > 1 else stem for number in count(1))
        return next(name for name in names if name not in taken)

    def _change(self, text: str, redo: Callable[[], None], undo: Callable[[], None]) -> None:
        self.undo_stack.push(_Change(text, redo, undo))

    def _set_case(self, case: Case) -> None:
        self.case = case
        self.case_changed.emit()

    def _splice(self, index: int, removed: int, *added: Run) -> None:
        self.runs = (*self.runs[:index], *added, *self.runs[index + removed :])
        self.runs_changed.emit()
