"""Other people's files to a case."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.importing import _series_tools as series_tools
    from gep_desktop.importing._importer import Importer
    from gep_desktop.importing._outcome import Outcome
    from gep_desktop.importing._pasted import Pasted, read_pasted
    from gep_desktop.importing._read import SUFFIXES, TABLE_SUFFIXES
    from gep_desktop.importing._series_file import Role, SeriesFile, read_series
    from gep_desktop.importing._series_tools import (
        WIND_UNITS,
        BlockFit,
        WindRequest,
        fit_blocks,
        new_site_name,
        proposed_sites,
        reduce_wind,
        reduction_table,
        usable_curves,
    )
    from gep_desktop.importing._sources import OWN_SHEETS
else:
    __getattr__ = lazy_face(globals())
