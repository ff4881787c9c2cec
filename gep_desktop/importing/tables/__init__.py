"""Free-form sheets: finds their tables and proposes what each column means."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.importing.tables._block import Block, is_number
    from gep_desktop.importing.tables._corrections import UNUSED, as_mapping, corrected, entry_name
    from gep_desktop.importing.tables._evidence import key_to_units, known_buses, unit_keys, weigh_evidence
    from gep_desktop.importing.tables._inference import unit_of
    from gep_desktop.importing.tables._mapping import (
        ColumnMapping,
        Join,
        Mapping,
        TableMapping,
        load_mapping,
        save_mapping,
    )
    from gep_desktop.importing.tables._marked import corners_of, marked
    from gep_desktop.importing.tables._matching import fits, is_own_layout, runs_across, year_in
    from gep_desktop.importing.tables._numbers import Numbers, fault_in
    from gep_desktop.importing.tables._proposal import read_as, tables_in, titled_kind
    from gep_desktop.importing.tables._reading import Choice, Reading
    from gep_desktop.importing.tables._row_roles import filled, is_total, looks_structural
    from gep_desktop.importing.tables._screening import LOAD_FIELDS, TECHNOLOGIES, propose, technologies
else:
    __getattr__ = lazy_face(globals())
