"""The schema as data, the immutable case, and its checks."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.case._case import Case, Row, Source, Table, join_list, split_list, with_new_case_defaults
    from gep_desktop.case._cells import (
        as_place,
        as_text,
        column_at,
        file_place,
        locate,
        mark_fault,
        parse_cell,
        parse_number,
        plain_digits,
        tidy,
    )
    from gep_desktop.case._checks import check_case, require_valid
    from gep_desktop.case._checks_cells import cell_fault
    from gep_desktop.case._checks_context import loosely, suggestion
    from gep_desktop.case._checks_wind import FASTEST_WIND
    from gep_desktop.case._columns import Cell, Column, Kind, Names
    from gep_desktop.case._curves import Curve, built_in_curves, power_curves, rated_mw
    from gep_desktop.case._schema import (
        ALL,
        CANDIDATE_TABLES,
        HOURS_PER_YEAR,
        OUTAGE_MODES,
        SETTINGS,
        STORAGE_TABLES,
        TABLES,
        UNIT_TABLES,
        is_a_year,
    )
else:
    __getattr__ = lazy_face(globals())
