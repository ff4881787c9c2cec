"""The case's tables as editable grids, and its problems."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.gui.editor._horizon_dialog import lacks_horizon
    from gep_desktop.gui.editor._problems import Review, review
    from gep_desktop.gui.editor._view import InputsView, lacks_candidates
else:
    __getattr__ = lazy_face(globals())
