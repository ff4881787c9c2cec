"""The inputs that a reader of a result needs to know."""

from gep_desktop.case import SETTINGS, TABLES, Case, Column
from gep_desktop.results import MONEY, NUMBER, TEXT, YEAR, Figures, Unit, Value

_LISTED = (
    "candidate_units",
    "candidate_farms",
    "commitments",
    "budgets",
    "futures",
    "fuel_factors",
    "investment_costs",
)


def assumption_tables(case: Case) -> list[Figures]:
    tables = [_settings(case), _system(case), *(_input_table(case, key) for key in _LISTED)]
    tables += [
        _filtered(case, "units", "Owned units", "owned"),
        _filtered(case, "wind_farms", "Owned wind farms", "owned"),
        _filtered(case, "buses", "Limits on new capacity", "limit_mw"),
        _service_dates(case),
    ]
    return [table for table in tables if table.rows]


def _settings(case: Case) -> Figures:
    drawn_wind = bool(case.sites) and not case.table("wind_speeds").rows
    sampled, futures = case.setting("outages") == "sampled", bool(case.records("futures"))
    matters = {
        "name": False,
        "samples": sampled,
        "wind_scenarios": drawn_wind,
        "seed": sampled or drawn_wind,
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
        ["Load blocks", len(case.table("blocks").numbered()) or 1],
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
    rows = [[record[column.key] for column in columns] for record in records]
    return Figures(title, [_heading(column) for column in columns], rows)


def _heading(column: Column) -> tuple[str, Unit]:
    if column.unit == "$":
        return column.label, MONEY
    if column.key.endswith("year"):
        return column.header, YEAR
    return column.header, NUMBER if column.kind in ("number", "integer") else TEXT


def _service_dates(case: Case) -> Figures:
    rows = [
        [TABLES[key].title, r["name"] or f"{r['from_bus']}–{r['to_bus']}", *dates]
        for key in ("units", "lines", "wind_farms")
        for r in case.records(key)
        if (dates := (r["commissioning_year"], r["retirement_year"])) != (None, None)
    ]
    columns = [("Table", TEXT), ("Name", TEXT), ("Commissioning year", YEAR), ("Retirement year", YEAR)]
    return Figures("Commissioning and retirement", columns, rows)
