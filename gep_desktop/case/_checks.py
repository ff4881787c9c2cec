"""Lists all of a case's problems at once. A case without errors can be trusted cell by cell."""

from gep_desktop.basics import InputError, Problem
from gep_desktop.case import _checks_cells as cells
from gep_desktop.case import _checks_network as network
from gep_desktop.case import _checks_projects as projects
from gep_desktop.case import _checks_wind as wind
from gep_desktop.case._case import Case
from gep_desktop.case._checks_context import Findings


def _check_lost_load(found: Findings) -> None:
    key = "value_of_lost_load"
    price = found.settings[key]
    if key not in found.case.settings:
        found.add_setting(f"None is given, so load is shed at {price:,.0f} $/MWh.", key, "notice")
    for table in ("units", "candidate_units"):
        for row, cost in found.values(table, "marginal_cost"):
            if price is not None and cost > price:
                message = f"This is above the value of lost load, {price:,g} $/MWh, so load is shed first."
                found.add(message, table, row, "marginal_cost", "warning")


# Totals come last: they are skipped for tables that earlier checks found faulty.
_CHECKS = (
    cells.check_settings,
    cells.check_tables,
    network.check_bus_names,
    network.check_lines,
    network.check_loads,
    wind.check_turbines,
    wind.check_sites,
    wind.check_wind_data,
    wind.check_probabilities,
    wind.check_correlation,
    projects.check_projects,
    projects.check_years,
    projects.check_futures,
    _check_lost_load,
    network.check_supply,
)


def check_case(case: Case) -> list[Problem]:
    """Errors first, then warnings, then notices."""
    found = Findings(case)
    for check in _CHECKS:
        check(found)
    return found.problems()


def require_valid(case: Case) -> list[Problem]:
    """Raises InputError with the errors. Otherwise returns the warnings and notices."""
    problems = check_case(case)
    if errors := [problem for problem in problems if problem.severity == "error"]:
        raise InputError(errors)
    return problems
