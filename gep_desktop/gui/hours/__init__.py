"""Hour by hour: a profile's preview, and how the system runs under a plan, for the window and the report."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.gui.hours._preview import ProfilePreview
    from gep_desktop.gui.hours._printing import printed_plots
    from gep_desktop.gui.hours._view import HoursView, has_hours
else:
    __getattr__ = lazy_face(globals())
