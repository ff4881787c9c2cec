"""The decomposition: price portfolios market by market, and let bounds rule out the rest."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.planning.search._decomposition import begin, decompose
    from gep_desktop.planning.search._lattice import Lattice
    from gep_desktop.planning.search._listed_search import fits
    from gep_desktop.planning.search._local_search import alternatives, climb, neighbours
else:
    __getattr__ = lazy_face(globals())
