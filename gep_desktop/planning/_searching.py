"""One search of one set of markets, by either method."""

from dataclasses import dataclass

from gep_desktop.planning.search import begin, decompose, fits
from gep_desktop.planning.state import Incumbent, PricedPortfolios
from gep_desktop.results import Method, Options, Result, Status
from gep_desktop.system import Objective, Path, system_size
from gep_desktop.valuation import Markets, result_of
from gep_desktop.valuation.workers import Executor, Stop

_FEW_MARKET_HOURS = 20


@dataclass
class Search:
    incumbent: Incumbent
    method: Method
    stop: Stop | None = None
    """Why it ended early."""

    @classmethod
    def of(cls, markets: Markets, options: Options, executor: Executor, keep: int) -> "Search":
        portfolios = PricedPortfolios(
            markets, Objective.of(markets.system, options.goal == "least_cost"), executor
        )
        incumbent = Incumbent(portfolios, executor.clock, options.gap, keep)
        return cls(incumbent, _choose(options.method, incumbent))

    def run(self, may_switch: bool) -> None:
        incumbent = self.incumbent
        try:
            begin(incumbent)
            if self.method == "milp" and incumbent.portfolios.rules.placements:
                from gep_desktop.planning.milp import solve_milp  # Pyomo takes longer to load than most runs.

                solve_milp(incumbent)
                if incumbent.proven or not may_switch:
                    return
                incumbent.clock.monitor.log(
                    "The MILP gave no proof, so the decomposition goes on from its plan."
                )
                self.method, incumbent.warnings = "decomposition", []
            decompose(incumbent)
        except Stop as stop:
            self.stop = stop

    @property
    def status(self) -> Status:
        return "optimal" if self.incumbent.proven else self.stop.status if self.stop else "gap_limit"

    def result(self, path: Path) -> Result:
        """From the markets that the search has cleared, at no further cost."""
        portfolios = self.incumbent.portfolios
        built, unbuilt = (
            [
                [portfolios.figures(period, (y, plan[y])) for y, period in enumerate(years)]
                for years in portfolios.markets.periods
            ]
            for plan in (path, portfolios.rules.path_of([]))
        )
        return result_of(portfolios.system, path, built, unbuilt)


def _choose(method: Method, incumbent: Incumbent) -> Method:
    system, log = incumbent.portfolios.system, incumbent.clock.monitor.log
    size = system_size(system)
    log(
        f"Outage scenarios: {size.outage_scenarios:,}. Wind scenarios: {size.wind_scenarios:,}. "
        f"Markets for each plan: {size.markets:,}. Portfolios: {size.portfolios:,}."
    )
    reason = "it was asked for"
    if method == "auto":
        if fits(incumbent.portfolios):
            method, reason = (
                "decomposition",
                "the portfolios can be listed and their markets cleared separately",
            )
        elif size.markets * system.conditions.hours.max() <= _FEW_MARKET_HOURS:
            method, reason = "milp", "the portfolios are too many to list and the markets are few"
        else:
            method, reason = "decomposition", "the markets are too many for one MILP"
    log(f"Method: {method}, because {reason}.")
    return method
