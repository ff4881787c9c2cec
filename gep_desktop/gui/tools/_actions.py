"""The menu entries that open the tools."""

from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from gep_desktop.gui._document import Document
from gep_desktop.gui._widgets import make_action
from gep_desktop.gui.tools._dialog import ToolDialog
from gep_desktop.gui.tools._weibull_dialog import WeibullDialog

_TOOLS = (("Wind scenarios from Wei&bull parameters…", WeibullDialog, "draw wind scenarios"),)


def tool_actions(parent: QWidget, document: Document) -> list[QAction]:
    def open_tool(tool: type, step: str) -> None:
        dialog: ToolDialog = tool(parent, document.case)
        if dialog.exec() and dialog.new_case is not None:
            document.edit(dialog.new_case, step)
        dialog.deleteLater()

    return [make_action(parent, text, partial(open_tool, tool, step)) for text, tool, step in _TOOLS]
