"""The decomposition: price portfolios market by market, and let bounds rule out the rest."""

from gep_desktop.planning.search._left_out import unpromising
from gep_desktop.planning.search._listed_search import ListedSearch, fits
from gep_desktop.planning.search._local_search import climb, rough_bound
from gep_desktop.planning.state import Incumbent


def begin(incumbent: Incumbent) -> None:
    """Building nothing is the first plan, and gives the first bound."""
    portfolios = incumbent.portfolios
    with incumbent.clock.overtime():
        incumbent.offer([portfolios.rules.path_of([])])
        if not portfolios.objective.least_cost:
            for t in (0.0, 0.8) if portfolios.markets.has_owned and portfolios.rules.placements else (0.0,):
                portfolios.add_chords(portfolios.bounds, t)
            portfolios.add_chords(
                [period for period, bounds in portfolios.bounds.items() if not bounds.chords], 0.99
            )
    incumbent.tighten(rough_bound(portfolios))
    incumbent.stage = "Looking for a first plan"


def decompose(incumbent: Incumbent) -> None:
    portfolios = incumbent.portfolios
    if fits(portfolios):
        search = ListedSearch(incumbent)
        if not search.is_brief:
            climb(incumbent, incumbent.best, tries=1)
        return search.run()
    climb(incumbent, incumbent.best, tries=16)
    spare = unpromising(incumbent)
    if left_out := next((spare[:n] for n in range(1, len(spare) + 1) if fits(portfolios, spare[:n])), None):
        names = ", ".join(portfolios.rules.placements[portfolios.rules.groups[g][0]].name for g in left_out)
        incumbent.clock.monitor.log(f"Far from paying, and so bounded without being listed: {names}.")
        ListedSearch(incumbent, left_out).run()
    if not incumbent.proven:
        from gep_desktop.planning.search._master_search import master_search  # It loads Pyomo.

        master_search(incumbent)
    return None
