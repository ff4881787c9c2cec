import pytest

from gep_desktop.results._control import Cancelled, Monitor
from gep_desktop.studies._system_view import system_view
from tests.solved import ONE_WORKER, system_run, town


def test_the_company_builds_less_than_the_system_would():
    view = system_run().outcome
    assert view.company.plan == ()
    assert view.company.total_cost == pytest.approx((40 * 10 + 20 * 30 + 40 * 50) * 8760)
    # The second unit displaces 15 MW at 30 $/MWh, saving 1.314 M$ for its 0.9 M$.
    assert len(view.least_cost.plan) == 2
    assert view.least_cost.total_cost == pytest.approx((40 * 10 + 60 * 20) * 8760 + 1.8e6)
    assert view.least_cost.expected_profit == pytest.approx(1.704e6)


class Stopper(Monitor):
    def __init__(self, at):
        self.at, self.lines, self.incumbents = at, [], []

    def log(self, line):
        self.lines.append(line)

    def incumbent(self, result):
        self.incumbents.append(result)

    def cancelled(self):
        return self.at in self.lines


def test_stopped_during_the_first_plan_it_keeps_nothing():
    monitor = Stopper("Company's plan")
    with pytest.raises(Cancelled):
        system_view(town(), ONE_WORKER, monitor)
    assert "Least-cost plan" not in monitor.lines


def test_one_plan_alone_is_never_offered_as_the_answer():
    monitor = Stopper("never")
    system_view(town(), ONE_WORKER, monitor)
    assert "Least-cost plan" in monitor.lines
    assert monitor.incumbents == []
