"""Builds the case's Profiles."""

from dataclasses import replace

from gep_desktop.case import Cell, Table, tidy
from gep_desktop.importing.assembly._records import Context, table_of
from gep_desktop.importing.tables import Choice, Reading


def build_profiles(context: Context) -> None:
    for number, reading in enumerate(context.of_kind("profiles")):
        if number:
            message = "Only one table can be Profiles. Merge them, or set one to not imported."
            context.report.error(reading.block.where(), message)
        context.tables["profiles"] = _as_it_stands(context, reading)


def _as_it_stands(context: Context, reading: Reading) -> Table:
    """A header is the profile's name, whatever unit it seems to hold, and a blank stays blank."""
    table, choices = table_of("profiles", context.read(reading)), reading.all("per_site")
    columns = [_cells(context, reading, choice) for choice in choices]
    hours = zip(*columns, strict=True) if columns else [()] * len(table.rows)
    rows = tuple(row + hour for row, hour in zip(table.rows, hours, strict=True))
    return replace(table, rows=rows, sites=tuple(choice.heading.name for choice in choices))


def _cells(context: Context, reading: Reading, choice: Choice) -> list[float] | list[Cell]:
    if (plain := context.numbers.plain(reading, choice)) is not None:
        return plain
    return [
        q
        if not isinstance(q, tuple)
        else tidy(q[0] / 100)
        if q[1] == "%"
        else q[0]
        if not q[1]
        else f"{q[0]:g} {q[1]}"
        for q in context.numbers.column(reading, choice)
    ]
