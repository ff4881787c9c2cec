"""What every method knows and reports through: priced portfolios, bounds on the rest, and the incumbent."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.planning.state._bounds import NO_BOUND
    from gep_desktop.planning.state._incumbent import Incumbent
    from gep_desktop.planning.state._portfolios import Node, PricedPortfolios
    from gep_desktop.planning.state._solved import Solved
else:
    __getattr__ = lazy_face(globals())
