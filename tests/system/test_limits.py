"""Cases too large to run are refused before anything large is built."""

import pytest

from gep_desktop.basics import InputError
from gep_desktop.case import Table
from gep_desktop.planning import solve
from gep_desktop.results import Options
from gep_desktop.system import case_size
from gep_desktop.valuation.workers import _clock
from tests.builders import all_buses, line, one_bus, reference


def long_chain():
    lines = [line("A" if n == 0 else f"B{n}", f"B{n + 1}", outage_rate=1.0) for n in range(3000)]
    return one_bus({"outages": "double"}, lines=lines)


@pytest.mark.parametrize("run", [solve, case_size])
def test_double_outages_on_3000_buses(run):
    with pytest.raises(
        InputError, match=r"4,501,501 outage states a year, and the limit is 1,000,000.*simulated"
    ):
        run(long_chain())


def test_too_many_markets():
    blocks = Table.of("blocks", [{"level": n / 2000, "hours": 4.38} for n in range(2000)])
    with pytest.raises(InputError, match="markets for each plan, and the limit is 1,000,000,000"):
        solve(one_bus({"outages": "sampled", "samples": 1_000_000}).with_tables(blocks))


def test_a_milp_too_large_to_build():
    with pytest.raises(InputError, match="Use the decomposition"):
        solve(all_buses().with_settings(outages="double", years=3), Options(method="milp", time_limit=5))


def test_the_first_pricing_does_not_run_far_past_the_time_limit(monkeypatch):
    monkeypatch.setattr(_clock, "GRACE_S", 0.0)
    with pytest.raises(InputError, match="time limit ran out before any plan was priced"):
        solve(reference("rts24-failures").with_settings(value_of_lost_load=501.0), Options(time_limit=0))
