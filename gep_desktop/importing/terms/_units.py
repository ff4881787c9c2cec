"""Units of measure: their spellings, and the factors that take each to the unit of the case."""

import math
import re
import unicodedata
from functools import lru_cache

_GJ_PER_MMBTU = 1.05505585262
_POWER = {"MW": 1.0, "kW": 1e-3, "GW": 1e3, "W": 1e-6, "MVA": 1.0, "kVA": 1e-3}
_ENERGY = {"MWh": 1.0, "kWh": 1e-3, "GWh": 1e3}
_SHARE = {"fraction": 1.0, "%": 0.01, "p.u.": 1.0}
_SPEED = {"m/s": 1.0, "km/h": 1 / 3.6, "mph": 0.44704, "knots": 1852 / 3600}
_PER_KW = {"$/kW": 1.0, "$/MW": 1e-3, "k$/MW": 1.0, "M$/MW": 1e3, "$/W": 1e3, "k$/kW": 1e3}
_PER_KW_YEAR = {"$/kW-year": 1.0, "$/MW-year": 1e-3, "k$/MW-year": 1.0, "$/kW-month": 12.0}
_POUND = 0.45359237e-3
_PER_HEAT = {
    **{"t/GJ": 1.0, "kg/GJ": 1e-3, "t/MMBtu": 1 / _GJ_PER_MMBTU},
    **{"kg/MMBtu": 1e-3 / _GJ_PER_MMBTU, "lb/MMBtu": _POUND / _GJ_PER_MMBTU},
}
_MONEY = {"$": 1.0, "k$": 1e3, "M$": 1e6, "bn$": 1e9}

# The first unit of each is the one meant where a file names none. "p.u." of power is multiplied by the base
# power, and MW of susceptance divided by it; ohms, amperes and a plant's whole cost are finished by the
# code that knows its voltage or size.
DIMENSIONS: dict[str, dict[str, float]] = {
    "power": {**_POWER, "p.u.": 1.0},
    "rating": {**_POWER, "p.u.": 1.0, "A": 1e-3, "kA": 1.0},
    "energy": _ENERGY,
    "emissions": {"t/MWh": 1.0, "kg/MWh": 1e-3, "g/kWh": 1e-3, "kg/kWh": 1.0, "lb/MWh": _POUND},
    "emissions of fuel": _PER_HEAT,
    "carbon price": {"$/t": 1.0},
    "turbine power": {"kW": 1.0, "MW": 1e3, "W": 1e-3},
    "price": {"$/MWh": 1.0, "$/kWh": 1e3, "c/kWh": 10.0, "mills/kWh": 1.0, "k$/MWh": 1e3, "k$/GWh": 1.0},
    "percent": {"%": 1.0, "fraction": 100.0, "p.u.": 100.0, "%/year": 1.0},
    "share": _SHARE,
    "level": {**_SHARE, **_POWER},
    "block hours": {"h": 1.0, "days": 24.0, "%": 87.6, "fraction": 8760.0, "p.u.": 8760.0},
    "duration": {"h": 1.0, "days": 24.0, "weeks": 168.0, "years": 8760.0, "min": 1 / 60},
    "years": {"years": 1.0, "months": 1 / 12},
    "reactance": {"p.u.": 1.0, "%": 0.01, "ohm": 1.0, "ohm/km": 1.0},
    "susceptance": {"p.u.": 1.0, "MW": 1.0, "MW/rad": 1.0},
    "angle": {"degrees": 1.0, "rad": 180 / math.pi},
    "voltage": {"kV": 1.0, "V": 1e-3},
    "length": {"km": 1.0, "miles": 1.609344, "m": 1e-3},
    "speed": _SPEED,
    "heat rate": {
        **{"MMBtu/MWh": _GJ_PER_MMBTU, "Btu/kWh": _GJ_PER_MMBTU / 1e3},
        **{"GJ/MWh": 1.0, "kJ/kWh": 1e-3, "kcal/kWh": 4.1868e-3},
    },
    "fuel price": {
        **{"$/MMBtu": 1 / _GJ_PER_MMBTU, "c/MMBtu": 0.01 / _GJ_PER_MMBTU},
        **{"$/GJ": 1.0, "$/MWh": 1 / 3.6, "c/kWh": 10 / 3.6, "$/kWh": 1e3 / 3.6, "$/Gcal": 1 / 4.1868},
    },
    "investment": {**_PER_KW, **_PER_KW_YEAR, **_MONEY},
    "fixed cost": {**_PER_KW_YEAR, "$/kW": 1.0, "$/MW": 1e-3, "k$/MW": 1.0},
    "money": {**_MONEY, "$/year": 1.0, "k$/year": 1e3, "M$/year": 1e6},
    "load series": {**_POWER, **_ENERGY, **_SHARE},
    "wind series": {**_SPEED, **_POWER, **_ENERGY, **_SHARE},
}
SHARES, SPEEDS, ENERGIES = frozenset(_SHARE), frozenset(_SPEED), frozenset(_ENERGY)
YEARLY_COSTS, WHOLE_COSTS = frozenset(_PER_KW_YEAR), frozenset(_MONEY)
NO_UNIT = "-"

_SPELLINGS = {
    "MW": "mwe mwel megawatt megawatts mwac mwnet",
    "kW": "kwe kwel kilowatt kilowatts",
    "p.u.": "/unit porunidad",
    "%": "percent pct prozent porcentaje pourcent pourcentage percentage",
    "%/year": "%pa %year",
    "fraction": "frac 0-1 %,0-1 01 decimal ratio share",
    "h": "hr hrs hour hours std stunden horas heures h/year hours/year hrs/year h/y",
    "days": "d day tage dias jours",
    "years": "year y",
    "months": "month monate meses mois",
    "degrees": "deg degree ° grad grados degres",
    "rad": "radians",
    "ohm": "ohms ω ohmios",
    "ohm/km": "ω/km ohms/km",
    "A": "amp amps ampere amperes",
    "m/s": "ms mps ms-1 m/sec",
    "km/h": "kmh kph",
    "knots": "kn kt kts",
    "miles": "mi mile",
    "c/kWh": "ct/kwh cent/kwh cents/kwh c$/kwh ¢/kwh ct$/kwh p/kwh",
    "$/MWh": "$/mwhth $/mwht $/mwhel $/mwhe $/mwhpci $/mwhpcs",
    "$/MMBtu": "$/mbtu",
    "t/MWh": "tco2/mwh tco2e/mwh ton/mwh tons/mwh tonnes/mwh",
    "kg/MWh": "kgco2/mwh",
    "g/kWh": "gco2/kwh",
    "lb/MWh": "lbs/mwh",
    "lb/MMBtu": "lbs/mmbtu",
    "t/MMBtu": "tons/mmbtu tco2/mmbtu",
    "$/t": "$/tco2 $/ton $/tonne",
    "MMBtu/MWh": "mbtu/mwh",
    "GJ/MWh": "mj/kwh",
    "M$": "mio$ $m mill$ million$ $million mm$ $mm",
    "k$": "$k t$ tsd$ 000$ $000",
    "M$/MW": "mio$/mw $m/mw million$/mw $million/mw",
    "k$/MW": "$k/mw $000/mw 000$/mw t$/mw",
    "1/year": "/year occ/year",
    NO_UNIT: "- -- – — text yes/no y/n # no n/a none name id 0,1 0/1 0-n int integer count",
}
_OTHERS = ("MVAr", "kVAr", "MW/min", "MW/h", "$/h", "°C", "s", "Hz", "1/year")
_CURRENCY = re.compile(r"us\$|\$us|usd|dollars?|euros?|eur|€|£|gbp|chf|cad|aud|dkk|nok|sek")
_YEAR = re.compile(r"(?<![a-z])(?:yrs?|years|jahre?|anos?|ans?|annees?|annum)$|(?<=[/-])a$")


def _plain(text: str) -> str:
    text = "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if not unicodedata.combining(c))
    text = re.sub(r"(?<![a-z])(?:per|pro|por|par)(?![a-z])", "/", text.replace("_", " ")).strip()
    text = re.sub(r"^(?:in|en) |\b20\d\d ?(?=\$)", "", _CURRENCY.sub("$", text))
    text = re.sub(r"(?<=wh)[\s-]+(?:sent[\s-]?out|generated|net)$", "", text)
    text = re.sub(r"[\s.·*()]", "", _YEAR.sub("year", text))
    return re.sub(r"(?<=w)[-/]?(year|month)$", r"-\1", re.sub(r"\$(?=[kmg]w|gj|mmbtu)", "$/", text))


_BY_SPELLING = {
    **{_plain(unit): unit for units in (_OTHERS, *DIMENSIONS.values()) for unit in units},
    **{spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()},
}


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> str | None:
    """The standard spelling of a unit, bare or in brackets. None if it is not one."""
    plain = _plain(text.strip().strip("[]{}")) if len(text) < 30 else ""
    if based := re.fullmatch(r"(pu|%),?(?:on|base)?100mva(?:base)?", plain):
        return _BY_SPELLING[based[1]]
    share = re.match(r"(%|pu|fraction)(?:of|de|du|von)", plain)
    return _BY_SPELLING.get(share[1] if share else plain)
