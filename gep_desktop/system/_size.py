"""How large a run will be, worked out without clearing a market."""

from gep_desktop.case import Case
from gep_desktop.results import CaseSize
from gep_desktop.scenarios import state_count
from gep_desktop.system._system import System


def case_size(case: Case) -> CaseSize:
    """Needs a checked case."""
    return system_size(System(case))


def system_size(system: System) -> CaseSize:
    states = [
        state_count(
            [part.element for part in system.parts(year)], system.outages, system.case.setting("samples")
        )
        for year in range(len(system.rules.years))
    ]
    winds = len(system.fleet.wind_names)
    markets = sum(states) * winds * len(system.levels) * len(system.fleet.futures)
    return CaseSize(max(states), winds, markets, system.rules.portfolio_count(), system.probability_covered())
