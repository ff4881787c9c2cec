"""The import dialog."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.gui.importing._dialog import ImportDialog, import_files
else:
    __getattr__ = lazy_face(globals())
