"""The page that sets up and shows studies."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.gui.studies._view import StudiesView
else:
    __getattr__ = lazy_face(globals())
