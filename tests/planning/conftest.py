from contextlib import ExitStack

import pytest

from gep_desktop.planning._clock import Clock
from gep_desktop.planning._control import Monitor, Options
from gep_desktop.planning._evaluate import prepare
from gep_desktop.planning._ledger import Ledger
from gep_desktop.planning._objective import Objective
from gep_desktop.planning._parallel import open_executor
from gep_desktop.planning._standings import Standings


@pytest.fixture
def standings_of():
    with ExitStack() as stack:

        def make(case):
            clock = Clock(Monitor(), None)
            markets = prepare(case, clock)
            executor = stack.enter_context(open_executor(Options(workers=1), clock))
            return Standings(Ledger(markets, Objective.of(markets.system), executor), clock, 0.0, keep=1)

        yield make
