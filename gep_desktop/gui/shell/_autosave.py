"""Keeps a copy of unsaved work, and offers it back after the program was killed."""

import logging
import uuid
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from gep_desktop import projects  # its file format loads on first use, not before the window shows
from gep_desktop.basics import InputError, when_free
from gep_desktop.gui.common import Background, Document, ask, show_error, user_folder, wait_for
from gep_desktop.projects import SUFFIX, Project

DELAY_MS = 3000


class _Copy:
    """A recovery file. Its lock is held for as long as the window that writes it lives."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._origin = path.with_suffix(".origin")
        self._fingerprint = path.with_suffix(".fingerprint")
        self.lock = QLockFile(str(path.with_suffix(".lock")))
        # Stale only when its owner is dead, however old it is.
        self.lock.setStaleLockTime(0)

    def write(self, project: Project, origin: Path | None, fingerprint: str | None) -> str:
        """Returns what went wrong, if anything did."""
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            if not self.lock.isLocked():
                self.lock.tryLock(0)
            projects.save_project(project, self.path, protect=False)
            when_free(self._fingerprint.write_text, fingerprint or "", encoding="ascii")
            when_free(self._origin.write_text, str(origin or ""), encoding="utf-8", errors="surrogatepass")
        except (InputError, OSError) as error:
            return str(error)
        return ""

    def origin(self) -> Path | None:
        try:
            text = self._origin.read_text(encoding="utf-8", errors="surrogatepass")
        except (OSError, ValueError):
            return None
        return Path(text) if text.lower().endswith(SUFFIX) and "\0" not in text else None

    def fingerprint(self) -> str | None:
        """Of the origin when the work was begun. Where it is not known, a save will ask."""
        try:
            return self._fingerprint.read_text(encoding="ascii")
        except (OSError, ValueError):
            return None

    def remove(self) -> None:
        with suppress(OSError):
            drafts = self.path.parent.glob(f".{self.path.stem}*.tmp")
            for path in (self.path, self._origin, self._fingerprint, *drafts):
                when_free(path.unlink, missing_ok=True)
        self.lock.unlock()


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window = window
        self._document = document
        self._copy = _Copy(user_folder("recovery") / f"{uuid.uuid4().hex}{SUFFIX}")
        self._background = Background(self, gives_way=True)
        self._background.done.connect(self._report)
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self._write)
        document.state_changed.connect(self._follow)

    def _follow(self) -> None:
        if not self._document.modified:
            self.discard()
        elif not self._timer.isActive():
            # Not restarted by later edits: steady typing must not put it off for ever.
            self._timer.start()

    def _write(self) -> None:
        copy, project, origin = self._copy, self._document.project, self._document.path
        fingerprint = self._document.fingerprints.get(origin) if origin else None
        self._background.submit(lambda: copy.write(project, origin, fingerprint))

    def _report(self, error: str) -> None:
        if error:
            logging.getLogger(__name__).warning("Autosave failed: %s", error)
            self.failed.emit(f"Autosave failed, so save your work yourself. {error}")

    def discard(self) -> None:
        self._timer.stop()
        self._background.wait()
        self._copy.remove()

    def offer_recovery(self) -> bool:
        """Asks about each copy whose window is gone, until one is recovered."""
        for path in self._copy.path.parent.glob(f"*{SUFFIX}"):
            copy = _Copy(path)
            if path != self._copy.path and copy.lock.tryLock(0):
                if self._offer(copy):
                    return True
                copy.lock.unlock()
        return False

    def _offer(self, copy: _Copy) -> bool:
        try:
            when = datetime.fromtimestamp(copy.path.stat().st_mtime)
            project = wait_for(
                self._window, "Reading unsaved work…", lambda: projects.load_project(copy.path)
            )
        except (InputError, OSError) as error:
            aside = copy.path.with_suffix(".unreadable")
            with suppress(OSError):
                copy.path.replace(aside)
            show_error(self._window, "Could not recover unsaved work", f"{error}\nIt is kept as {aside}.")
            return False
        origin = copy.origin()
        name = origin.name if origin else project.case.setting("name")
        question = f"GEP Desktop did not close normally. Recover your work on {name} from {when:%d %b %H:%M}?"
        answer = ask(self._window, "Recover unsaved work", question, ("Recover", "Discard", "Not now"))
        if answer == "Discard":
            copy.remove()
        if answer == "Recover":
            self.discard()
            self._copy = copy
            self._document.load(project, origin, copy.fingerprint(), modified=True)
        return answer == "Recover"
