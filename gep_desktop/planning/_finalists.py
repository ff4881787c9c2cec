"""The best plans of a search, compared again on more hours or more draws."""

from dataclasses import dataclass, replace

import numpy as np

from gep_desktop.basics import Floats, dollars, tolerances
from gep_desktop.planning.search import begin, neighbours
from gep_desktop.planning.state import Incumbent, PricedPortfolios
from gep_desktop.results import Progress, RankedPlan
from gep_desktop.system import Path, tie_order
from gep_desktop.valuation import Markets, Sample, sample_paths

NEGLIGIBLE_SHARE = 0.01
"""Of the best plan's gain: a rival that is confidently no further ahead than this is as good."""
_MORE_DRAWS = 4
_MOST_DRAWS = 2_000_000
_LONGEST_ROUND_S = 300.0
"""As estimated from the case, so that it is the same on every machine."""
_NEIGHBOURS_S = 1.0
"""Of one core, as estimated, for each step of local search."""
_FEWEST_SAMPLES = 100
"""Under `sampled`. Fewer draws can miss scarcity altogether, and then look certain."""


@dataclass(frozen=True)
class Lead:
    """The best plan's over a rival, in the objective's dollars."""

    rival: Path
    mean: float
    margin: float
    """Half the width of its 95 % interval."""
    in_profit: float

    @property
    def is_significant(self) -> bool:
        return self.mean > self.margin

    @property
    def is_far(self) -> bool:
        """So far that the rival gets no more draws."""
        return self.mean > 1.5 * self.margin


@dataclass(frozen=True)
class Finalists:
    markets: Markets
    """Those on which the best was last compared."""
    best: Path
    gain: float
    leads: tuple[Lead, ...]
    """Smallest first."""

    @property
    def undecided(self) -> list[Lead]:
        negligible = max(NEGLIGIBLE_SHARE * self.gain, tolerances.tie_tolerance(self.gain))
        return [
            lead for lead in self.leads if not lead.is_significant and lead.mean + lead.margin > negligible
        ]

    @property
    def draws(self) -> int:
        system = self.markets.system
        return (
            system.case.setting("samples") if system.outages == "sampled" else self.markets.scenarios(0).count
        )

    @property
    def is_settled(self) -> bool:
        return not self.undecided and (
            self.markets.system.outages != "sampled" or self.draws >= _FEWEST_SAMPLES
        )

    def runners_up(self, expected_profit: float, objective: float) -> tuple[RankedPlan, ...]:
        """Set below the best plan's own figures by its lead, which common draws measure far better than
        either."""
        plan_of = self.markets.system.rules.plan_of
        return tuple(
            RankedPlan(plan_of(lead.rival), expected_profit - lead.in_profit, objective - lead.mean)
            for lead in self.leads
        )

    def verdict(self) -> str:
        draws = f"{self.draws:,} draws"
        if self.is_settled:
            close = sum(not lead.is_significant for lead in self.leads)
            if not close:
                return f"The {draws} settle the plan: its lead over each runner-up is significant at 95 %."
            others = ", and its lead over the others is significant" if close < len(self.leads) else ""
            return (
                f"The {draws} settle the plan: at 95 %, {close} of the runners-up differ from it by under "
                f"1 % of its gain{others}."
            )
        remedy = "Set Outages to simulated." if self.markets.system.outages == "sampled" else ""
        if not self.undecided:
            return f"The {draws} do not settle the plan: so few can miss the outages that matter. {remedy}"
        lead = self.undecided[0]
        return (
            f"The {draws} do not settle the plan: its lead over a runner-up is {dollars(lead.mean)}, give "
            f"or take "
            f"{dollars(lead.margin)}. {remedy}"
        ).strip()


def compare(incumbent: Incumbent, markets: Markets, paths: list[Path]) -> Finalists:
    """Building nothing is always among them, as the measure of the gain."""
    portfolios, objective, clock = incumbent.portfolios, incumbent.portfolios.objective, incumbent.clock
    nothing = portfolios.rules.path_of([])
    every = list(dict.fromkeys([*paths, nothing]))
    stage = f"Comparing the {len(paths)} best plans"
    portfolios.executor.on_task = lambda done: clock.report(Progress(stage, done))
    weights = objective.weights(portfolios.path_values(incumbent.best))
    sample = sample_paths(
        markets, every, portfolios.accounts, weights, portfolios.executor, objective.least_cost
    )
    scores, profits = objective(sample.values), sample.values @ objective.probabilities
    least = scores.max() - tolerances.tie_tolerance(scores.max())
    best = min(np.flatnonzero(scores >= least).tolist(), key=lambda index: tie_order(every[index]))
    leads = [
        Lead(
            path,
            max(0.0, float(scores[best] - scores[i])),
            _margin(markets, sample, sample.noise[best] - sample.noise[i]),
            float(profits[best] - profits[i]),
        )
        for i, path in enumerate(every)
        if i != best and (path in paths or every[best] not in paths)
    ]
    gain = float(scores[best] - scores[every.index(nothing)])
    return Finalists(markets, every[best], gain, tuple(sorted(leads, key=lambda lead: lead.mean)))


def _margin(markets: Markets, sample: Sample, noise: Floats) -> float:
    return 0.0 if markets.system.units_are_alike else sample.margin(noise)


def _with_more_draws(markets: Markets, plans: int) -> Markets | None:
    """None if that would be past the limits."""
    sampling, count = markets.sampling, _MORE_DRAWS * markets.scenarios(0).count
    periods = len({period for years in markets.periods for period in years})
    if count > _MOST_DRAWS or count * periods * (plans + 6) * markets.seconds_a_market > _LONGEST_ROUND_S:
        return None
    return markets.redrawn(replace(sampling, pairs=_MORE_DRAWS * sampling.pairs))


def with_neighbours(incumbent: Incumbent, finalists: Finalists, markets: Markets) -> Finalists:
    """A search on few draws can miss the best plan by a move or two, so local search goes on with more."""
    searched = incumbent.portfolios
    portfolios = PricedPortfolios(markets, searched.objective, searched.executor)
    closer = Incumbent(
        portfolios, incumbent.clock, 0.0, incumbent.keep, aside="Trying neighbours on more draws"
    )
    begin(closer)
    closer.offer([finalists.best, *(lead.rival for lead in finalists.leads if not lead.is_far)])
    count, tried = (
        int(_NEIGHBOURS_S / (len(portfolios.bounds) * markets.scenarios(0).count * markets.seconds_a_market)),
        None,
    )
    while closer.best != tried:
        closer.offer(neighbours(portfolios, tried := closer.best)[:count])
    return _joined(compare(closer, markets, closer.ranking), finalists)


def race(incumbent: Incumbent, finalists: Finalists) -> Finalists | None:
    """One more round, without the rivals that are clearly behind. None if there can be none."""
    paths = [finalists.best, *(lead.rival for lead in finalists.leads if not lead.is_far)]
    if (markets := _with_more_draws(finalists.markets, len(paths))) is None:
        return None
    return _joined(compare(incumbent, markets, paths), finalists)


def _joined(closer: Finalists, earlier: Finalists) -> Finalists:
    """Whatever beats the earlier leader beats those that it left far behind."""
    compared = {closer.best, *(lead.rival for lead in closer.leads)}
    leads = [*closer.leads, *(lead for lead in earlier.leads if lead.is_far and lead.rival not in compared)]
    return replace(closer, leads=tuple(sorted(leads, key=lambda lead: lead.mean)))
