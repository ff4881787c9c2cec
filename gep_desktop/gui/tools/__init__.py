"""Dialogs that make wind scenarios and load blocks."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.gui.tools._actions import tool_actions
else:
    __getattr__ = lazy_face(globals())
