"""The menu entries that open the tools."""

from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from gep_desktop.gui.common import Document, make_action

_MENU = {
    "reduce wind series": "Wind scenarios from a s&eries…",
    "draw wind scenarios": "Wind scenarios from Wei&bull parameters…",
    "make load blocks": "Loa&d blocks from a series…",
}


def tool_actions(parent: QWidget, document: Document) -> list[QAction]:
    return [make_action(parent, text, partial(_open, parent, document, step)) for step, text in _MENU.items()]


def _open(parent: QWidget, document: Document, step: str) -> None:
    # The tools bring in the whole importer, which the first window does not need.
    from gep_desktop.gui.tools._blocks_dialog import BlocksDialog
    from gep_desktop.gui.tools._weibull_dialog import WeibullDialog
    from gep_desktop.gui.tools._wind_series_dialog import WindSeriesDialog

    tools = dict(zip(_MENU, (WindSeriesDialog, WeibullDialog, BlocksDialog), strict=True))
    dialog = tools[step](parent, document.case)
    if dialog.exec() and dialog.new_case is not None:
        document.edit(dialog.new_case, step)
    dialog.deleteLater()
