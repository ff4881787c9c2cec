"""The panes that show a run."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.gui.results._export import export_report, export_workbook
    from gep_desktop.gui.results._view import ResultsView
else:
    __getattr__ = lazy_face(globals())
