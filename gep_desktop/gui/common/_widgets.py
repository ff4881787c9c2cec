"""Small widgets and dialogs that show users' text as text, never as markup."""

import html
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QFileDialog, QLabel, QMessageBox, QWidget

from gep_desktop.gui.common._settings import recall_text, remember

_MOST_LINES = 12
_MOST_CHARACTERS = 1500


def plain_label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """The roles are muted, warning, error, good, strong, heading and title; they follow the theme."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(wrap)
    label.setProperty("role", role)
    return label


def plain_tooltip(text: str) -> str:
    """Tooltips have no plain-text mode, so the text is escaped."""
    return f'<p style="white-space: pre-wrap">{html.escape(text)}</p>' if text else ""


def plain_caption(text: str) -> str:
    """For menus, buttons and tabs, where & marks a shortcut."""
    return text.replace("&", "&&")


def make_action(
    parent: QWidget,
    text: str,
    slot: Callable[[], object],
    shortcut: str | QKeySequence.StandardKey = "",
    tip: str = "",
) -> QAction:
    action = QAction(text, parent)
    if isinstance(shortcut, str):
        action.setShortcut(QKeySequence(shortcut))
    else:
        action.setShortcuts(shortcut)
    if tip:
        action.setToolTip(plain_tooltip(tip))
    action.triggered.connect(lambda: slot())
    return action


def _message_box(parent: QWidget | None, icon: QMessageBox.Icon, title: str, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setIcon(icon)
    box.setWindowTitle(title)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box


def show_error(parent: QWidget | None, title: str, text: str, details: str = "") -> None:
    """A long text is cut short, and given whole under Show Details."""
    short = "\n".join(text.split("\n")[:_MOST_LINES])[:_MOST_CHARACTERS]
    if short != text:
        short, details = f"{short}\n…", f"{text}\n\n{details}".strip()
    box = _message_box(parent, QMessageBox.Icon.Warning, title, short)
    box.setDetailedText(details)
    box.addButton(QMessageBox.StandardButton.Ok)
    box.exec()
    box.deleteLater()


def ask(parent: QWidget | None, title: str, text: str, choices: Sequence[str]) -> str:
    """Returns the choice made. The first is the default, and Escape means the last."""
    box = _message_box(parent, QMessageBox.Icon.Question, title, text)
    role = QMessageBox.ButtonRole
    roles = [role.AcceptRole, *[role.DestructiveRole] * (len(choices) - 2), role.RejectRole]
    buttons = [box.addButton(choice, kind) for choice, kind in zip(choices, roles, strict=True)]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return next((c for c, button in zip(choices, buttons, strict=True) if button is clicked), choices[-1])


def _last_folder() -> str:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return recall_text("folder") or (documents if Path(documents).is_dir() else str(Path.home()))


def choose_open_paths(parent: QWidget | None, title: str, filter: str, *, several: bool = True) -> list[Path]:
    if several:
        names, _ = QFileDialog.getOpenFileNames(parent, title, _last_folder(), filter)
    else:
        names = [QFileDialog.getOpenFileName(parent, title, _last_folder(), filter)[0]]
    paths = [Path(name) for name in names if name]
    if paths:
        remember("folder", str(paths[0].parent))
    return paths


def choose_folder(parent: QWidget | None, title: str) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, _last_folder())
    if name:
        remember("folder", str(Path(name).parent))
    return Path(name) if name else None


def choose_save_path(parent: QWidget | None, title: str, suggested_name: str, filter: str) -> Path | None:
    """The path always ends in one of the filter's suffixes."""
    safe_name = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", suggested_name)
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(Path(_last_folder(), safe_name)), filter)
    if not name:
        return None
    path = Path(name)
    suffixes = re.findall(r"\*(\.\w+)", f"{chosen} {filter}")
    if suffixes and path.suffix.lower() not in suffixes:
        path = path.with_name(path.name + suffixes[0])
        question = f"{path.name} already exists. Replace it?"
        if path.exists() and ask(parent, title, question, ("Replace", "Cancel")) != "Replace":
            return None
    remember("folder", str(path.parent))
    return path
