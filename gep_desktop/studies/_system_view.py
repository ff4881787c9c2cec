"""The company's best plan beside the plan that costs the whole system least."""

from dataclasses import replace

from gep_desktop.case import Case
from gep_desktop.planning import solve
from gep_desktop.results import Cancelled, Monitor, Options, Progress, SystemView


def system_view(
    case: Case,
    options: Options = Options(),  # noqa: B008
    monitor: Monitor = Monitor(),  # noqa: B008
) -> SystemView:
    """Raises Cancelled if stopped before it has both plans. A time limit holds for each solve."""
    company = solve(case, replace(options, goal="profit"), _Half(monitor, "Company's plan", 0))
    if monitor.cancelled():
        raise Cancelled
    least_cost = solve(case, replace(options, goal="least_cost"), _Half(monitor, "Least-cost plan", 1))
    return SystemView(company, least_cost)


class _Half(Monitor):
    """Reports one solve as half of the work. Its incumbents are dropped: one plan is not a view."""

    def __init__(self, outer: Monitor, name: str, index: int) -> None:
        self._outer, self._name, self._index = outer, name, index
        outer.log(name)

    def log(self, line: str) -> None:
        self._outer.log(line)

    def progress(self, progress: Progress) -> None:
        fraction = (self._index + (progress.fraction or 0)) / 2
        self._outer.progress(replace(progress, stage=f"{self._name}: {progress.stage}", fraction=fraction))

    def cancelled(self) -> bool:
        return self._outer.cancelled()
