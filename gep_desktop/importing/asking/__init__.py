"""Questions about tables and columns, put before any row is read: what is missing, and what is unused."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.importing.asking._likely import rough_mw
    from gep_desktop.importing.asking._missing import (
        AS_LINKS,
        BY_FUEL,
        FROM_NAMES,
        LATER,
        ONE_BUS,
        PER_MWH,
        ask_for_missing,
    )
    from gep_desktop.importing.asking._per_unit import ask_if_per_unit
    from gep_desktop.importing.asking._unused import ask_about_unused, choose_among_twin_columns
    from gep_desktop.importing.asking._whole import ask_for_tables, require_whole
else:
    __getattr__ = lazy_face(globals())
