"""The kinds of table that can be imported, and the fields that their columns may hold."""

from dataclasses import dataclass, replace
from functools import cached_property

from gep_desktop.case import TABLES, Column
from gep_desktop.case import Kind as CellKind

DIMENSION_OF_UNIT = {
    **{"MW": "power", "kW": "turbine power", "MVA": "power", "m/s": "speed", "degrees": "angle"},
    **{"$/MWh": "price", "$/kW": "investment", "$/kW-year": "fixed cost", "$": "money", "$/year": "money"},
    **{"MWh": "energy", "t/MWh": "emissions", "$/t": "carbon price"},
    **{"%": "percent", "%/year": "percent", "years": "years"},
}
_DIMENSION_OF_KEY = {
    "susceptance": "susceptance",
    "level": "level",
    "hours": "block hours",
    "probability": "share",
    "share": "share",
}


@dataclass(frozen=True)
class Field:
    column: Column
    terms: tuple[str, ...]
    dimension: str = ""
    many: bool = False
    """Several columns may hold it."""
    native: bool = False
    """It is a column of the case, rather than something that one is worked out from."""
    exact: bool = False
    """Only our own header names it: in other people's files the word means other things."""
    hourly: bool = False
    """It is read only when hours are asked for."""

    @cached_property
    def key(self) -> str:
        return self.column.key

    @property
    def numeric(self) -> bool:
        return self.column.kind in ("number", "integer")


@dataclass(frozen=True)
class Kind:
    key: str
    title: str
    fields: tuple[Field, ...] = ()
    needs: tuple[str, ...] = ()
    """What makes a table this kind. Each entry lists fields, of which one will do."""
    topics: frozenset[str] = frozenset()
    """What its title would be about."""
    marks: str = ""
    """Fields of which it must have one, unless its title speaks for it."""

    @cached_property
    def by_key(self) -> dict[str, Field]:
        return {field.key: field for field in self.fields}


def _field(key: str, label: str, terms: str, dimension: str = "", kind: CellKind = "number") -> Field:
    return Field(Column(key, label, kind, ""), tuple(filter(None, terms.split("|"))), dimension)


def _text(key: str, label: str, terms: str) -> Field:
    return _field(key, label, terms, kind="text")


def _place(key: str, label: str, terms: str) -> Field:
    return Field(Column(key, label, "text", "", names="bus"), tuple(terms.split("|")))


def _many(field: Field) -> Field:
    return replace(field, many=True)


def _hourly(field: Field) -> Field:
    return replace(field, hourly=True)


_TERMS_OF_KEY = {
    **{key: key for key in ("name", "count", "owned", "year", "site", "turbine", "turbines", "speed")},
    **{key: key for key in ("susceptance", "hours", "scenario", "probability")},
    **{key: key.replace("_", " ") for key in ("fixed_om", "lead_time", "weibull_scale", "weibull_shape")},
    **{"capacity_mw": "capacity", "marginal_cost": "cost", "outage_rate": "outage", "phase_shift": "shift"},
    **{
        "commissioning_year": "commissioning",
        "retirement_year": "retirement",
        "peak_mw": "load|capacity|set point",
    },
    **{
        "bus": "bus|buses",
        "from_bus": "from",
        "to_bus": "to",
        "level": "level|share|load",
        "power_kw": "capacity",
    },
    **{"buses": "buses|bus", "sites": "sites|site", "investment_cost": "investment"},
    **{"payback_years": "payback", "energy_mwh": "energy|capacity", "x": "longitude", "y": "latitude"},
}

_ONLY_OURS = ("profile", "energy_profile", "emissions", "capacity_payment")
LATER_TABLES = (
    *("profiles", "offer_steps", "storage", "candidate_storage", "dc_links", "cost_paths", "carbon_prices"),
    "import_notes",
)
"""Tables that version 1.0 lacks. Its imports left such sheets out."""


def _own(table: str, **terms: str) -> tuple[Field, ...]:
    """A case table's own columns as fields."""
    return tuple(
        Field(
            column,
            (f"={column.label}", *filter(None, (_TERMS_OF_KEY | terms).get(column.key, "").split("|"))),
            "rating"
            if (table, column.key) == ("lines", "capacity_mw")
            else _DIMENSION_OF_KEY.get(column.key) or DIMENSION_OF_UNIT.get(column.unit, ""),
            native=True,
            exact=column.key in _ONLY_OURS,
        )
        for column in TABLES[table].columns
    )


_STATUS = (_text("status", "Status (in service)", "status"), _text("excluded", "Excluded", "excluded"))
_RELIABILITY = (
    _field("availability", "Availability", "availability", "percent"),
    _field("mttf", "Mean time to failure", "mttf", "duration"),
    _field("mttr", "Mean time to repair", "mttr", "duration"),
    _field("failures", "Failures a year", "failures"),
)
_RUNNING = (
    _field("heat_rate", "Heat rate", "heat rate", "heat rate"),
    _many(_field("heat_step", "Incremental heat rate", "heat step", "heat rate")),
    _many(_field("output_point", "Heat rate curve point", "output point", "share")),
    _field("efficiency", "Efficiency", "efficiency", "share"),
    _field("fuel_price", "Fuel price", "fuel price", "fuel price"),
    _field("vom", "Variable O&M", "vom", "price"),
    _field("emission_cost", "Emission cost", "emission cost", "price"),
    _many(_field("adder", "Other running cost", "", "price")),
    _many(_field("step_mw", "Size of an offer step", "step size", "power")),
    _many(_field("step_cost", "Price of an offer step", "step cost", "price")),
    _hourly(_field("co2", "Emissions of power", "co2", "emissions")),
    _hourly(_field("fuel_co2", "Emissions of fuel", "co2", "emissions of fuel")),
    _field("quadratic", "Quadratic cost term", "quadratic"),
    _field("no_load", "No-load cost", "no load"),
    _field("minimum", "Minimum output", "minimum", "power"),
    _text("technology", "Technology", "technology"),
    _text("fuel", "Fuel", "fuel"),
)
_CAPACITY_FACTOR = _field("capacity_factor", "Capacity factor", "capacity factor", "share")
_DERATING = _field("scaling", "Usable share of capacity", "derating", "share")
_ITS_SERIES = _text("series", "Name of its series", "")
_STORING = (
    _hourly(_field("store_hours", "Hours of storage", "store hours", "duration")),
    _hourly(_field("charging", "Charging efficiency", "charging", "share")),
    _hourly(_field("discharging", "Discharging efficiency", "discharging", "share")),
)
_STORING_UNIT = (
    _hourly(_field("energy_mwh", "Stored energy", "energy", "energy")),
    _hourly(_field("round_trip", "Round-trip efficiency", "round trip", "share")),
    *_STORING,
    _ITS_SERIES,
)
_UNITS = (
    *(*_own("units"), *_RUNNING, *_RELIABILITY, *_STATUS, _CAPACITY_FACTOR, _DERATING, *_STORING_UNIT),
    _field("peak_mw", "Load at the bus", "", "power"),
)
_STORES = (
    replace(_STORING[0], terms=("store hours", "hours")),
    *_STORING[1:],
    _text("technology", "Technology", "technology"),
    *_STATUS,
)
_OF_STORES = {"efficiency": "round trip|efficiency", "marginal_cost": "cost|vom"}
_LINES = (
    *_own("lines", name="line|name", capacity_mw="rating|capacity"),
    _field("reactance", "Reactance", "reactance|impedance voltage", "reactance"),
    _DERATING,
    _field("tap", "Tap ratio", "tap"),
    _text("ends", "Both ends, as in 1-2", ""),
    _text("circuit", "Circuit", "circuit"),
    _field("circuits", "Number of circuits", "circuits", kind="integer"),
    _field("voltage", "Voltage", "voltage", "voltage"),
    _field("length", "Length", "length", "length"),
    _field("base", "Own base power", "base", "power"),
    _text("technology", "Type", "technology"),
    _text("planned", "Only planned", "planned"),
    *_RELIABILITY,
    *_STATUS,
)
_AT_BUS = (
    _field("share", "Share of system load", "share|load", "share"),
    _field("shunt", "Shunt load", "shunt", "power"),
    _place("area", "Area", "area"),
    *_STATUS,
)
_SERIES = (
    _many(_text("time", "Date or time", "hour|day|year")),
    _place("key", "Bus, area, site or plant", "bus|site|area|name"),
    _field("weight", "Weight of its day", "probability"),
    _many(_field("load", "Load", "load|level", "load series")),
    _many(_field("wind", "Wind speed or output", "speed|wind|capacity factor", "wind series")),
)
_PER_SITE = _many(_field("per_site", "One site's values", "", "wind series"))
_CANDIDATE = "most|count"


def _kind(
    key: str, fields: tuple[Field, ...], needs: str, topics: str = "", marks: str = "", title: str = ""
) -> Kind:
    return Kind(
        key, title or TABLES[key].title, fields, tuple(needs.split()), frozenset(topics.split()), marks
    )


_KINDS = (
    _kind("units", _UNITS, "bus capacity_mw", "units"),
    _kind("lines", _LINES, "from_bus to_bus reactance|susceptance|capacity_mw", "lines"),
    _kind(
        "loads",
        (
            *_own("loads"),
            *_AT_BUS,
            _text("name", "Name", "name"),
            _ITS_SERIES,
            _field("scaling", "Scaling factor", "scaling"),
            _field("voll", "Value of lost load", "voll", "price"),
            _many(_field("yearly", "Peak load in that year", "", "power")),
        ),
        "bus peak_mw|share|shunt|yearly",
        "load",
    ),
    _kind(
        "buses",
        (
            *_own("buses", bus="bus|name|buses"),
            _place("alias", "Other name of the bus", "bus name|bus"),
            _field("peak_mw", "Peak load", "load", "power"),
            _field("voltage", "Voltage", "voltage", "voltage"),
            _field("capacity_mw", "Plant at the bus", "", "power"),
            _field("marginal_cost", "Marginal cost of that plant", "", "price"),
            *_AT_BUS,
        ),
        "bus",
        "buses",
        "x|limit_mw|voltage",
    ),
    _kind("blocks", _own("blocks", name="block|name", hours="hours|probability"), "level hours", "blocks"),
    _kind("load_series", _SERIES, "time load", "load", title="Hourly load"),
    _kind(
        "candidate_units",
        (*_own("candidate_units", count=_CANDIDATE), *_RUNNING, *_RELIABILITY, *_STATUS, *_STORING_UNIT),
        "capacity_mw investment_cost",
        "candidate",
    ),
    _kind(
        "wind_farms",
        (
            *_own("wind_farms"),
            _place("bus", "Bus", "bus"),
            _field("capacity_mw", "Capacity", "capacity", "power"),
            _CAPACITY_FACTOR,
            *_STATUS,
        ),
        "site|bus turbines|capacity_mw",
        "wind",
        "turbines",
    ),
    _kind("wind_sites", _own("wind_sites", site="site|name"), "site bus", "wind"),
    _kind("wind_speeds", (*_own("wind_speeds"), _PER_SITE), "scenario|probability per_site", "wind"),
    _kind("wind_series", _SERIES, "time wind", "wind", title="Hourly wind or output"),
    _kind("wind_correlation", (*_own("wind_correlation"), _PER_SITE), "site per_site", "correlation"),
    _kind("power_curves", _own("power_curves", turbine="turbine|name"), "speed power_kw"),
    _kind(
        "candidate_farms",
        (
            *_own("candidate_farms", count=_CANDIDATE),
            _field("capacity_mw", "Capacity", "capacity", "power"),
            *_STATUS,
        ),
        "sites turbines|capacity_mw investment_cost",
        "candidate wind",
        "turbines",
    ),
    _kind(
        "investment_costs", _own("investment_costs", location="bus|site"), "candidate location annual_cost"
    ),
    _kind("commitments", _own("commitments", location="bus|site"), "candidate location year"),
    _kind("budgets", _own("budgets"), "year budget"),
    _kind("futures", _own("futures", weight="probability"), "name weight"),
    _kind("fuel_factors", _own("fuel_factors"), "future group factor"),
    _kind("profiles", (*_own("profiles"), _PER_SITE), "day per_site"),
    _kind("offer_steps", _own("offer_steps"), "unit share marginal_cost"),
    _kind("storage", (*_own("storage", **_OF_STORES), *_STORES), "bus capacity_mw energy_mwh"),
    _kind(
        "candidate_storage",
        (*_own("candidate_storage", count=_CANDIDATE, **_OF_STORES), *_STORES),
        "capacity_mw energy_mwh investment_cost",
    ),
    _kind(
        "dc_links",
        (*_own("dc_links", name="line|name", capacity_mw="rating|capacity|load"), *_STATUS),
        "from_bus to_bus capacity_mw",
    ),
    _kind("cost_paths", _own("cost_paths"), "group year factor"),
    _kind("carbon_prices", _own("carbon_prices"), "year price"),
    _kind("import_notes", _own("import_notes"), "action what"),
    _kind(
        "settings",
        (
            _text("setting", "Setting", "setting|name"),
            _text("value", "Value", "value"),
            _text("unit", "Unit", "unit"),
        ),
        "setting value",
        "settings",
        title="Settings",
    ),
    _kind(
        "unit_data",
        _UNITS,
        "name|technology bus|capacity_mw|marginal_cost|heat_rate|efficiency|fuel_price|"
        "vom|outage_rate|mttf|availability|owned",
        "units",
        title="More about units, by name",
    ),
    _kind(
        "line_data",
        _LINES,
        "name capacity_mw|reactance|outage_rate|failures",
        "lines",
        "reactance",
        title="More about lines, by name",
    ),
    _kind(
        "fuel_prices",
        (
            _text("fuel", "Fuel", "fuel|name"),
            _field("fuel_price", "Fuel price", "fuel price|cost", "fuel price"),
            _hourly(_field("fuel_co2", "Emissions of fuel", "co2", "emissions of fuel")),
        ),
        "fuel fuel_price",
        "fuel",
        title="Fuel prices",
    ),
    Kind("ignore", "Not imported"),
)
KINDS = {kind.key: kind for kind in _KINDS}
IGNORE = KINDS["ignore"]
SERIES = ("load_series", "wind_series")
