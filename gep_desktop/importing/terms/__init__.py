"""The words, units of measure and dates that people write, and the kinds of table that they name."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.importing.terms import _vocabulary as vocabulary
    from gep_desktop.importing.terms._dates import parse_time, parse_times, steps, year_of
    from gep_desktop.importing.terms._headers import (
        LOOSE,
        is_term,
        is_unit,
        key_of,
        keys_of,
        qualifies,
        setting_of,
        split_header,
        state_named,
        terms_of,
        topics_of,
        words,
    )
    from gep_desktop.importing.terms._hints import (
        hints_at,
        is_emergency_rating,
        is_per_mwh_of_heat,
        rules_out,
    )
    from gep_desktop.importing.terms._kinds import (
        DIMENSION_OF_UNIT,
        IGNORE,
        KINDS,
        LATER_TABLES,
        SERIES,
        Field,
        Kind,
    )
    from gep_desktop.importing.terms._spelling import ends_in, meant
    from gep_desktop.importing.terms._units import (
        DIMENSIONS,
        ENERGIES,
        NO_UNIT,
        SHARES,
        SPEEDS,
        WHOLE_COSTS,
        YEARLY_COSTS,
        parse_unit,
    )
    from gep_desktop.importing.terms._vocabulary import STRAY_SETTINGS
else:
    __getattr__ = lazy_face(globals())
