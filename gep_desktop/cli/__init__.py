"""The `gep` command."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.cli._main import main
else:
    __getattr__ = lazy_face(globals())
