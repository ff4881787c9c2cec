"""Workbooks and text files to grids of cells."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.importing.cells import _grid as grid
    from gep_desktop.importing.cells._files import WORKBOOKS, file_bytes, read_file, uncollected
    from gep_desktop.importing.cells._grid import (
        ERROR_TEXT,
        Allowance,
        Fault,
        Grid,
        Measured,
        Percent,
        Quoted,
        Stopped,
        column_index,
        letter,
        refusal,
    )
    from gep_desktop.importing.cells._read_ods import read_ods
    from gep_desktop.importing.cells._read_text import decode, read_text
    from gep_desktop.importing.cells._read_xls import read_xls
    from gep_desktop.importing.cells._read_xlsx import read_xlsx
else:
    __getattr__ = lazy_face(globals())
