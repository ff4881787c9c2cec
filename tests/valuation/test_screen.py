import numpy as np
import pytest

from gep_desktop.results import Options
from gep_desktop.system import System
from gep_desktop.valuation import Markets, Period, Pricer, Screen
from gep_desktop.valuation._screen import chances_of
from gep_desktop.valuation.workers import Clock, open_executor
from tests.builders import Recorder, reference


def test_a_screen_is_unbiased_for_a_portfolio_that_it_was_not_made_with():
    markets, period = Markets(System(reference("rts24-failures"))), Period(0, 0)
    request = (period, markets.plant(0, (1, 2)))
    with open_executor(Options(workers=2), Clock(Recorder(), None)) as executor:
        pricer = Pricer(markets, executor)
        pricer.price([request])
        screen, chance = Screen(markets, executor, {period: markets.plant(0, ())}), np.random.default_rng(1)
        before = executor.markets_cleared
        profits = np.array([screen.profits([request], chance)[request] for _ in range(200)])
    assert (executor.markets_cleared - before) / 200 < markets.scenarios(0).count / 5
    assert profits.std() > 0
    assert profits.mean() == pytest.approx(pricer[request].profit, abs=4 * profits.std() / 200**0.5)


def test_every_market_has_a_chance_and_scarce_ones_are_certain():
    rents = np.zeros(1000)
    rents[7] = 1e6
    chances = chances_of(np.ones(1000), rents, 50)
    assert chances[7] == 1 and chances.min() > 0
    assert chances.sum() == pytest.approx(50)
    assert chances_of(np.ones(1000), np.zeros(1000), 50) == pytest.approx(0.05)
