"""What may happen in a year: outage states, wind scenarios, load blocks and days."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.scenarios._as_blocks import as_blocks
    from gep_desktop.scenarios._blocks import blocks_from_series, load_blocks
    from gep_desktop.scenarios._conditions import Conditions, block_conditions, day_conditions
    from gep_desktop.scenarios._day_selection import choose_days
    from gep_desktop.scenarios._days import Days, days_of
    from gep_desktop.scenarios._outages import (
        Element,
        State,
        drawn_states,
        listed_states,
        probability_covered,
        share_out,
        state_count,
    )
    from gep_desktop.scenarios._simulation import Draws, Importance, Simulation
    from gep_desktop.scenarios._wind import OPEN_LAND_SHEAR, WindScenarios, hub_height_factor, wind_scenarios
    from gep_desktop.scenarios._wind_correlation import (
        correlation,
        correlation_fault,
        largest_correlation,
        nearest_correlation,
        stated_cells,
        stated_correlation,
    )
    from gep_desktop.scenarios._wind_edits import WeibullSite, left_without_wind, with_scenarios, with_weibull
    from gep_desktop.scenarios._wind_independent import NEGLIGIBLE, uncorrelated
    from gep_desktop.scenarios._wind_reduction import DEFAULT_TURBINE, Reduction, reduce_series
else:
    __getattr__ = lazy_face(globals())
