"""Plans and candidates in words."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import groupby
from typing import Any

from gep_desktop.case import CANDIDATE_TABLES, Case, power_curves, rated_mw
from gep_desktop.results import Build, Plan, Result


def natural_order(*names: str) -> list[list[tuple[int, str]]]:
    """A sort key that puts n2 before n10."""
    parts = (re.findall(r"[0-9]{1,18}|[^0-9]+", name) for name in names)
    return [[(int(p), p) if p[0] in "0123456789" else (-1, p.casefold()) for p in part] for part in parts]


def counted_builds(plan: Plan) -> list[tuple[Build, int]]:
    """Like builds with their number, by year and then by name."""
    counts = Counter(plan).items()
    return sorted(counts, key=lambda item: (item[0].year, natural_order(item[0].candidate, item[0].location)))


def committed_builds(case: Case) -> Plan:
    records = case.records("commitments")
    return tuple(Build(r["candidate"], r["location"], max(r["year"], case.years.start)) for r in records)


def builds_nothing(case: Case, result: Result) -> bool:
    """Beyond what is committed."""
    return sorted(result.plan) == sorted(committed_builds(case))


def baseline(case: Case) -> str:
    return "the committed projects alone" if case.records("commitments") else "building nothing"


def candidates(case: Case) -> dict[str, dict[str, Any]]:
    """Units, stores and farms, by name."""
    return {r["name"]: r for key in CANDIDATE_TABLES for r in case.records(key)}


def candidate_sizes(case: Case) -> dict[str, float]:
    """The MW of one of each."""
    curves = power_curves(case)
    return {
        name: r["turbines"] * rated_mw(curves[r["turbine"]]) if "turbines" in r else r["capacity_mw"]
        for name, r in candidates(case).items()
    }


def describe_plan(plan: Plan, *, years: bool = True) -> str:
    """Such as "2 × CCGT at n2, CCGT at n7 in year 1; CCGT at n8 in year 3"."""
    by_year: dict[int, list[str]] = {}
    for build, count in counted_builds(plan):
        times = f"{count} × " if count > 1 else ""
        by_year.setdefault(build.year, []).append(f"{times}{build.candidate} at {build.location}")
    parts = []
    for builds, alike in groupby(by_year, key=lambda year: ", ".join(by_year[year])):
        parts.append(f"{builds} in {_year_names(list(alike))}" if years else builds)
    return "; ".join(parts) or "Build nothing"


def _year_names(years: list[int]) -> str:
    if len(years) == 1:
        return year_name(years[0])
    listed = f"{', '.join(map(str, years[:-1]))} and {years[-1]}"
    return f"each of {listed}" if years[0] >= 1000 else f"each of years {listed}"


def year_name(year: int) -> str:
    return str(year) if year >= 1000 else f"year {year}"


def plan_words(result: Result) -> Callable[[Plan], str]:
    """Describes plans, leaving out the year when there is only one."""
    return lambda plan: describe_plan(plan, years=len(result.years) > 1)


def first_year_standing(result: Result) -> int:
    """The first year in which all the plan stands, for a view to open on."""
    return max((build.year for build in result.plan), default=result.years[0].year)
