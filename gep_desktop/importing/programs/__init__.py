"""One exact reader for each program's format."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.importing.programs._matpower import read_matpower
else:
    __getattr__ = lazy_face(globals())
