"""Runs made of many solves: sweeps, the paper's two studies and the system's view."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.studies._gain import gain, gain_percent, spillage
    from gep_desktop.studies._kinds import (
        FAILURES,
        HOURS,
        KINDS,
        RISK,
        SWEEP,
        WIND,
        StudyKind,
        describe_sweep,
        kind_of,
    )
    from gep_desktop.studies._parameters import (
        PARAMETERS,
        candidates_with,
        case_at,
        check_sweep,
        present_value,
        varied_candidate,
    )
    from gep_desktop.studies._ranges import parse_values, proposed_range, range_values
    from gep_desktop.studies._review import review, with_first_tests, with_report_tests
    from gep_desktop.studies._sweep import run_sweep
    from gep_desktop.studies._system_view import system_view
else:
    __getattr__ = lazy_face(globals())
