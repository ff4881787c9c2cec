"""The About box."""

import importlib
import platform
from importlib.metadata import PackageNotFoundError, version

from PySide6.QtCore import Qt, qVersion
from PySide6.QtWidgets import QMessageBox, QWidget

from gep_desktop import __version__
from gep_desktop.gui.common import APP_NAME, wait_for
from gep_desktop.gui.shell._welcome import app_icon

_LIBRARIES = {
    "HiGHS": "highspy",
    "Pyomo": "pyomo",
    "pandas": "pandas",
    "NumPy": "numpy",
    "SciPy": "scipy",
    "openpyxl": "openpyxl",
    "pyqtgraph": "pyqtgraph",
}
_PAPER = (
    "The model is that of Pineda, Morales, Ding and Østergaard, “Impact of Equipment Failures and Wind "
    "Correlation on Generation Expansion Planning”."
)


def _version_of(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:
        # A frozen program may carry a package without its metadata.
        module = importlib.import_module("pyomo.version" if package == "pyomo" else package)
        return str(module.Highs().version() if package == "highspy" else module.__version__)


def versions() -> dict[str, str]:
    return {
        **{name: _version_of(package) for name, package in _LIBRARIES.items()},
        "Qt": str(qVersion()),
        "Python": platform.python_version(),
        "System": platform.platform(),
    }


def show_about(parent: QWidget) -> None:
    listed = (f"{name}: {number}" for name, number in wait_for(parent, "Reading versions…", versions).items())
    box = QMessageBox(parent)
    box.setWindowTitle(f"About {APP_NAME}")
    box.setIconPixmap(app_icon().pixmap(64, 64))
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setText("\n".join((f"{APP_NAME} {__version__}", "", _PAPER, "", *listed)))
    box.exec()
    box.deleteLater()
