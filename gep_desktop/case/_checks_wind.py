"""Checks of wind sites, scenarios, correlations and power curves."""

from collections import defaultdict

import numpy as np

from gep_desktop.case._case import Table, split_list
from gep_desktop.case._checks_context import Findings, suggestion
from gep_desktop.case._curves import built_in_curves, rated_mw

FASTEST_WIND = 75.0
PROBABILITY_ROUNDING = 0.005


def turbine_sizes(found: Findings) -> dict[str, float]:
    """Rated MW of every turbine that a farm may name."""
    own: dict[str, float] = defaultdict(float)
    for _, point in found.rows["power_curves"]:
        own[point["turbine"]] = max(own[point["turbine"]], (point["power_kw"] or 0) / 1000)
    return {**{name: rated_mw(curve) for name, curve in built_in_curves().items()}, **own}


def check_turbines(found: Findings) -> None:
    sizes = turbine_sizes(found)
    points = defaultdict(list)
    for row, turbine in found.values("power_curves", "turbine"):
        points[turbine].append(row)
    if "power_curves" not in found.faulty:
        for turbine, rows in points.items():
            if len(rows) < 2 or sizes[turbine] <= 0:
                message = f'The curve of "{turbine}" needs two points or more, and some power above zero.'
                found.add(message, "power_curves", rows[0], "power_kw")
    for table in ("wind_farms", "candidate_farms"):
        for row, turbine in found.values(table, "turbine"):
            if turbine not in sizes:
                hint = suggestion(turbine, filter(None, sizes))
                remedy = f"Add it to Power curves, or use a built-in one: {', '.join(built_in_curves())}."
                found.add(f'Unknown turbine "{turbine}".{hint} {remedy}', table, row, "turbine")


def check_sites(found: Findings) -> None:
    sites = found.names("wind_sites", "site")
    for key in ("wind_farms", "wind_correlation"):
        for row, site in found.values(key, "site"):
            if site not in sites:
                message = f'Unknown site "{site}".{suggestion(site, sites)} Sites are listed in Wind sites.'
                found.add(message, key, row, "site")
    for key in ("wind_speeds", "wind_correlation"):
        table = found.case.table(key)
        for offset, site in enumerate(table.sites):
            position = len(table.spec.columns) + offset
            if site in table.sites[:offset]:
                found.add(f'Site "{site}" has two columns. Remove one.', key, None, position)
            elif site not in sites:
                message = f'"{site}" is not in Wind sites, so this column is not used.'
                found.add(message + suggestion(str(site), sites), key, None, position, "warning")


def check_wind_data(found: Findings) -> None:
    speeds = found.case.table("profiles" if found.hourly else "wind_speeds")
    given = bool(speeds.numbered())
    used = set(found.names("wind_farms", "site"))
    for _, text in found.values("candidate_farms", "sites"):
        used.update(split_list(text, found.names("wind_sites", "site")))
    for row, site in found.rows["wind_sites"]:
        name = site["site"]
        if given:
            if name in speeds.sites:
                _check_site_values(found, speeds, name, site["measure"])
            elif name in used:
                message = f'Site "{name}" has no column in {speeds.spec.title}. Add one headed "{name}".'
                found.add(message, "wind_sites", row, "site")
        elif name in used and site["measure"] == "output":
            message = f'Site "{name}" has no wind data. Give its output, from 0 to 1, in Wind speeds.'
            found.add(message, "wind_sites", row, "measure")
        elif name in used and None in (site["weibull_scale"], site["weibull_shape"]):
            message = f'Site "{name}" has no wind data. Fill Wind speeds, or give Weibull scale and shape.'
            missing = "weibull_scale" if site["weibull_scale"] is None else "weibull_shape"
            found.add(message, "wind_sites", row, missing)


def _check_site_values(found: Findings, table: Table, site: str, measure: str | None) -> None:
    if table.key in found.faulty:
        return
    position = len(table.spec.columns) + table.sites.index(site)
    highest, row = max((float(table.rows[row][position] or 0), row) for row, _ in found.rows[table.key])
    if measure == "output" and highest > 1 + 1e-9:
        message = f"Output {highest:g} is above 1. Give a share of rated power, or set Measure to speed."
        found.add(message, table.key, row, position)
    elif measure == "speed" and highest > FASTEST_WIND:
        found.add(f"{highest:g} m/s is past belief. Check the unit.", table.key, row, position, "warning")
    elif measure == "speed" and 0 < highest <= 1:
        message = "No speed is above 1 m/s. If these are shares of rated power, set Measure to output."
        found.add(message, table.key, None, position, "warning")


def check_probabilities(found: Findings) -> None:
    given = [value for _, value in found.values("wind_speeds", "probability")]
    if not given:
        return
    cells = found.case.table("wind_speeds").rows
    for row, _ in found.rows["wind_speeds"]:
        if cells[row][1] is None:
            message = "This probability is blank. Give one for every scenario, or for none."
            found.add(message, "wind_speeds", row, "probability")
    miss = abs(sum(given) - 1)
    if len(given) == len(found.rows["wind_speeds"]) and miss > 1e-6:
        message = f"The probabilities add up to {sum(given):.8g}, not 1."
        if miss > PROBABILITY_ROUNDING:
            found.add(f"{message} Correct them, or clear them all.", "wind_speeds", None, "probability")
        else:
            found.add(f"{message} They are scaled to 1.", "wind_speeds", None, "probability", "warning")


def check_correlation(found: Findings) -> None:
    key = "wind_correlation"
    table = found.case.table(key)
    row_of = {site: row for row, site in found.values(key, "site")}
    drawn = [r["site"] for _, r in found.rows["wind_sites"] if r["weibull_scale"] is not None]
    if len(drawn) > 1 and not found.hourly and not found.case.table("wind_speeds").numbered():
        for site in drawn:
            if site is not None and site not in row_of:
                message = f'Site "{site}" has no row here, so its wind is independent of the others.'
                found.add(message, key, severity="warning" if row_of else "notice")
    if not row_of or key in found.faulty:
        return
    for site in sorted(row_of.keys() ^ set(table.sites), key=str):
        found.add(f'Site "{site}" needs both a row and a column.', key, row_of.get(site))
    if key in found.faulty:
        return
    matrix = np.array([table.rows[row_of[site]][1:] for site in table.sites], dtype=float)
    for i, site in enumerate(table.sites):
        if abs(matrix[i, i] - 1) > 1e-6:
            found.add("A site's correlation with itself must be 1.", key, row_of[site], 1 + i)
        for j in np.flatnonzero(np.abs(matrix[i, :i] - matrix[:i, i]) > 1e-6).tolist():
            message = f"This is {matrix[i, j]:g}, but its mirror image is {matrix[j, i]:g}. Make them equal."
            found.add(message, key, row_of[site], 1 + j)
    if key not in found.faulty and np.linalg.eigvalsh(matrix)[0] < -1e-8:
        message = (
            "These correlations contradict each other: this is not a valid correlation matrix. "
            "Correct it, or take the nearest valid one, which the wind scenario tool offers."
        )
        found.add(message, key)
