"""A pandapower network, as JSON or a workbook."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.importing.programs.pandapower._network import read_pandapower
else:
    __getattr__ = lazy_face(globals())
