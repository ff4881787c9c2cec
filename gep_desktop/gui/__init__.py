"""The window. Only this package imports Qt."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.gui._launch import main
else:
    __getattr__ = lazy_face(globals())
