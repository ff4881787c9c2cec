"""Every input as data. It drives the readers, the template, the editor, the checks and the docs."""

from dataclasses import replace

from gep_desktop.case._columns import Column, TableSpec

HOURS_PER_YEAR = 8760.0
ALL = "all"
OUTAGE_MODES = ("none", "single", "double", "sampled", "simulated")
MOST_UNITS = 10_000
"""The limit on any Count."""
MOST_SLOTS = 1_000_000
"""The limit on Count x places, summed over the candidates, and on the existing Counts summed."""

UNIT_TABLES = ("units", "candidate_units")
STORAGE_TABLES = ("storage", "candidate_storage")
CANDIDATE_TABLES = ("candidate_units", "candidate_storage", "candidate_farms")

# fmt: off
_NAME = Column("name", "Name", "text", "A name of your choice.", required=True)
_BUS = Column("bus", "Bus", "text", "The bus it connects to.", required=True, names="bus")
_SITE = Column("site", "Site", "text", "A site from Wind sites.", required=True, names="site")
_YEAR = Column("year", "Year", "integer", "A year of the horizon.", required=True)
_CAPACITY = Column("capacity_mw", "Capacity", "number", "Greatest output of one unit.", "MW",
                   required=True, minimum=0)
_COST = Column("marginal_cost", "Marginal cost", "number", "The price at which it offers energy.", "$/MWh",
               required=True)
_OUTAGE = Column("outage_rate", "Forced outage rate", "number", "Share of the time it is out of service.",
                 "%", default=0.0, minimum=0, below=100)
_OWNED = Column("owned", "Owned", "yes_no", "Yes if its profit is your company's.", default=False)
_GROUP = Column("group", "Group", "text", "A fuel or technology whose cost a future may scale.",
                names="group")
_FIXED_OM = Column("fixed_om", "Fixed O&M", "number", "Paid each year your company has it in service.",
                   "$/kW-year", default=0.0, minimum=0)
_SERVICE = (
    Column("commissioning_year", "Commissioning year", "integer",
           "First year in service. Blank: from the start."),
    Column("retirement_year", "Retirement year", "integer", "First year out of service. Blank: never."),
)
_MOST = Column("count", "Count", "integer", "The most that may be built, over all places and years.",
               required=True, minimum=0, maximum=MOST_UNITS)
_TURBINES = (
    Column("turbines", "Turbines", "number", "Number of turbines in one farm.", required=True, minimum=0),
    Column("turbine", "Turbine", "text", "A turbine from Power curves, or a built-in one.", required=True,
           names="turbine"),
)
_INVESTMENT = (
    Column("investment_cost", "Investment cost", "number", "Capital cost.", "$/kW", required=True, minimum=0),
    Column("payback_years", "Payback", "number", "Years over which the capital cost is spread.", "years",
           required=True, above=0),
)
_TIMING = (
    Column("lead_time", "Lead time", "integer", "From breaking ground to the first year in service.",
           "years", default=0, minimum=0),
    Column("earliest_year", "Earliest year", "integer", "It enters service no earlier than this."),
    Column("latest_year", "Latest year", "integer", "If built, it enters service no later than this."),
)
_PROFILE = Column("profile", "Profile", "text",
                  "A column of Profiles that multiplies it hour by hour. Blank: 1.", names="profile")
_HOURLY = (
    _PROFILE,
    Column("energy_profile", "Energy profile", "text",
           "A column of Profiles. A day's output is at most capacity x the day's sum of it.",
           names="profile"),
    Column("emissions", "Emissions", "number", "Of carbon dioxide, paid for at the year's carbon price.",
           "t/MWh", default=0.0),
)
_CAPACITY_PAYMENT = Column("capacity_payment", "Capacity payment", "number",
                           "Earned each year your company has it in service.", "$/kW-year", default=0.0,
                           minimum=0)
_COUNT = Column("count", "Count", "integer", "Like units that fail separately.", default=1, minimum=0,
                maximum=MOST_UNITS)
_BUSES = Column("buses", "Buses", "list", "Where it may stand: buses with commas between, or all.",
                required=True, names="bus")
_ENDS = (
    replace(_BUS, key="from_bus", label="From", help="The bus at one end."),
    replace(_BUS, key="to_bus", label="To", help="The bus at the other end."),
)
_STORE = (
    Column("capacity_mw", "Power", "number", "Greatest charging plus discharging of one store.", "MW",
           required=True, minimum=0),
    Column("energy_mwh", "Energy", "number", "The most that one store can hold and give back.", "MWh",
           required=True, minimum=0),
    Column("efficiency", "Round-trip efficiency", "number", "Share of the energy charged that comes back.",
           "%", required=True, above=0, maximum=100),
    replace(_COST, required=False, default=0.0, help="Paid on discharging."),
    _OUTAGE,
)
_PLACED = (
    Column("candidate", "Candidate", "text", "A candidate unit, store or wind farm.", required=True,
           names="candidate"),
    Column("location", "Location", "text", "A bus for a unit or store, a site for a farm.", required=True,
           names="location"),
)

_TABLES = (
    TableSpec("units", "Units", "Existing generating units.", (
        _NAME, _BUS,
        _COUNT, _CAPACITY, _COST, _OUTAGE, _OWNED, _GROUP, _FIXED_OM, *_SERVICE, *_HOURLY, _CAPACITY_PAYMENT,
    ), unique=("name",)),
    TableSpec("lines", "Lines", "Lines and transformers, one row a circuit.", (
        replace(_NAME, required=False),
        *_ENDS,
        Column("susceptance", "Susceptance", "number", "1 / (reactance x tap ratio).", "p.u.", required=True),
        replace(_CAPACITY, required=False, help="Greatest flow either way. Blank or 0: unlimited."),
        _OUTAGE,
        Column("phase_shift", "Phase shift", "number", "Of a phase-shifting transformer.", "degrees",
               default=0.0, minimum=-180, maximum=180),
        *_SERVICE,
    ), unique=("name",)),
    TableSpec("loads", "Loads", "Peak load at each bus.", (
        _BUS,
        Column("peak_mw", "Peak load", "number", "Negative for embedded generation.", "MW", required=True),
        replace(_YEAR, required=False, help="Blank: every year, with growth. A year: its peak, unscaled."),
        _PROFILE,
    ), unique=("bus", "year")),
    TableSpec("blocks", "Load blocks", "The year as load levels and their hours.", (
        replace(_NAME, required=False),
        Column("level", "Level", "number", "Load as a share of the peak.", "p.u.", required=True, minimum=0),
        Column("hours", "Hours", "number", "Hours a year at this level.", required=True, minimum=0),
    ), unique=("name",)),
    TableSpec("candidate_units", "Candidate units", "Units your company may build.", (
        _NAME, _MOST,
        _BUSES, _CAPACITY, _COST, _OUTAGE, *_INVESTMENT, _GROUP, _FIXED_OM, *_TIMING, *_HOURLY,
        _CAPACITY_PAYMENT,
    ), unique=("name",)),
    TableSpec("wind_sites", "Wind sites", "Places where wind farms stand or may stand.", (
        replace(_SITE, help="A name of your choice."), _BUS,
        Column("weibull_scale", "Weibull scale", "number", "Used when Wind speeds is empty.", "m/s", above=0),
        Column("weibull_shape", "Weibull shape", "number", "Used when Wind speeds is empty.", above=0),
        Column("measure", "Measure", "choice",
               "What the site's column in Wind speeds holds: speed in m/s, or output from 0 to 1.",
               default="speed", choices=("speed", "output")),
    ), unique=("site",)),
    TableSpec("wind_speeds", "Wind speeds", "One row a wind scenario, one column a site.", (
        Column("scenario", "Scenario", "text", "A name or number."),
        Column("probability", "Probability", "number", "All blank: equally likely.", minimum=0, maximum=1),
    ), per_site=Column("", "", "number", "Wind speed at hub height in m/s, or output from 0 to 1.",
                       required=True, minimum=0)),
    TableSpec("wind_correlation", "Wind correlation", "Of speeds; used with Weibull parameters.", (
        _SITE,
    ), unique=("site",), per_site=Column("", "", "number", "Correlation of the two sites' speeds.",
                                         required=True, minimum=-1, maximum=1)),
    TableSpec("power_curves", "Power curves", "Output of one turbine; linear between points, 0 outside.", (
        replace(_TURBINES[1], help="A name of your choice."),
        Column("speed", "Wind speed", "number", "At hub height.", "m/s", required=True, minimum=0),
        Column("power_kw", "Power", "number", "Output at that speed.", "kW", required=True, minimum=0),
    ), unique=("turbine", "speed")),
    TableSpec("wind_farms", "Wind farms", "Existing wind farms.", (
        _NAME, _SITE, *_TURBINES, _OWNED, _OUTAGE, _FIXED_OM, *_SERVICE, _CAPACITY_PAYMENT,
    ), unique=("name",)),
    TableSpec("candidate_farms", "Candidate wind farms", "Wind farms your company may build.", (
        _NAME, _MOST,
        Column("sites", "Sites", "list", "Where it may stand: sites with commas between, or all.",
               required=True, names="site"),
        *_TURBINES, *_INVESTMENT, _OUTAGE, _FIXED_OM, *_TIMING, _CAPACITY_PAYMENT,
    ), unique=("name",)),
    TableSpec("investment_costs", "Investment costs", "Annual costs that differ by place and year.", (
        *_PLACED, _YEAR,
        Column("annual_cost", "Annual cost", "number", "Paid in that year for each one standing there.",
               "$/year", required=True),
    ), unique=("candidate", "location", "year")),
    TableSpec("buses", "Buses", "Optional facts about buses.", (
        replace(_BUS, help="The bus's name."),
        Column("x", "X", "number", "Position in the diagram, such as longitude."),
        Column("y", "Y", "number", "Position in the diagram, such as latitude."),
        Column("limit_mw", "New capacity limit", "number", "The most new plant here. Blank: no limit.", "MW",
               minimum=0),
    ), unique=("bus",)),
    TableSpec("commitments", "Committed projects", "Builds already decided, one row each; part of Count.", (
        *_PLACED, replace(_YEAR, help="First year in service."),
    )),
    TableSpec("budgets", "Capital budget", "Capital for construction that starts in each year.", (
        _YEAR,
        Column("budget", "Budget", "number", "Years without a row have no limit.", "$", required=True,
               minimum=0),
    ), unique=("year",)),
    TableSpec("futures", "Futures", "Long-term futures. One plan is chosen for all of them.", (
        replace(_NAME, names="future"),
        Column("weight", "Weight", "number", "Relative likelihood.", required=True, above=0),
        Column("growth_factor", "Load growth factor", "number", "Multiplies the load growth rate.",
               default=1.0),
        Column("investment_factor", "Investment cost factor", "number", "Multiplies annual investment costs.",
               default=1.0, minimum=0),
    ), unique=("name",)),
    TableSpec("fuel_factors", "Fuel costs", "How each future changes marginal costs.", (
        Column("future", "Future", "text", "A name from Futures.", required=True, names="future"),
        replace(_GROUP, required=True, help="A group of units or candidate units."),
        Column("factor", "Cost factor", "number", "Multiplies the group's marginal costs.", required=True,
               minimum=0),
    ), unique=("future", "group")),
    TableSpec("profiles", "Profiles",
              "One row an hour, one column a profile. Replaces blocks and wind speeds.", (
        Column("day", "Day", "text", "Rows with the same Day are its hours, in order.", required=True),
        Column("weight", "Weight", "number", "How often the day occurs in a year. Blank: once.", minimum=0),
    ), per_site=Column("", "", "number", "A share of capacity or peak load, or a site's wind.",
                       default=1.0, minimum=0)),
    TableSpec("offer_steps", "Offer steps", "Replace a unit's one marginal cost. One row a step.", (
        Column("unit", "Unit", "text", "A unit or candidate unit.", required=True, names="unit"),
        Column("share", "Share", "number", "Of its available capacity. A unit's shares add up to 1.", "p.u.",
               required=True, minimum=0, maximum=1),
        replace(_COST, help="The step's price. A unit's steps must not fall."),
    )),
    TableSpec("storage", "Storage", "Existing batteries and pumped storage. Needs Profiles.", (
        _NAME, _BUS, _COUNT, *_STORE, _OWNED, _GROUP, _FIXED_OM, *_SERVICE, *_HOURLY, _CAPACITY_PAYMENT,
    ), unique=("name",)),
    TableSpec("candidate_storage", "Candidate storage", "Storage your company may build. Needs Profiles.", (
        _NAME, _MOST, _BUSES, *_STORE, replace(_INVESTMENT[0], help="Capital cost for each kW of Power."),
        _INVESTMENT[1], _GROUP, _FIXED_OM, *_TIMING, *_HOURLY, _CAPACITY_PAYMENT,
    ), unique=("name",)),
    TableSpec("dc_links", "DC links", "Carry any flow up to their capacity, either way, without loss.", (
        replace(_NAME, required=False), *_ENDS, replace(_CAPACITY, help="Greatest flow either way."), _OUTAGE,
        *_SERVICE,
    ), unique=("name",)),
    TableSpec("cost_paths", "Cost paths", "How a group's marginal costs move. A row holds until the next.", (
        replace(_GROUP, required=True, help="A group of units or candidate units."),
        replace(_YEAR, help="The first year that the factor holds."),
        Column("factor", "Cost factor", "number", "Multiplies the group's marginal costs.", required=True,
               minimum=0),
    ), unique=("group", "year")),
    TableSpec("carbon_prices", "Carbon prices", "Paid on emissions. A row holds until the next.", (
        replace(_YEAR, help="The first year that the price holds."),
        Column("price", "Carbon price", "number", "For each tonne emitted.", "$/t", required=True, minimum=0),
    ), unique=("year",)),
    TableSpec("import_notes", "Import notes",
              "What an import left out or assumed. Delete a row once it is settled.", (
        Column("action", "Action", "choice", "What the import did.", required=True,
               choices=("left out", "assumed")),
        Column("what", "What", "text", "The plant, load or lines concerned, and why.", required=True),
        Column("mw", "Affects", "number", "The capacity or load concerned.", "MW"),
    )),
)

_SETTINGS = (
    Column("name", "Name", "text", "The case's name in reports.", default="Untitled"),
    Column("years", "Years", "integer", "Length of the horizon.", default=1, minimum=1, maximum=100),
    Column("first_year", "First year", "integer", "2027, say, makes every year a calendar year.", default=1),
    Column("discount_rate", "Discount rate", "number", "The first year is not discounted.", "%", default=0.0,
           above=-100),
    Column("load_growth", "Load growth", "number", "Compounds from the first year.", "%/year", default=0.0,
           above=-100),
    Column("load_factor", "First-year load factor", "number", "Multiplies loads that have no year.",
           default=1.0, minimum=0),
    Column("value_of_lost_load", "Value of lost load", "number", "The price at which load is shed.", "$/MWh",
           default=10_000.0, above=0),
    Column("outages", "Outages", "choice",
           "Failures counted: none, one at a time, pairs too, one set of draws, or all of them, simulated.",
           default="none", choices=OUTAGE_MODES),
    Column("samples", "Outage samples", "integer", "System states drawn when Outages is sampled.",
           default=1000, minimum=2, maximum=1_000_000),
    Column("wind_scenarios", "Wind scenarios", "integer", "Scenarios drawn from Weibull parameters.",
           default=200, minimum=1, maximum=100_000),
    Column("seed", "Random seed", "integer", "The same seed gives the same draws.", default=1, minimum=0),
    Column("cost_method", "Annual cost method", "choice",
           "Capital cost / payback years, an annuity at the discount rate, or the cash flow's NPV.",
           default="straight-line", choices=("straight-line", "annuity", "cash flow")),
    Column("risk_weight", "Risk weight", "number", "0 maximises expected profit, 1 maximises CVaR.",
           default=0.0, minimum=0, maximum=1),
    Column("cvar_level", "CVaR level", "number", "At 90, CVaR is the mean of the worst 10 % of futures.", "%",
           default=90.0, minimum=0, below=100),
    Column("base_mva", "Base power", "number", "Of the per-unit susceptances; matters with phase shifts.",
           "MVA", default=100.0, above=0),
    Column("representative_days", "Representative days", "integer",
           "Search on this many days of Profiles, then price the finalists on all. Blank: search on all.",
           minimum=2),
    Column("tax_rate", "Tax rate", "number", "On operating cash less straight-line depreciation.", "%",
           default=0.0, minimum=0, below=100),
    Column("beyond_horizon", "Beyond the horizon", "choice", "What plant that outlasts the horizon is worth.",
           default="cost recovery", choices=("cost recovery", "last year repeats", "nothing")),
)
# fmt: on

TABLES = {table.key: table for table in _TABLES}
SETTINGS = {setting.key: setting for setting in _SETTINGS}


def is_a_year(hours: float) -> bool:
    """A common or a leap year, to within rounding."""
    return min(abs(hours - HOURS_PER_YEAR), abs(hours - HOURS_PER_YEAR - 24)) <= 0.5
