"""The network and market clearing: capacities in, prices and dispatch out."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.market._bases import Bases
    from gep_desktop.market._clearing import Cleared, clear, probe
    from gep_desktop.market._grid import Grid
    from gep_desktop.market._library import Library, is_crowded
    from gep_desktop.market._network import FIRST_LINE, Lines, Network
else:
    __getattr__ = lazy_face(globals())
