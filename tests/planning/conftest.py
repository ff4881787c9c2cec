from contextlib import ExitStack

import pytest

from gep_desktop.planning.state._incumbent import Incumbent
from gep_desktop.planning.state._portfolios import PricedPortfolios
from gep_desktop.results._control import Monitor, Options
from gep_desktop.system._objective import Objective
from gep_desktop.valuation._evaluate import prepare
from gep_desktop.valuation.workers._clock import Clock
from gep_desktop.valuation.workers._executor import open_executor


@pytest.fixture
def incumbent_of():
    with ExitStack() as stack:

        def make(case):
            clock = Clock(Monitor(), None)
            markets = prepare(case, clock)
            executor = stack.enter_context(open_executor(Options(workers=1), clock))
            return Incumbent(
                PricedPortfolios(markets, Objective.of(markets.system), executor), clock, 0.0, keep=1
            )

        yield make
