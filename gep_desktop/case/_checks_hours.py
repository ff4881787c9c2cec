"""Checks of Profiles, and of the plant and load that follow them."""

from collections import Counter
from typing import Any

from gep_desktop.case._checks_context import Findings, suggestion
from gep_desktop.case._schema import STORAGE_TABLES, TABLES, is_a_year

HIGHEST_SHARE = {"plant": 1.5, "load": 3.0}
"""A profile above this is more likely in MW or % than a share."""
_USES = tuple(
    (spec.key, column.key) for spec in TABLES.values() for column in spec.columns if column.names == "profile"
)


def check_profile_names(found: Findings) -> None:
    table = found.case.table("profiles")
    headers = {column.label.casefold() for column in table.spec.columns}
    for offset, name in enumerate(table.sites):
        position = len(headers) + offset
        if name in table.sites[:offset]:
            found.add(f'Profile "{name}" has two columns. Rename or remove one.', "profiles", None, position)
        elif not name.strip() or name.casefold() in headers:
            found.add(f'A profile cannot be called "{name}". Rename it.', "profiles", None, position)
    for key, column in _USES:
        for row, name in found.values(key, column):
            if name not in table.sites:
                remedy = (
                    suggestion(name, table.sites) or " Add it as a column of Profiles, or clear this cell."
                )
                found.add(f'Unknown profile "{name}".{remedy}', key, row, column)
            elif not found.hourly:
                message = f'Profile "{name}" has no hours. Add rows to Profiles, or clear this cell.'
                found.add(message, key, row, column)


def check_days(found: Findings) -> None:
    wanted = found.settings["representative_days"]
    if not found.hourly:
        if wanted:
            message = "This has no effect without Profiles. Clear it, or add Profiles."
            found.add_setting(message, "representative_days", "warning")
        return
    weights: dict[str, tuple[int, float]] = {}
    for row, hour in found.rows["profiles"]:
        if hour["day"] is None or hour["weight"] is None:
            continue
        first, weight = weights.setdefault(hour["day"], (row, hour["weight"]))
        if weight != hour["weight"]:
            message = (
                f'Day "{hour["day"]}" has weight {weight:,.10g} in row {first + 1} of the table. '
                "A day has one weight: make them equal, or clear this one."
            )
            found.add(message, "profiles", row, "weight")
    if "profiles" in found.faulty:
        return
    lengths = Counter(day for _, day in found.values("profiles", "day"))
    hours = sum(length * (weights[day][1] if day in weights else 1) for day, length in lengths.items())
    if not is_a_year(hours):
        message = (
            f"The days, each counted Weight times, add up to {hours:,.10g} hours, not the 8,760 of a year. "
            "They are used as given, against a whole year's investment cost. Check the weights."
        )
        found.add(message, "profiles", None, "weight", "warning" if hours else "error")
    tied = any(found.rows[key] for key in STORAGE_TABLES)
    if tied and max(lengths.values()) == 1:
        message = (
            "Every day is one hour long, so storage can move no energy. Give the hours of a day the same Day."
        )
        found.add(message, "profiles", None, "day", "warning")
    if wanted and wanted >= len(lengths):
        message = f"Profiles has only {len(lengths):,} days, so the search uses them all."
        found.add_setting(message, "representative_days", "notice")


def check_profile_values(found: Findings) -> None:
    if not found.hourly or "profiles" in found.faulty:
        return
    table = found.case.table("profiles")
    scaled = {name: "load" for _, name in found.values("loads", "profile")}
    scaled |= {name: "plant" for key, column in _USES if key != "loads" for name in found.names(key, column)}
    rows = [row for row, _ in found.rows["profiles"]]
    for position, name in enumerate(table.sites, len(table.spec.columns)):
        if name not in scaled and name not in found.case.sites:
            continue
        cells: list[Any] = [table.rows[row][position] for row in rows]
        given = [cell for cell in cells if cell is not None]
        if len(given) < len(cells):
            message = (
                f"{len(cells) - len(given):,} of this profile's {len(cells):,} hours are blank and count "
                "as 1. This is the first. Enter 0 where there is no output."
            )
            found.add(message, "profiles", rows[cells.index(None)], position, "warning")
        highest = max(given, default=1)
        if name in scaled and highest > HIGHEST_SHARE[scaled[name]]:
            whole = "peak load" if scaled[name] == "load" else "capacity"
            message = f"This is {highest:,.10g} times the {whole}. A profile is a share: for 80 %, enter 0.8."
            found.add(message, "profiles", rows[cells.index(highest)], position, "warning")


def check_needs_profiles(found: Findings) -> None:
    if found.hourly:
        for key in ("blocks", "wind_speeds", "wind_correlation"):
            if found.case.table(key).numbered():
                found.add("Profiles replaces this table, so it is not used.", key, severity="notice")
        if found.rows["loads"] and not found.names("loads", "profile"):
            message = "No load has a profile, so the peak load lasts all year. Choose one for each load."
            found.add(message, "loads", None, "profile", "warning")
        return
    for key in STORAGE_TABLES:
        for row, _ in found.rows[key][:1]:
            message = (
                "Storage moves energy between hours, so it needs Profiles. Add them, or remove the storage."
            )
            found.add(message, key, row, "name")


def check_storage(found: Findings) -> None:
    for key in STORAGE_TABLES:
        for row, store in found.rows[key]:
            if store["efficiency"] is not None and store["efficiency"] <= 1:
                message = f"Only {store['efficiency']:g} % of the energy comes back. For 85 %, enter 85."
                found.add(message, key, row, "efficiency", "warning")
            if store["capacity_mw"] and store["energy_mwh"] == 0:
                message = "It can hold no energy, so it does nothing. Enter Power x its hours of storage."
                found.add(message, key, row, "energy_mwh", "warning")
