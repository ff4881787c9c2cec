"""The PDF report."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.gui.report._command import run_report
    from gep_desktop.gui.report._report import write_report
else:
    __getattr__ = lazy_face(globals())
