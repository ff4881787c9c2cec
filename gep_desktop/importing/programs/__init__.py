"""One exact reader for each program's format, chosen by a file's signature."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.importing.programs._matpower import read_matpower
    from gep_desktop.importing.programs._reading import ProgramImport, read
    from gep_desktop.importing.programs._signatures import PROGRAM_SUFFIXES, Recognised, recognise
    from gep_desktop.importing.programs._weather import read_weather
    from gep_desktop.importing.programs.common import join_ties
else:
    __getattr__ = lazy_face(globals())
