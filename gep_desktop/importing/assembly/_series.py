"""Reads hourly series, whether hours run down, across, or down with one row for each hour and place."""

import datetime
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import product, repeat
from typing import Any

import numpy as np

from gep_desktop.basics import Floats
from gep_desktop.case import as_place, loosely
from gep_desktop.importing.assembly._records import Context
from gep_desktop.importing.assembly._trace import Stretch, Trace
from gep_desktop.importing.findings import some
from gep_desktop.importing.tables import Choice, Reading, is_number, runs_across
from gep_desktop.importing.terms import (
    DIMENSIONS,
    ENERGIES,
    parse_times,
    split_header,
    steps,
    terms_of,
    words,
)


class Names:
    """Finds which of some names a header means: "n1", "N1", "n1 (MW)" and "Load n1" all mean n1."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = set(names)
        forms = Counter(map(loosely, self._exact))
        self._loose = {loosely(name): name for name in self._exact if forms[loosely(name)] == 1}

    @staticmethod
    def parts(header: str) -> list[str]:
        """The pieces of a header such as "North.Solar", any of which may be a name."""
        return re.split(r"[\s._:/-]+", header)

    def find(self, header: str) -> str | None:
        if header in self._exact:
            return header
        bare = split_header(header).text
        parts = words(bare)
        trimmed = [
            " ".join(rest)
            for cut in range(1, min(len(parts), 5))
            for extra, rest in ((parts[:cut], parts[cut:]), (parts[-cut:], parts[:-cut]))
            if all(_is_label_word(word) for word in extra)
        ]
        for text in (header, as_place(header), bare):
            if text in self._exact:
                return text
        return next(
            (self._loose[form] for form in map(loosely, (header, bare, *trimmed)) if form in self._loose),
            None,
        )


def _is_label_word(word: str) -> bool:
    return word in ("at", "mw", "z", "elec", "electricity") or bool(
        terms_of(word).keys() & {"load", "bus", "area", "site", "speed", "wind", "capacity"}
    )


def column_values(context: Context, reading: Reading, choice: Choice) -> Floats:
    """In MW, m/s or a share, as far as the unit is known."""
    assert choice.field
    factors = DIMENSIONS.get(choice.field.dimension, {})
    choice.used_unit = choice.unit
    factor = factors.get(choice.unit, 1.0)
    if (plain := context.numbers.plain(reading, choice)) is not None:
        return np.array(plain) * factor
    quantities = context.numbers.column(reading, choice, strict=True)
    return np.array(
        [q[0] * factors.get(q[1], factor) if isinstance(q, tuple) else np.nan for q in quantities]
    )


def read_traces(context: Context) -> list[Trace]:
    traces = []
    for reading in context.of_kind("load_series", "wind_series"):
        found = _traces(context, reading) if reading.block.rows else []
        traces += [trace for trace in found if not np.isnan(trace.values).all()]
    return traces


def _traces(context: Context, reading: Reading) -> list[Trace]:
    block, key = reading.block, reading.first("key")
    choices = [*reading.all("load"), *reading.all("wind")]
    kept, times = _times(context, reading)
    rows = _by_key(block.cells(key.heading.column), kept) if key else {"": np.array(kept, dtype=np.intp)}
    values = [column_values(context, reading, choice) for choice in choices]
    energies = [column for choice, column in zip(choices, values, strict=True) if choice.unit in ENERGIES]
    if energies and rows:
        step = _step_hours(context, reading, [times[index] for index in next(iter(rows.values()))])
        for column in energies:
            column /= step
    across, traces = runs_across(reading), []
    matrix = np.array(values if across else []).T
    last: list[Any] | None = None
    own: list[Hashable] = []
    rivals = Counter(map(_role, choices))
    for name, positions in rows.items():
        indexes = positions.tolist()
        stamps = list(map(times.__getitem__, indexes))
        if stamps != last:
            last, own = stamps, _told_apart(stamps)
            if across:
                own = list(product(own, range(len(choices))))
            else:
                _check_steps(context, reading, stamps)
            stretch = (Stretch(reading, indexes, stamps, len(choices) if across else 1),)
        if across:
            grid = matrix[positions].ravel()
            role = "wind" if terms_of(name).keys() & {"wind", "speed"} else _role(choices[0])
            unit = choices[0].unit or split_header(name).unit
            grid *= 1.0 if choices[0].unit else DIMENSIONS[f"{role} series"].get(unit, 1.0)
            traces.append(Trace(name or role.capitalize(), role, own, grid, unit, reading, choices, stretch))
            continue
        for choice, column in zip(choices, values, strict=True):
            role = _role(choice)
            label = f"{name} {choice.heading.name}".strip() if rivals[role] > 1 or not name else name
            traces.append(Trace(label, role, own, column[positions], choice.unit, reading, [choice], stretch))
    return traces


def _by_key(cells: list[Any], kept: list[int]) -> dict[str, np.ndarray]:
    """The positions of each name's rows."""
    numbers: dict[str, int] = {}
    number_of = {cell: numbers.setdefault(as_place(cell), len(numbers)) for cell in dict.fromkeys(cells)}
    indexes = np.array(kept, dtype=np.intp)
    keys = np.fromiter(map(number_of.__getitem__, cells), np.intp, len(cells))[indexes]
    ends = np.cumsum(np.bincount(keys, minlength=len(numbers)))
    parts = np.split(indexes[np.argsort(keys, kind="stable")], ends[:-1])
    return {name: part for name, part in zip(numbers, parts, strict=True) if part.size}


def _times(context: Context, reading: Reading) -> tuple[list[int], list[Any]]:
    """The rows that have a time, and each row's time. The others hold a maximum, a mean or the like."""
    block = reading.block
    columns = [
        block.cells(choice.heading.column) for choice in reading.all("time") if not choice.heading.empty
    ]
    timed = [cells for cells in columns if cells[0] is not None and is_number(cells[0])]
    ends = range(max(len(block.rows) - 10, 1), len(block.rows)) if timed else ()
    odd = [i for i in ends if not any(cells[i] is not None and is_number(cells[i]) for cells in timed)]
    sparse = any(None in cells[: len(cells) // 2] for cells in timed)
    odd = [] if sparse else odd
    if odd:
        numbers = some(block.grid.numbers[block.rows[index]] for index in odd)
        context.report.warn(
            block.where(), f"Rows at the end that have no date or hour are skipped: {numbers}."
        )
    kept = list(range(len(block.rows)))
    for index in reversed(odd):
        for cells in (kept, *columns):
            del cells[index]
    times: list[Any] = list(zip(*map(parse_times, columns), strict=True)) if columns else [()] * len(kept)
    for index in odd:
        times.insert(index, None)
    return kept, times


def _step_hours(context: Context, reading: Reading, times: list[tuple[Any, ...]]) -> float:
    """Energy is power only where each value covers one hour."""
    block, count = reading.block, len(reading.all("load") + reading.all("wind"))
    if runs_across(reading):
        hours = {48: 0.5, 96: 0.25}.get(count, 1.0)
    elif len(times) > 2 and len(times[0]) == 1 and isinstance(times[0][0], datetime.datetime):
        hours = (
            steps(sorted({time[0] for time in times})).most_common(1)[0][0].total_seconds() / 3600
            if len(set(times)) > 1
            else 1.0
        )
    elif len(times) in (24, 168, 8760, 8784):
        hours = 1.0
    else:
        text = "The values are energy. How many hours does each one cover?"
        hours = float(context.report.ask(f"step-hours:{block.name}", block.where(), text, ())) or 1.0
    context.report.notice(block.where(), f"Energy became mean power over steps of {hours:g} h.")
    return hours


def _role(choice: Choice) -> str:
    return choice.field.key if choice.field else ""


def _told_apart(times: list[Any]) -> list[Hashable]:
    """A time may come twice, as when clocks go back."""
    if len(set(times)) == len(times):
        return list(zip(times, repeat(0)))
    seen: Counter[Hashable] = Counter()
    keys: list[Hashable] = []
    for time in times:
        keys.append((time, seen[time]))
        seen[time] += 1
    return keys


def _check_steps(context: Context, reading: Reading, times: list[tuple[Any, ...]]) -> None:
    if len(times) > 2 and len(times[0]) == 1 and isinstance(times[0][0], datetime.datetime):
        counts = steps(sorted(time[0] for time in times))
        usual, even = counts.most_common(1)[0]
        if usual and (odd := counts.total() - even):
            message = f"{odd:,} time steps differ from the usual {usual}. Every row counts the same."
            context.report.warn(reading.block.where(), message)


def pooled(context: Context, traces: list[Trace]) -> list[Trace]:
    """Tables with the same names in the same units, such as one sheet a year, follow one another."""
    tables: dict[Reading, list[Trace]] = defaultdict(list)
    for trace in traces:
        tables[trace.reading].append(trace)
    result: dict[frozenset[tuple[str, str]], dict[str, Trace]] = {}
    for number, (reading, members) in enumerate(tables.items()):
        by_name = {trace.name: trace for trace in members}
        if len(by_name) < len(members):
            twice = some(name for name, count in Counter(t.name for t in members).items() if count > 1)
            context.report.error(reading.block.where(), f"Duplicate columns: {twice}. Rename or remove one.")
        first = result.setdefault(frozenset((trace.name, trace.unit) for trace in members), by_name)
        if first is not by_name and (
            _same_dates(first[members[0].name], members[0]) or not _follows(context, first, by_name)
        ):
            _choose_between(context, first, by_name)
        elif first is not by_name:
            for name, trace in by_name.items():
                times = [*first[name].times, *((number, time) for time in trace.times)]
                first[name] = replace(
                    first[name],
                    times=times,
                    values=np.append(first[name].values, trace.values),
                    stretches=first[name].stretches + trace.stretches,
                )
    return [trace for group in result.values() for trace in group.values()]


def _follows(context: Context, first: dict[str, Trace], second: dict[str, Trace]) -> bool:
    one, other = (next(iter(traces.values())) for traces in (first, second))
    block = other.reading.block
    text = f"This series is taken to continue the one in {one.reading.block.name}."
    if set(other.times).isdisjoint(one.times):
        context.report.warn(block.where(), text)
        return True
    text = f"{text} Does it, or is it another quantity over the same hours?"
    choices = ("continues", "same-hours")
    return context.report.ask(f"follows:{block.name}", block.where(), text, choices, choices[0]) == choices[0]


def _same_dates(one: Trace, other: Trace) -> bool:
    """Hours that are only numbered may be those of another year."""
    stamp = other.stretches[0].stamps[0]
    years = (choice for choice in other.reading.all("time") if "year" in choice.heading.terms)
    dated = any(isinstance(part, datetime.datetime) and part.year > 1900 for part in stamp) or any(years)
    return dated and 2 * len(set(other.times).intersection(one.times)) > len(other.times)


def _choose_between(context: Context, first: dict[str, Trace], second: dict[str, Trace]) -> None:
    """Two tables over the same hours hold different quantities. `first` keeps the one that is meant."""
    earlier, later = (next(iter(traces.values())).reading for traces in (first, second))
    idle = not any(np.nan_to_num(trace.values).any() for trace in second.values())
    text = (
        f"{later.block.name} has the same columns and hours as {earlier.block.name}. Leave it out, let it "
        "replace that, or add the two?"
    )
    name, choices = f"copy:{later.block.name}", ("leave-out", "replace", "add")
    active = "p" in words(earlier.block.name) and "p" not in words(later.block.name)
    answer = (
        "leave-out"
        if idle
        else context.report.ask(name, later.block.where(), text, choices, "leave-out" if active else None)
    )
    if answer == "add":
        for name, trace in second.items():
            first[name] = replace(first[name], values=_matched(context, [first[name], trace]).sum(axis=1))
        return
    dropped, kept = (earlier, later) if answer == "replace" else (later, earlier)
    first.update(second if answer == "replace" else {})
    context.leave_table(
        dropped, "it is all zeros" if idle else f"{kept.block.name} has the same columns and hours", False
    )


def total_among(traces: list[Trace]) -> Trace | None:
    """The one that is the sum of the others, to within their rounding."""
    if len(traces) < 3 or len({len(trace.values) for trace in traces}) > 1:
        return None
    matrix = np.nan_to_num(np.column_stack([trace.values for trace in traces]))
    largest = int(matrix.sum(axis=0).argmax())
    rest = matrix.sum(axis=1) - matrix[:, largest]
    near = np.abs(rest - matrix[:, largest]) <= 0.005 * np.abs(rest)
    return traces[largest] if rest.any() and near.mean() > 0.95 else None


def aligned(context: Context, traces: list[Trace]) -> Floats:
    """One row an hour that every trace has, and one column a trace."""
    first, report = traces[0], context.report
    if all(trace.times is first.times or trace.times == first.times for trace in traces):
        matrix = np.column_stack([trace.values for trace in traces])
    else:
        matrix = _matched(context, traces)
    complete = ~np.isnan(matrix).any(axis=1)
    if not complete.any():
        report.error(
            first.where, f"No hour has a value for all of {some(t.name for t in traces)}. Check the series."
        )
    elif not complete.all():
        gaps = some(
            trace.name for trace, column in zip(traces, matrix.T, strict=True) if np.isnan(column).any()
        )
        message = (
            f"{(~complete).sum():,} of {len(matrix):,} hours are left out, because values are missing "
            f"for: {gaps}."
        )
        report.warn(first.reading.block.where(), message)
        report.note("left out", message)
    return matrix[complete]


def _matched(context: Context, traces: list[Trace]) -> Floats:
    position = {time: index for index, time in enumerate(traces[0].times)}
    matrix = np.full((len(position), len(traces)), np.nan)
    found = {id(t.times): t.times for t in traces}
    places = {key: np.array([position.get(time, -1) for time in times]) for key, times in found.items()}
    for column, trace in enumerate(traces):
        indexes = places[id(trace.times)]
        if (indexes >= 0).any():
            matrix[indexes[indexes >= 0], column] = trace.values[indexes >= 0]
        elif len(indexes) == len(position):
            matrix[:, column] = trace.values
            message = (
                f"Its times are not those of {traces[0].reading.block.name}, so the two are matched row "
                "by row."
            )
            context.report.warn(trace.reading.block.where(), message)
    return matrix
