"""Checks of what may be built, where and when, and of the futures."""

from collections import Counter, defaultdict

from gep_desktop.case._case import split_list
from gep_desktop.case._checks_context import Findings, Record, suggestion
from gep_desktop.case._checks_wind import turbine_sizes
from gep_desktop.case._schema import CANDIDATE_TABLES, MOST_SLOTS, TABLES

Candidates = dict[str, tuple[Record, tuple[str, ...]]]
"""Each candidate's row and its allowed locations."""


def check_projects(found: Findings) -> None:
    candidates = _check_candidates(found)
    if not any(found.case.table(key).numbered() for key in CANDIDATE_TABLES):
        message = "There are no candidates, so nothing can be built. Add a candidate unit, store or farm."
        found.add(message, "candidate_units", severity="notice")
    for table in ("investment_costs", "commitments"):
        _check_placed(found, table, candidates)
    _check_commitments(found, candidates)
    _check_fleet_size(found)


def _check_candidates(found: Findings) -> Candidates:
    candidates: Candidates = {}
    homes: dict[str, str] = {}
    buses, slots = found.case.buses, 0
    for table, key, noun, known in (
        ("candidate_units", "buses", "bus", buses),
        ("candidate_storage", "buses", "bus", buses),
        ("candidate_farms", "sites", "site", found.case.sites),
    ):
        for row, record in found.rows[table]:
            places = split_list(record[key], known) if record[key] else ()
            if record[key] and not places:
                found.add(f"This names no {noun} of the case. Name at least one.", table, row, key)
            for place in sorted(set(places) - set(known)):
                remedy = suggestion(place, known) or f" List {key} of the case with commas between, or all."
                found.add(f'Unknown {noun} "{place}".{remedy}', table, row, key)
            if record["name"] is not None:
                candidates.setdefault(record["name"], (record, places))
                if (home := homes.setdefault(record["name"], table)) != table:
                    message = f"A row of {TABLES[home].title} has this name too. Rename one of them."
                    found.add(message, table, row, "name")
            before, slots = slots, slots + (record["count"] or 0) * len(places)
            if before <= MOST_SLOTS < slots:
                message = (
                    f"With this row, Count x places adds up to {slots:,} over the candidates. The limit is "
                    f"{MOST_SLOTS:,}. Lower the Count, or list fewer {key}."
                )
                found.add(message, table, row, "count")
            _check_window(found, table, row, record)
    return candidates


def _check_fleet_size(found: Findings) -> None:
    for table in ("units", "storage"):
        total = sum(count for _, count in found.values(table, "count"))
        if total > MOST_SLOTS:
            message = f"The Counts add up to {total:,}. The limit is {MOST_SLOTS:,}. Merge small ones."
            found.add(message, table, None, "count")


def _check_window(found: Findings, table: str, row: int, record: Record) -> None:
    earliest, latest, years = record["earliest_year"], record["latest_year"], found.years
    if earliest is not None and latest is not None and earliest > latest:
        found.add(f"The latest year is before the earliest, {earliest}.", table, row, "latest_year")
    elif years:
        first = years[0] + (record["lead_time"] or 0)
        key = "earliest_year" if earliest is not None and earliest > first else "lead_time"
        first = max(first, first if earliest is None else earliest)
        if first > years[-1] or (latest is not None and first > latest):
            message = f"It cannot enter service in time to be chosen: the horizon is {_span(years)}."
            found.add(message, table, row, key if first > years[-1] else "latest_year", "warning")


def _check_placed(found: Findings, table: str, candidates: Candidates) -> None:
    for row, record in found.rows[table]:
        name, location = record["candidate"], record["location"]
        if name is None or location is None:
            continue
        if name not in candidates:
            hint = suggestion(name, candidates) or " Name a candidate unit, store or wind farm."
            found.add(f'Unknown candidate "{name}".{hint}', table, row, "candidate")
        elif location not in candidates[name][1]:
            hint = suggestion(location, candidates[name][1])
            # Narrowing a candidate's list should not force the user to delete its costs elsewhere.
            spare = table == "investment_costs" and location in (*found.case.buses, *found.case.sites)
            effect = ", so this row is not used." if spare else f".{hint or ' Add it to its list.'}"
            message = f'"{name}" may not stand at "{location}"{effect}'
            found.add(message, table, row, "location", "warning" if spare else "error")


def _check_commitments(found: Findings, candidates: Candidates) -> None:
    built: Counter[str] = Counter()
    placed_mw: dict[str | None, float] = defaultdict(float)
    limits = {bus["bus"]: bus["limit_mw"] for _, bus in found.rows["buses"] if bus["bus"] is not None}
    bus_of = {site["site"]: site["bus"] for _, site in found.rows["wind_sites"]}
    sizes = turbine_sizes(found)
    for row, record in found.rows["commitments"]:
        if found.years and record["year"] is not None and record["year"] > found.years[-1]:
            message = f"This is after the horizon, {_span(found.years)}. Remove it or add years."
            found.add(message, "commitments", row, "year")
        name, bus = record["candidate"], record["location"]
        if name not in candidates:
            continue
        candidate = candidates[name][0]
        built[name] += 1
        if candidate["count"] is not None and built[name] > candidate["count"]:
            message = f'More "{name}" are committed than its Count, {candidate["count"]}. Raise the Count.'
            found.add(message, "commitments", row, "candidate")
        if "turbines" in candidate:
            bus = bus_of.get(bus)
            placed_mw[bus] += (candidate["turbines"] or 0) * sizes.get(candidate["turbine"], 0)
        else:
            placed_mw[bus] += candidate["capacity_mw"] or 0
        if limits.get(bus) is not None and placed_mw[bus] > limits[bus] + 1e-9:
            message = (
                f'Committed projects put {placed_mw[bus]:g} MW at bus "{bus}", above its limit of '
                f"{limits[bus]:g} MW. Raise the limit in Buses."
            )
            found.add(message, "commitments", row, "location")


def check_years(found: Findings) -> None:
    years = found.years
    if not years:
        return
    for table in ("loads", "investment_costs", "budgets"):
        for row, year in found.values(table, "year"):
            if year not in years:
                message = (
                    f"Year {year} is outside the horizon, {_span(years)}, so this row is not used. "
                    "Check First year and Years in Settings."
                )
                found.add(message, table, row, "year", "warning")
    for table in ("cost_paths", "carbon_prices"):
        rows = list(found.values(table, "year"))
        for row, year in rows:
            if year > years[-1]:
                message = (
                    f"Year {year} is after the horizon, {_span(years)}, so this row is not used. "
                    "Check First year and Years in Settings."
                )
                # A path may run on past the horizon. One that starts after it has the wrong years.
                unused = all(other > years[-1] for _, other in rows)
                found.add(message, table, row, "year", "warning" if unused else "notice")
    for table in ("units", "storage", "lines", "dc_links", "wind_farms"):
        for row, record in found.rows[table]:
            start, end = record["commissioning_year"], record["retirement_year"]
            if start is not None and end is not None and end <= start:
                found.add(f"It must retire after it is commissioned, {start}.", table, row, "retirement_year")
            elif start is not None and start > years[-1]:
                message = f"It is never in service in the horizon, {_span(years)}. Check First year."
                found.add(message, table, row, "commissioning_year", "warning")
            elif end is not None and end <= years[0]:
                message = f"It retires before the horizon, {_span(years)}, and is never in service."
                found.add(message, table, row, "retirement_year", "warning")


def check_futures(found: Findings) -> None:
    futures = found.names("futures", "name")
    for row, name in found.values("fuel_factors", "future"):
        if name not in futures:
            remedy = suggestion(name, futures) or " Add it to Futures."
            found.add(f'Unknown future "{name}".{remedy}', "fuel_factors", row, "future")
    for row, factor in found.values("futures", "growth_factor"):
        if factor * (found.settings["load_growth"] or 0) <= -100:
            message = "Load would fall by 100 % a year or more. Reduce the factor."
            found.add(message, "futures", row, "growth_factor")
    if found.settings["risk_weight"] and len(futures) < 2:
        message = "Risk is measured across futures, so this has no effect. Add two or more to Futures."
        found.add_setting(message, "risk_weight", "warning")


def _span(years: range) -> str:
    return f"year {years[0]}" if len(years) == 1 else f"years {years[0]} to {years[-1]}"
