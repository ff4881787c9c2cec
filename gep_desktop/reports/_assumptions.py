"""The inputs that a reader of a result needs to know."""

from collections import Counter

import numpy as np

from gep_desktop.case import CANDIDATE_TABLES, SETTINGS, STORAGE_TABLES, TABLES, UNIT_TABLES, Case, Column
from gep_desktop.results import MONEY, NUMBER, TEXT, YEAR, Figures, Unit, Value

_SHARE_OF_ONE = Unit(spec=",.3f", sheet_format="0.000")
_LISTED = (
    "import_notes",
    *CANDIDATE_TABLES,
    "commitments",
    "budgets",
    "futures",
    "fuel_factors",
    "cost_paths",
    "carbon_prices",
    "investment_costs",
    "storage",
    "dc_links",
)


def assumption_tables(case: Case) -> list[Figures]:
    tables = [_settings(case), _system(case), *(_input_table(case, key) for key in _LISTED)]
    tables += [
        _filtered(case, "units", "Owned units", "owned"),
        _filtered(case, "wind_farms", "Owned wind farms", "owned"),
        _filtered(case, "buses", "Limits on new capacity", "limit_mw"),
        _service_dates(case),
        _profiles(case),
        _offer_steps(case),
    ]
    return [table for table in tables if table.rows]


def _settings(case: Case) -> Figures:
    drawn_wind = bool(case.sites) and not (case.table("wind_speeds").rows or case.table("profiles").rows)
    sampled, futures = case.setting("outages") == "sampled", bool(case.records("futures"))
    matters = {
        "name": False,
        "samples": sampled,
        "wind_scenarios": drawn_wind,
        "seed": sampled or drawn_wind or case.setting("outages") == "simulated",
        "representative_days": case.setting("representative_days") is not None,
        "risk_weight": futures,
        "cvar_level": futures,
        "base_mva": any(line["phase_shift"] for line in case.records("lines")),
    }
    keys = [key for key in SETTINGS if matters.get(key, True)]
    rows = [[SETTINGS[k].header, case.setting(k), None if k in case.settings else "default"] for k in keys]
    units = [YEAR if key in ("first_year", "seed") else NUMBER for key in keys]
    return Figures(
        "Settings", [("Setting", TEXT), ("Value", NUMBER), ("Source", TEXT)], rows, row_units=units
    )


def _system(case: Case) -> Figures:
    units, loads = case.records("units"), case.records("loads")
    # A row for the first year takes the place of that bus's row without a year.
    peaks = {r["bus"]: r["peak_mw"] * case.setting("load_factor") for r in loads if r["year"] is None}
    peaks |= {r["bus"]: r["peak_mw"] for r in loads if r["year"] == case.years.start}
    rows: list[list[Value]] = [
        ["Buses", len(case.buses)],
        ["Lines", len(case.table("lines").numbered())],
        ["Existing units", sum(unit["count"] for unit in units)],
        ["Their capacity (MW)", round(sum(unit["count"] * unit["capacity_mw"] for unit in units), 1)],
        ["Peak load in the first year (MW)", round(sum(peaks.values()), 1)],
        [
            "Existing storage (MW)",
            round(sum(r["count"] * r["capacity_mw"] for r in case.records("storage")), 1),
        ],
        ["DC links", len(case.table("dc_links").numbered())],
        ["Hours in Profiles", hours := len(case.table("profiles").rows)],
        ["Load blocks", 0 if hours else len(case.table("blocks").numbered()) or 1],
        ["Wind sites", len(case.sites)],
        ["Existing wind farms", len(case.table("wind_farms").numbered())],
        ["Wind scenarios given", len(case.table("wind_speeds").numbered())],
    ]
    return Figures("The system", [("Item", TEXT), ("Value", NUMBER)], [row for row in rows if row[1]])


def _input_table(case: Case, key: str) -> Figures:
    return _table(TABLES[key].title, key, case.records(key))


def _filtered(case: Case, key: str, title: str, column: str) -> Figures:
    records = [r for r in case.records(key) if r[column] is not None and r[column] is not False]
    return _table(title, key, records, hidden=("owned", "x", "y"))


def _table(title: str, key: str, records: list[dict], hidden: tuple[str, ...] = ()) -> Figures:
    """Optional columns that nobody filled in are left out."""
    columns = [
        column
        for column in TABLES[key].columns
        if column.key not in hidden
        and (column.required or any(r[column.key] != column.default for r in records))
    ]
    rows = [[_shown(record[column.key]) for column in columns] for record in records]
    return Figures(title, [_heading(column) for column in columns], rows)


def _shown(cell: Value) -> Value:
    return ("yes" if cell else "no") if isinstance(cell, bool) else cell


def _heading(column: Column) -> tuple[str, Unit]:
    if column.unit == "$":
        return column.label, MONEY
    if column.key.endswith("year"):
        return column.header, YEAR
    return column.header, NUMBER if column.kind in ("number", "integer") else TEXT


def _service_dates(case: Case) -> Figures:
    rows = [
        [TABLES[key].title, r["name"] or f"{r['from_bus']}–{r['to_bus']}", *dates]
        for key in ("units", "storage", "lines", "dc_links", "wind_farms")
        for r in case.records(key)
        if (dates := (r["commissioning_year"], r["retirement_year"])) != (None, None)
    ]
    columns = [("Table", TEXT), ("Name", TEXT), ("Commissioning year", YEAR), ("Retirement year", YEAR)]
    return Figures("Commissioning and retirement", columns, rows)


def _company_plant(case: Case) -> list[dict]:
    """Owned units and candidates, which come first in a table that the report cuts short."""
    return [r for key in UNIT_TABLES for r in case.records(key) if r.get("owned", True)]


def _profiles(case: Case) -> Figures:
    table = case.table("profiles")
    rows: list[list[Value]] = []
    if table.sites and (hours := [row for row in table.rows if row[0] is not None]):
        weight_of = {day: weight for day, weight, *_ in hours if weight is not None}
        weights = np.array([weight_of.get(row[0], 1.0) for row in hours], dtype=float)
        values = np.nan_to_num(np.array([row[2:] for row in hours], dtype=float), nan=1.0)
        means = weights @ values / (weights.sum() or 1.0)
        users: Counter[str | None] = Counter(case.sites)
        for key in ("loads", *UNIT_TABLES, *STORAGE_TABLES):
            users.update(r.get(column) for r in case.records(key) for column in ("profile", "energy_profile"))
        columns = zip(
            table.sites, means.tolist(), values.min(axis=0).tolist(), values.max(axis=0).tolist(), strict=True
        )
        rows = [[name, users[name], mean, low, high] for name, mean, low, high in columns]
        wanted = {r.get("profile") for r in (*_company_plant(case), *case.records("loads"))}
        rows.sort(key=lambda row: row[0] not in wanted)
    headings = [
        ("Profile", TEXT),
        ("Used by", NUMBER),
        *((name, _SHARE_OF_ONE) for name in ("Mean", "Lowest", "Highest")),
    ]
    return Figures("Profiles", headings, rows, note="The mean counts each day as often as it occurs.")


def _offer_steps(case: Case) -> Figures:
    steps: dict[str, list[dict]] = {}
    for step in case.records("offer_steps"):
        steps.setdefault(step["unit"], []).append(step)
    ours = {r["name"] for r in _company_plant(case)}
    rows: list[list[Value]] = [
        [unit, "; ".join(f"{100 * s['share']:.3g} % at {s['marginal_cost']:,.2f}" for s in its)]
        for unit, its in sorted(steps.items(), key=lambda item: item[0] not in ours)
    ]
    return Figures(
        "Offer steps", [("Unit", TEXT), ("Shares of capacity, and their prices in $/MWh", TEXT)], rows
    )
