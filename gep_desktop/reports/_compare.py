"""What differs between two runs: their inputs, plans and profits."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from gep_desktop.case import SETTINGS, TABLES, Case, Cell, Row, Table
from gep_desktop.projects import Run
from gep_desktop.reports._outcome_tables import COMPANY, LEAST_COST, key_figures, main_result
from gep_desktop.reports._plan_words import plan_words
from gep_desktop.reports._proof import proof_status
from gep_desktop.results import MONEY, TEXT, Figures, Result, Study, SystemView, Value
from gep_desktop.studies import PARAMETERS

MOST_CHANGES = 200
"""Listed for one table."""
_MOST_ROWS_MATCHED = 5000

Change = tuple[str, str, str, str]
"""The row, the column, and the first and second value."""


def same_inputs(first: Case, second: Case) -> bool:
    """The case's name plays no part in a result."""
    return first.with_settings(name=None) == second.with_settings(name=None)


def input_changes(first: Run, second: Run) -> Figures:
    rows = [
        ["Settings", "", setting.header, _spelled(old), _spelled(new)]
        for key, setting in SETTINGS.items()
        if (old := first.case.setting(key)) != (new := second.case.setting(key))
    ]
    for key, spec in TABLES.items():
        changes = list(
            islice(_table_changes(first.case.table(key), second.case.table(key)), MOST_CHANGES + 1)
        )
        if len(changes) > MOST_CHANGES:
            changes[-1] = ("More changes, not listed", "", "", "")
        rows += [[spec.title, *change] for change in changes]
    labels = ("Table", "Row", "Column", first.name, second.name)
    return Figures("Inputs changed", [(label, TEXT) for label in labels], rows)


def plan_comparison(first: Run, second: Run) -> Figures:
    rows: list[list[Value]] = [
        [run.name, label, plan_words(result)(result.plan), result.expected_profit, proof_status(result)]
        for run in (first, second)
        for label, result in _results(run)
    ]
    columns = [("Run", TEXT), ("Point", TEXT), ("Plan", TEXT), ("Expected profit", MONEY), ("Proof", TEXT)]
    return Figures("Plans", columns, rows).without_empty("Point")


def figure_comparison(first: Run, second: Run) -> Figures | None:
    """None if either is a study, whose profits stand point by point in `plan_comparison`."""
    results = [(run.name, run.case, r) for run in (first, second) if (r := main_result(run.outcome))]
    return key_figures("Profits", results) if len(results) == 2 else None


def _results(run: Run) -> list[tuple[str, Result]]:
    outcome = run.outcome
    if isinstance(outcome, Study):
        spec = PARAMETERS[outcome.sweep.parameter]
        return [(f"{spec.label} {spec.spell(point.value)}", point.best) for point in outcome.points]
    if isinstance(outcome, SystemView):
        return [(COMPANY, outcome.company), (LEAST_COST, outcome.least_cost)]
    return [("", outcome)]


def _table_changes(old: Table, new: Table) -> Iterator[Change]:
    if old == new:
        return
    for site in dict.fromkeys(old.sites + new.sites):
        if (site in old.sites) != (site in new.sites):
            yield ("All", site, *_presence(site in old.sites))
    if max(len(old.rows), len(new.rows)) > _MOST_ROWS_MATCHED:
        yield from _series_changes(old, new)
        return
    before, after = _named_rows(old), _named_rows(new)
    for name in {**before, **after}:
        label = name[0] + (f" ({name[1]})" if name[1] > 1 else "")
        if name in before and name in after:
            yield from _row_changes(label, _cells(old, before[name]), _cells(new, after[name]))
        else:
            yield (label, "Whole row", *_presence(name in before))
    if [name for name in before if name in after] != [name for name in after if name in before]:
        yield ("All", "Order of rows", "", "changed")


def _series_changes(old: Table, new: Table) -> Iterator[Change]:
    """Long tables are series, whose rows are matched by position."""
    if len(old.rows) != len(new.rows):
        yield ("All", "Number of rows", f"{len(old.rows):,}", f"{len(new.rows):,}")
    pairs = enumerate(zip(old.rows, new.rows, strict=False), 1)
    differing = ((n, pair) for n, pair in pairs if pair[0] != pair[1] or old.sites != new.sites)
    for number, (before, after) in differing:
        yield from _row_changes(f"Row {number}", _cells(old, before), _cells(new, after))


def _spelled(cell: Cell) -> str:
    """Whole numbers are mostly years, and get no thousands separator."""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return format(cell, ",.15g") if isinstance(cell, float) else "" if cell is None else str(cell)


def _presence(in_first: bool) -> tuple[str, str]:
    return ("present", "absent") if in_first else ("absent", "present")


def _named_rows(table: Table) -> dict[tuple[str, int], Row]:
    """Rows by what names them and, among rows of one name, by their number."""
    spec = table.spec
    naming = [spec.keys.index(key) for key in spec.unique]
    fallback = [i for i, column in enumerate(spec.columns) if column.kind == "text" and column.required]
    seen: Counter[str] = Counter()
    rows = {}
    for index, row in table.numbered():
        names = (
            ", ".join(_spelled(row[i]) for i in part if row[i] is not None) for part in (naming, fallback)
        )
        name = next((name for name in names if name), f"Row {index + 1}")
        seen[name] += 1
        rows[name, seen[name]] = row
    return rows


def _cells(table: Table, row: Row) -> dict[tuple[str, bool], Cell]:
    """By header and whether it is a site's, since a site may be named like a column."""
    columns = table.spec.columns
    fixed = {
        (c.header, False): c.default if cell is None else cell for c, cell in zip(columns, row, strict=False)
    }
    return fixed | {(site, True): cell for site, cell in zip(table.sites, row[len(columns) :], strict=True)}


def _row_changes(
    label: str, before: dict[tuple[str, bool], Cell], after: dict[tuple[str, bool], Cell]
) -> Iterator[Change]:
    for column, cell in before.items():
        if column in after and after[column] != cell:
            yield (label, column[0], _spelled(cell) or "blank", _spelled(after[column]) or "blank")
