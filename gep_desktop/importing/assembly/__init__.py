"""Tables' rows to a case: units of measure, costs, loads and series."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.importing.assembly._accounts import Account, account_for, put_notes, sized_questions
    from gep_desktop.importing.assembly._listing import list_loose, list_missing, list_unused, loose_cells
    from gep_desktop.importing.assembly._loads import build_loads
    from gep_desktop.importing.assembly._network import build_buses, build_lines
    from gep_desktop.importing.assembly._plant import build_candidates, build_units
    from gep_desktop.importing.assembly._profiles import build_profiles, lack_of_hours, read_profiles
    from gep_desktop.importing.assembly._records import Context
    from gep_desktop.importing.assembly._series import Names, aligned, pooled, read_traces, total_among
    from gep_desktop.importing.assembly._settings import (
        complete_settings,
        read_settings,
        read_settings_beside_series,
        read_stray_settings,
    )
    from gep_desktop.importing.assembly._trace import Trace
    from gep_desktop.importing.assembly._weather import Weather
    from gep_desktop.importing.assembly._wind import build_wind
else:
    __getattr__ = lazy_face(globals())
