"""What each future's own best plan would earn more."""

from dataclasses import replace

from gep_desktop.planning.search import begin, decompose, fits
from gep_desktop.planning.state import Incumbent, PricedPortfolios
from gep_desktop.results import Result
from gep_desktop.system import Objective, Path
from gep_desktop.valuation import Markets
from gep_desktop.valuation.workers import Executor, Stop


def with_regrets(result: Result, markets: Markets, executor: Executor, best: Path) -> Result:
    """Solves each future alone. Most of its portfolios are priced already."""
    futures, clock = list(result.futures), executor.clock
    for index, future in enumerate(futures):
        portfolios = PricedPortfolios(markets, Objective.certain(index), executor)
        if not fits(portfolios):
            break
        clock.monitor.log(f"For the regret, finding the best plan if {future.name} were certain.")
        alone = Incumbent(portfolios, clock, 0.0, keep=1, aside=f"Finding the regret in {future.name}")
        try:
            begin(alone)
            alone.offer([best])
            decompose(alone)
        except Stop:
            break
        if alone.proven:
            regret = max(0.0, alone.score - alone.scores[best])
            futures[index] = replace(future, regret=regret, best_plan=portfolios.rules.plan_of(alone.best))
    return replace(result, futures=tuple(futures))
