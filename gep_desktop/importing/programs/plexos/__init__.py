"""A PLEXOS database exported to a workbook, with its data files."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.importing.programs.plexos._network import read_plexos
else:
    __getattr__ = lazy_face(globals())
