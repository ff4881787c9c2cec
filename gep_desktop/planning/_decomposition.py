"""The decomposition: price portfolios market by market, and let bounds rule out the rest."""

from gep_desktop.planning._listed_search import ListedSearch, fits
from gep_desktop.planning._local_search import climb, rough_bound
from gep_desktop.planning._master_search import master_search
from gep_desktop.planning._standings import Standings


def begin(standings: Standings) -> None:
    """Building nothing is the first plan, and gives the first bound."""
    ledger = standings.ledger
    with standings.clock.overtime():
        standings.offer([ledger.rules.path_of([])])
        if not ledger.objective.least_cost:
            for scale in (0.0, 0.8) if ledger.markets.owned.any() and ledger.rules.placements else (0.0,):
                ledger.add_ceilings(ledger.bounds, scale)
    standings.tighten(rough_bound(ledger))
    standings.stage = "Looking for a first plan"


def decompose(standings: Standings) -> None:
    if fits(standings.ledger):
        search = ListedSearch(standings)
        if not search.is_brief:
            climb(standings, standings.best, tries=1)
        search.run()
    else:
        climb(standings, standings.best, tries=8)
        master_search(standings)
