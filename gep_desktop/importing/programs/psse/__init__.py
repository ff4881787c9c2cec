"""PSS/E power flow data (.raw), versions 32 to 35."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.importing.programs.psse._network import read_psse
else:
    __getattr__ = lazy_face(globals())
