"""The best plans so far and the best bound, which every method reports through."""

import math
from collections.abc import Callable, Iterable

from gep_desktop.basics import gap_text, millions, tolerances
from gep_desktop.planning.state._bounds import NO_BOUND
from gep_desktop.planning.state._portfolios import PricedPortfolios
from gep_desktop.planning.state._solved import Solved
from gep_desktop.results import Progress
from gep_desktop.system import Path, relative_gap, tie_order
from gep_desktop.valuation.workers import Clock, Stop


class Incumbent:
    def __init__(
        self, portfolios: PricedPortfolios, clock: Clock, wanted_gap: float, keep: int, aside: str = ""
    ) -> None:
        """`aside` names a search whose plans are not the run's answer, and so are not shown as progress."""
        self._aside = aside
        self.portfolios, self.clock, self.wanted_gap, self.keep = portfolios, clock, wanted_gap, keep
        self.scores: dict[Path, float] = {}
        self.ranking: list[Path] = []
        self.ranking_proven = False
        """Whether no other plan can lie between those ranked."""
        self.bound = math.inf
        self.stage = "Pricing the markets as they are"
        self.fraction: float | None = None
        self.seconds_left: float | None = None
        self.notices: list[str] = []
        self.warnings: list[str] = []
        self.on_leader: Callable[[], None] = lambda: None
        self._logged = -math.inf
        portfolios.executor.on_task = lambda _: self.report()

    @property
    def best(self) -> Path:
        return self.ranking[0]

    @property
    def score(self) -> float:
        return self.scores[self.best]

    @property
    def threshold(self) -> float:
        """A plan bounded below this is not among those to keep."""
        last = self.scores[self.ranking[-1]] if len(self.ranking) == self.keep else -math.inf
        return last - tolerances.tie_tolerance(self.score)

    @property
    def proven(self) -> bool:
        return self.bound <= self.score + 2 * tolerances.tie_tolerance(self.score)

    @property
    def gap(self) -> float | None:
        if not self.ranking or self.bound > NO_BOUND / 1e3:
            return None
        return 0.0 if self.proven else relative_gap(self.bound, self.score)

    def offer(self, paths: Iterable[Path]) -> None:
        """Paths that keep the rules. They are priced if they are not yet."""
        paths = list(paths)
        self.portfolios.price(node for path in paths for node in enumerate(path))
        leader = self.ranking[:1]
        self.scores.update(
            (path, float(self.portfolios.objective(self.portfolios.path_values(path)))) for path in paths
        )
        left = sorted({*self.ranking, *paths}, key=lambda path: -self.scores[path])
        self.ranking = []
        while left and len(self.ranking) < self.keep:
            least = self.scores[left[0]] - tolerances.tie_tolerance(self.scores[left[0]])
            self.ranking.append(min((path for path in left if self.scores[path] >= least), key=tie_order))
            left.remove(self.ranking[-1])
        if self.ranking[:1] != leader:
            self.log_state()
            self.on_leader()

    def note(self, path: Path) -> None:
        """Prices a path that another sample chose, and leaves the ranking as it is."""
        self.portfolios.price(enumerate(path))
        self.scores[path] = float(self.portfolios.objective(self.portfolios.path_values(path)))

    def conclude(self, path: Path | None, solved: Solved, trust_bound: bool = True) -> None:
        """Takes a MILP's answer, trusting it only as far as clearing the plan's markets bears it out."""
        if path is not None and solved.objective is not None and self.portfolios.rules.allows(path):
            with self.clock.overtime():
                self.offer([path])
            cleared = self.scores[path]
            if abs(cleared - solved.objective) > tolerances.solver_tolerance(cleared):
                self.warnings.append(
                    f"The solver valued its plan at {solved.objective:,.0f} $, but clearing the plan's "
                    f"markets gives {cleared:,.0f} $. The figures shown come from clearing."
                )
        closed = solved.ending == "finished" and solved.bound <= self.score + tolerances.solver_tolerance(
            self.score
        )
        if self.take_bound(solved, trust_bound) and closed:
            self.tighten(self.score)

    def take_bound(self, solved: Solved, trusted: bool = True) -> bool:
        """False if the solver's bound is not taken.

        Raises Stop if the solver was stopped short of a proof.
        """
        if solved.ending == "failed":
            self.warnings.append("HiGHS ended without an answer, so the best plan found is not proven.")
            trusted = False
        elif solved.bound < self.score - tolerances.solver_tolerance(self.score):
            self.warnings.append(
                f"The solver's bound of {solved.bound:,.0f} $ is below the {self.score:,.0f} $ of a known "
                "plan, so it was set aside."
            )
            trusted = False
        if trusted:
            self.tighten(solved.bound)
        if solved.stop and not self.proven:
            raise solved.stop
        return trusted

    def tighten(self, bound: float) -> None:
        self.bound = min(self.bound, bound)
        if self.clock.elapsed - self._logged > 2:
            self.log_state()
        self.report()

    def watch(self, bound: float) -> None:
        """Shows a running solver's bound, which counts only once `conclude` has checked it."""
        own, self.bound = self.bound, min(self.bound, bound)
        try:
            self.report()
            self.stop_if_close_enough()
        finally:
            self.bound = own

    def stop_if_close_enough(self) -> None:
        if self.wanted_gap and self.gap and self.gap <= self.wanted_gap:
            raise Stop("gap_limit")

    def log_state(self) -> None:
        self._logged = self.clock.elapsed
        if self._aside:
            return
        gap = (
            "unknown" if self.gap is None else gap_text(self.score if self.proven else self.bound, self.score)
        )
        self.clock.monitor.log(
            f"{self._logged:7.2f} s  best {millions(self.score)}  gap {gap}  "
            f"{len(self.portfolios.values):,} portfolios priced, "
            f"{self.portfolios.executor.markets_cleared:,} markets cleared"
        )

    def report(self) -> None:
        if not self.clock.may_report:
            return None
        if self._aside:
            return self.clock.report(Progress(self._aside, self.fraction))
        plan = self.portfolios.rules.plan_of(self.best) if self.ranking else None
        profit = (
            self.expected(self.best) if self.ranking and not self.portfolios.objective.least_cost else None
        )
        used = self.clock.elapsed / (self.clock.elapsed + max(self.clock.remaining, 1e-9))
        fraction = max(self.fraction or 0.0, used) or None
        best, bound = (
            self.score if self.ranking else None,
            None if self.gap is None else max(self.bound, self.score),
        )
        return self.clock.report(
            Progress(self.stage, fraction, plan, profit, self.gap, best, bound, self.seconds_left)
        )

    def expected(self, path: Path) -> float:
        return float(self.portfolios.objective.probabilities @ self.portfolios.path_values(path))
