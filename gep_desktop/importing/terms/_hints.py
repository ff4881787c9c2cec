"""What an unknown header hints at. A hint is never enough to use a column, only to ask about it."""

import re
from functools import lru_cache

_NOT_POWER = (
    r"\bq|var\b|ramp|\br+\b|time|durat|hour|volt|\bv ?m(ax|in)|angle|\bang|soc|energy|mwh|cost|price|capex|"
    r"capital|invest|factor|coef|share|start|reserve|\bres\b|\bmin|temp|\btap|\bage\b|year|storage|pump|base|id$"
)
# fmt: off
_HINTS = {
    "bus": (r"bus|nod[eo]|zon[ea]|region|area|site|locat|substation|knoten|barra|country",
            r"type|cost|build"),
    "from_bus": (r"from|start|origin|send|source|\bfr?$|\bin$|[01]$|\b[ai]$", ""),
    "to_bus": (r"\bto\b|end|dest|receiv|target|sink|\bt$|\bout$|[12]$|\b[bj]$", ""),
    "capacity_mw": (r"max|cap(?!t)|size|rat(ed|ing)|instal|namepl|\blim|ampac|leistung|potencia|"
                    r"puissance|derat|upper|ub$",
                    _NOT_POWER),
    "rating": (r"max|cap|rat(ed|ing)|^rate|\blim|mva\b|ampac|thermal|\bntc|\bttc",
               _NOT_POWER + r"|out|fail|capacitance"),
    "marginal_cost": (r"cost|price|opex|\bv?o ?m\b|[sl]rmc|\bmc\b|kosten|cout|offer|\bbid|adder|tariff|"
                      r"^c( var)?$|^b(eta)?$|consumab|\blevy|\btax|\bfee",
                      r"start|\bs[ud]\b|shut|stop|reserve|ramp|invest|\binv\b|capital|capex|build|overnight|"
                      r"connect|fix|\bfom|no ?load|\bup\b|down|\breg\b|storage|mapping|zone|"
                      r"\bin$|per mw$|y(ea)?r"),
    "fuel_price": (r"fuel|\bfc\b|price|cost", r"start|cons|sulfur|content|invest|fix"),
    "fuel": (r"\b(fuel|gas|coal|oil|lignite|diesel|biomass|uranium|commodity|erdgas|kohle|gaz|charbon)|"
             r"combustible|brennstoff", r"non ?fuel|\b(ex|in)cl|turbine|plant|unit|fired"),
    "heat_rate": (r"heat|\bhr\b|btu|\bgj|consum|\bb$|\beff|^eta|η", r"start|time|std|iqr"),
    "reactance": (r"react|\bx|imped|susc|admit|\bb\b", r"coord|pos|fault"),
    "peak_mw": (r"load|dem|consum|\bp ?d?\b|peak|share|\bprop", r"\bq|var\b|react"),
    "share": (r"share|prop|perc|\bpct?\b|frac|partic|weight|%", ""),
    "tap": (r"tap|ratio\b|turns|wind ?v",
            r"min|max|\b[lu]b\b|step|angle|shift|pos|side|neutral|type|r ?x|x ?r|^v"),
    "status": (r"status|\bstat\b|servic|activ|enabl|online|operati|avail|exclu|retir|switch|closed|^u$",
               r"invest|dispatch|reactive|power|year|date|cost|initial|\bini|factor"),
    "excluded": (r"\bopen\b|decommis|mothball|retired|shut ?down$|stillgelegt|scrapped|cancel",
                 r"cycle|pit|year|date|cost"),
    "net": (r"summer|winter|\bnet\b|dependab|\bfirm", _NOT_POWER),
    "own_use": (r"\baux|station (use|load)|parasitic|eigenbedarf", ""),
    "flow": (r"^(power )?flows?( mw)?$|loss|loading", ""),
    "current": (r"^i ?(max|nom|n)$|^max i$|ampac|current|strom$", ""),
    "outage_rate": (r"forced|outage|efor|\bfor\b|unavail|fall[oa]|ausfall|panne|indisponib",
                    r"sched|plann|maint|dur|time|tran|mttr"),
    "retirement_year": (r"retir|decommis|closure|end year", ""),
    "scaling": (r"derat|scal(e|ing)|multipl|dependab|(inflow|avail\w*|size) fac", ""),
    "count": (r"\b(no|nr|num|number|n)\b.* ?(units|sets|machines|gens)", ""),
    "circuits": (r"\b(no|nr|num|number|n)\b.* ?(lines|circuits|cables)", ""),
    "owned": (r"owne|propietari|eigent|propri[ée]tai", ""),
}
# fmt: on
_PER_MWH_OF_HEAT = re.compile(r"wh[ _(-]*(th|pc[is]|[lh]hv|fuel|heat)", re.IGNORECASE)
_EMERGENCY = re.compile(
    r"\b([ls]te|emerg\w*|short ?term|long ?term|conting\w*)\b|\b(rate|rating|mva) ?[b-h2-9]$"
)


@lru_cache(maxsize=4096)
def _spaced(header: str) -> str:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", header)
    return " ".join(re.findall(r"[^\W_]+|%", re.sub(r"\([^()]*\)|\[.*?\]|&", "", text).casefold()))


def hints_at(header: str, key: str) -> bool:
    wanted, _ = _HINTS[key]
    return bool(re.search(wanted, _spaced(header))) and not rules_out(header, key)


def rules_out(header: str, key: str) -> bool:
    _, unwanted = _HINTS[key]
    return bool(unwanted and re.search(unwanted, _spaced(header)))


def is_emergency_rating(header: str) -> bool:
    return bool(_EMERGENCY.search(_spaced(header)))


def is_per_mwh_of_heat(header: str) -> bool:
    return bool(_PER_MWH_OF_HEAT.search(header))
