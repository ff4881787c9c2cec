"""Lists all of a case's problems at once. A case without errors can be trusted cell by cell."""

from gep_desktop.basics import InputError, Problem
from gep_desktop.case import _checks_cells as cells
from gep_desktop.case import _checks_costs as costs
from gep_desktop.case import _checks_hours as hours
from gep_desktop.case import _checks_network as network
from gep_desktop.case import _checks_projects as projects
from gep_desktop.case import _checks_wind as wind
from gep_desktop.case._case import Case
from gep_desktop.case._checks_context import Findings


def _report_import_notes(found: Findings) -> None:
    for row, note in found.rows["import_notes"]:
        if note["action"] and note["what"]:
            size = f" ({note['mw']:,.{0 if abs(note['mw']) >= 100 else 1}f} MW)" if note["mw"] else ""
            message = f"{note['action'].capitalize()} by the import{size}: {note['what']}"
            found.add(message, "import_notes", row, "what", "warning")


# Totals come last: they are skipped for tables that earlier checks found faulty.
_CHECKS = (
    cells.check_settings,
    cells.check_tables,
    network.check_bus_names,
    network.check_lines,
    network.check_loads,
    network.check_outages,
    hours.check_profile_names,
    hours.check_days,
    hours.check_profile_values,
    hours.check_needs_profiles,
    hours.check_storage,
    wind.check_turbines,
    wind.check_sites,
    wind.check_wind_data,
    wind.check_probabilities,
    wind.check_correlation,
    projects.check_projects,
    projects.check_years,
    projects.check_futures,
    costs.check_offer_steps,
    costs.check_groups,
    costs.check_carbon,
    costs.check_lost_load,
    costs.check_cash_flow,
    network.check_supply,
    _report_import_notes,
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
