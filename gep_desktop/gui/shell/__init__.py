"""The main window and its own parts: menus, status bar, files, autosave and the self-test."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.gui.shell._application import run_window
    from gep_desktop.gui.shell._self_test import run_self_test
else:
    __getattr__ = lazy_face(globals())
