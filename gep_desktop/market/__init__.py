"""The network and market clearing: capacities in, prices and dispatch out."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.market._clearing import Cleared, CompanyPlant, Selection, Ties, clear
    from gep_desktop.market._inputs import Inputs, Kind, Parts, Resources
    from gep_desktop.market._network import Network
    from gep_desktop.market._planes import highest_plane
else:
    __getattr__ = lazy_face(globals())
