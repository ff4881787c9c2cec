"""What an import tells the user and asks, and the totals to check it by."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.importing.findings._report import HOW_TO_ANSWER, Question, Report, some, worst_first
    from gep_desktop.importing.findings._totals import (
        installed_mw,
        peak_load_mw,
        totals,
        turbine_mw,
        unit_count,
    )
else:
    __getattr__ = lazy_face(globals())
