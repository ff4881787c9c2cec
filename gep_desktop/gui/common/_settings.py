"""What is remembered between sessions, and where. Nothing read here is trusted to be well formed."""

import os
from pathlib import Path
from typing import Literal

import platformdirs
from PySide6.QtCore import QByteArray, QSettings

APP_NAME = "GEP Desktop"
HOME_VARIABLE = "GEP_DESKTOP_HOME"
"""Names one folder to use in place of the user's settings, recovery and log folders."""
_MOST_RECENT = 8


def user_folder(kind: Literal["settings", "recovery", "logs"]) -> Path:
    if home := os.environ.get(HOME_VARIABLE):
        return Path(home) / kind
    folders = platformdirs.PlatformDirs("gep-desktop", appauthor=False)
    if kind == "recovery":
        return folders.user_state_path / kind
    return folders.user_config_path if kind == "settings" else folders.user_log_path


def _store() -> QSettings:
    return QSettings(str(user_folder("settings") / "settings.ini"), QSettings.Format.IniFormat)


def remember(key: str, value: str | QByteArray | list[str]) -> None:
    _store().setValue(key, value)


def recall_text(key: str, default: str = "") -> str:
    value = _store().value(key)
    return value if isinstance(value, str) and "\0" not in value else default


def recall_bytes(key: str) -> QByteArray:
    value = _store().value(key)
    return value if isinstance(value, QByteArray) else QByteArray()


def recent_files() -> list[Path]:
    """Not tested for existence: a network drive that is away could hold up the start."""
    names = (recall_text(f"recent/{number}") for number in range(_MOST_RECENT))
    return [Path(name) for name in names if name]


def set_recent_files(paths: list[Path]) -> None:
    store = _store()
    store.remove("recent")
    for number, path in enumerate(list(dict.fromkeys(paths))[:_MOST_RECENT]):
        store.setValue(f"recent/{number}", str(path))
