"""A PyPSA network, as a folder of CSV files or a workbook."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.importing.programs.pypsa._columns import foreign_columns
    from gep_desktop.importing.programs.pypsa._network import read_pypsa
else:
    __getattr__ = lazy_face(globals())
