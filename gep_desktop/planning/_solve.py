"""Finds the best plan: searches, compares the finalists on more hours or draws, and prices the answer."""

import math
from dataclasses import replace

from gep_desktop.basics import InputError, millions, tolerances
from gep_desktop.case import Case
from gep_desktop.planning._finalists import Finalists, compare, race, with_neighbours
from gep_desktop.planning._regrets import with_regrets
from gep_desktop.planning._searching import Search
from gep_desktop.planning.search import alternatives
from gep_desktop.results import METHODS, DaysSearched, Monitor, Options, Progress, RankedPlan, Result, Status
from gep_desktop.system import Path, System, relative_gap
from gep_desktop.valuation import (
    Markets,
    RepresentativeDays,
    appraise,
    cautions,
    compiled,
    prepare,
    representative_days,
    without_answer,
)
from gep_desktop.valuation.workers import Clock, Executor, Stop, open_executor

RUNNERS_UP = 5
_FINALISTS_ON_DAYS = 10
_FINALISTS_ON_DRAWS = 40
_AFFORDABLE_S = 6.0
"""Of one core, as estimated: what a search on draws may take. Larger spaces are searched on fewer draws."""
_FEWEST_PAIRS = 150
_SEARCH_SHARE = 0.7
"""Of the time limit, where finalists are still to be compared."""
_UNRANKED = "The runners-up are the best of the plans priced; others may lie between them and the best."


def solve(case: Case, options: Options | None = None, monitor: Monitor | None = None) -> Result:
    options = options or Options()
    if options.method not in METHODS:
        raise InputError(f"There is no method {options.method!r}. Use one of: {', '.join(METHODS)}.")
    clock = Clock(monitor or Monitor(), options.time_limit)
    try:
        with clock.overtime():
            markets = prepare(case, clock)
        with open_executor(options, clock) as executor:
            result = _Run(markets, options, executor).finish()
    except Stop as stop:
        raise without_answer(stop) from None
    clock.monitor.log(f"Status: {result.status}. Expected profit {millions(result.expected_profit)}.")
    return result


def _thinned(markets: Markets) -> Markets:
    """Scarcity leaves bounds loose, so a search on draws may have to price nearly every portfolio."""
    periods = len({period for years in markets.periods for period in years})
    portfolios = min(markets.system.rules.portfolio_count(), 10**9)
    pairs = int(_AFFORDABLE_S / (2 * portfolios * periods * markets.seconds_a_market))
    if pairs >= markets.sampling.pairs or markets.sampling.pairs <= _FEWEST_PAIRS:
        return markets
    return markets.redrawn(replace(markets.sampling, pairs=max(pairs, _FEWEST_PAIRS)))


class _Run:
    def __init__(self, markets: Markets, options: Options, executor: Executor) -> None:
        """Raises Stop if there is no plan at all."""
        self._markets, self._options, self._executor, self._clock = markets, options, executor, executor.clock
        self._simulated = markets.system.outages == "simulated"
        self._finalists: Finalists | None = None
        self._stop: Stop | None = None
        self._notices: list[str] = []
        self._shortlisted: list[Path] = []
        self._days = self._reduce()
        with self._clock.overtime():
            searched = compiled(System(self._days.case), self._clock) if self._days else markets
        with self._clock.only(_SEARCH_SHARE if self._days or self._simulated else 1.0):
            self._search = self._search_on(_thinned(searched) if self._simulated else searched)
        if not self._search.incumbent.ranking:
            raise self._search.stop or Stop("cancelled")

    def _reduce(self) -> RepresentativeDays | None:
        if not (count := self._markets.system.case.setting("representative_days")):
            return None
        self._executor.on_task = lambda done: self._clock.report(
            Progress("Choosing representative days", done)
        )
        with self._clock.overtime():
            days = representative_days(self._markets, count, self._executor)
        if days:
            self._clock.monitor.log(str(days))
            self._notices.append(str(days))
        return days

    def _search_on(self, markets: Markets) -> Search:
        keep = 1 + RUNNERS_UP * self._options.explain
        if self._simulated:
            keep = _FINALISTS_ON_DRAWS if markets.system.rules.portfolio_count() > 200 else _FINALISTS_ON_DAYS
        search = Search.of(markets, self._options, self._executor, _FINALISTS_ON_DAYS if self._days else keep)
        if self._finalists is None:  # Later searches report no leaders of their own.
            self._search, incumbent = search, search.incumbent
            incumbent.on_leader = lambda: self._clock.monitor.incumbent(
                self._with_status(search.result(incumbent.best), "cancelled")
            )
        search.run(may_switch=self._options.method == "auto")
        return search

    def finish(self) -> Result:
        try:
            self._compare_finalists()
        except Stop as stop:
            self._stop = stop
        incumbent = self._search.incumbent
        result = self._search.result(incumbent.best)
        try:
            with self._clock.overtime():
                incumbent.note(self._best)
                result = self._priced_again()
            if self._options.explain and result.futures and self._options.goal == "profit":
                result = with_regrets(result, incumbent.portfolios.markets, self._executor, self._best)
        except Stop as stop:
            self._notices.append("The run was stopped before its explanation was complete.")
            if self._days or self._simulated:
                self._stop, self._finalists = self._stop or stop, None
                self._notices.append("Its figures are from the days or draws that the plan was chosen on.")
        incumbent.log_state()
        return self._with_status(result, self._status())

    @property
    def _best(self) -> Path:
        chooses = self._finalists and (self._days or self._simulated)
        return self._finalists.best if self._finalists and chooses else self._search.incumbent.best

    def _compare_finalists(self) -> None:
        incumbent, log = self._search.incumbent, self._clock.monitor.log
        searched = incumbent.portfolios.markets
        sampled = self._markets.system.outages == "sampled" and self._options.explain
        if not (self._days or self._simulated or (sampled and len(incumbent.ranking) > 1)):
            return
        with self._clock.overtime():
            self._finalists = finalists = compare(
                incumbent, self._markets if self._days else searched, self._shortlist()
            )
        if not self._simulated:
            return
        if searched.sampling.pairs < self._markets.sampling.pairs and not self._days:
            self._finalists = finalists = with_neighbours(incumbent, finalists, self._markets)
        while True:
            while not finalists.is_settled:
                log(
                    f"{finalists.draws:,} draws leave {len(finalists.undecided)} rivals undecided. "
                    f"Drawing more."
                )
                if (closer := race(self._search.incumbent, finalists)) is None:
                    return
                self._finalists = finalists = closer
            if finalists.best == self._search.incumbent.best or not self._search_again(finalists.markets):
                return
            self._finalists = finalists = compare(
                self._search.incumbent, finalists.markets, self._shortlist()
            )

    def _shortlist(self) -> list[Path]:
        incumbent = self._search.incumbent
        others = alternatives(incumbent, incumbent.keep // 2) if len(incumbent.best) > 1 else []
        self._shortlisted = list(dict.fromkeys([*incumbent.ranking, *others]))
        return self._shortlisted

    def _search_again(self, markets: Markets) -> bool:
        """On the draws that overturned the first search, where that is affordable."""
        portfolios = self._search.incumbent.portfolios
        priced = len(portfolios.values) * len(portfolios.objective.futures) * markets.scenarios(0).count
        dear = priced * markets.seconds_a_market > _AFFORDABLE_S or self._search.method == "milp"
        if dear or self._days or markets is portfolios.markets or self._search.status != "optimal":
            return False
        search = self._search_on(markets)
        if search.stop:
            raise search.stop
        self._search, self._finalists = search, None
        return True

    def _priced_again(self) -> Result:
        incumbent = self._search.incumbent
        markets = self._finalists.markets if self._finalists else self._markets
        result = appraise(markets, self._best, self._executor, self._options.explain)
        value = -result.total_cost if self._options.goal == "least_cost" else result.objective
        if not (self._days or self._simulated) and abs(value - incumbent.score) > tolerances.solver_tolerance(
            value
        ):
            incumbent.warnings.append(
                f"The search valued the plan at {incumbent.score:,.0f} $, but clearing its markets again "
                f"gives "
                f"{value:,.0f} $. The figures shown come from the second clearing, and the plan is not "
                f"proven best."
            )
            incumbent.bound = math.inf
        return result

    def _status(self) -> Status:
        """Optimal on the days and draws that were searched, and not overturned by more of them."""
        search, finalists = self._search, self._finalists
        if search.status != "optimal" or not (self._days or self._simulated):
            return search.status
        if finalists is None or (self._simulated and not finalists.is_settled):
            return self._stop.status if self._stop else "gap_limit"
        return "optimal" if self._shortfall() == 0 else "gap_limit"

    def _shortfall(self) -> float | None:
        """By how much some plan could beat this one, in dollars."""
        incumbent = self._search.incumbent
        if incumbent.gap is None:
            return None
        score = incumbent.scores[self._best]
        shortfall = (incumbent.score if incumbent.proven else incumbent.bound) - score
        if self._simulated and self._finalists:
            shortfall = max([shortfall, *(lead.margin - lead.mean for lead in self._finalists.undecided)])
        return shortfall if shortfall > 2 * tolerances.tie_tolerance(score) else 0.0

    def _with_status(self, result: Result, status: Status) -> Result:
        incumbent, finalists, shortfall = self._search.incumbent, self._finalists, self._shortfall()
        system, least_cost = incumbent.portfolios.system, self._options.goal == "least_cost"
        objective = -result.total_cost if least_cost else result.objective
        warnings, notices = [*result.warnings, *incumbent.warnings], [*incumbent.notices, *self._notices]
        ranked = tuple(
            RankedPlan(system.rules.plan_of(path), incumbent.expected(path), incumbent.scores[path])
            for path in (self._shortlisted if finalists and self._days else incumbent.ranking)
        )
        runners_up, days = ranked[1:], None
        if finalists and (self._days or self._simulated):
            runners_up = finalists.runners_up(result.expected_profit, objective)
            if self._best != incumbent.best:
                notices.append(
                    f"The search's best plan lost to this one on "
                    f"{'every hour' if self._days else 'more draws'}. "
                    "The gap is measured on what was searched."
                )
        if finalists and self._days:
            profits = {plan.plan: plan.expected_profit for plan in (*runners_up, result)}  # type: ignore[attr-defined]
            days = DaysSearched(
                self._days.days, self._days.of_days, ranked, tuple(profits[p.plan] for p in ranked)
            )
        if finalists and not system.units_are_alike and finalists.leads:
            (notices if finalists.is_settled else warnings).append(finalists.verdict())
        elif self._simulated and not finalists and system.rules.placements:
            warnings.append("The run ended before its draws were tested, so they do not settle the plan.")
        runners_up = () if least_cost or not self._options.explain else runners_up[:RUNNERS_UP]
        return replace(
            result,
            status=status,
            method=self._search.method,
            gap=None if shortfall is None else relative_gap(objective + shortfall, objective),
            bound=None if shortfall is None else objective + shortfall,
            objective=objective,
            seconds=self._clock.elapsed,
            warnings=(*warnings, *cautions(system, result)),
            notices=(*notices, *([_UNRANKED] if runners_up and not incumbent.ranking_proven else [])),
            runners_up=runners_up,
            days_searched=days,
        )
