"""Plant whose output follows the weather: it gets a profile, or without hours is cut to its mean output."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from gep_desktop.case import TABLES, tidy
from gep_desktop.importing.assembly._records import Context, Record
from gep_desktop.importing.assembly._rows import assume, leave_out, section_of, tell, without
from gep_desktop.importing.assembly._series import Names
from gep_desktop.importing.assembly._trace import Trace
from gep_desktop.importing.findings import some
from gep_desktop.importing.tables import TECHNOLOGIES
from gep_desktop.importing.terms import SHARES, SPEEDS, topics_of

FASTEST = 60.0
"""In m/s."""


def technology(record: Record) -> str:
    """Which of the kinds that need a rule it is, by its own columns or else by its table's title."""
    section = section_of(record)
    if record.reading.clean and not section:
        return ""
    said = [record[key] for key in ("technology", "fuel", "group") if record.get(key)] or [section] * bool(
        section
    )
    topics = topics_of(said)
    titled = len(record.reading.topics - {"units", "output"}) == 1
    if not said and titled and not record.get("marginal_cost", 0) > 10:
        topics = record.reading.topics
    return next((name for name in TECHNOLOGIES if name in topics), "")


def only_named_as_varying(unit: Record) -> bool:
    typed = unit.reading.clean or any(map(unit.get, ("technology", "fuel", "group"))) or technology(unit)
    return not typed and bool(topics_of([unit.get("name", "")]) & {"wind", "solar", "storage"})


def numbers_other_things(trace: Trace, kind: str) -> bool:
    """Column 7 of a table of wind is not the series of thermal unit 7."""
    titled = trace.reading.topics.intersection(TECHNOLOGIES)
    return trace.name.isdecimal() and bool(titled) and kind not in titled


class Weather:
    """Hands out the series of plant. Those that are left go to the wind farms."""

    def __init__(self, context: Context, traces: list[Trace]) -> None:
        self._context, self._traces, self._used = context, traces, set[Trace]()
        self._by_header = {trace.name: trace for trace in traces}
        self._own: dict[str, Trace] = {}

    @property
    def left(self) -> list[Trace]:
        return [trace for trace in self._traces if trace not in self._used]

    def meet(self, names: list[str]) -> None:
        """Finds the series that are named after plant."""
        known = Names(names)
        self._own |= {name: trace for trace in self._traces if (name := known.find(trace.name))}

    def _trace_of(self, unit: Record) -> tuple[Trace | None, bool]:
        """Its series, and whether that is shared by all plant of its technology."""
        if trace := self._by_header.get(unit.get("series", "")):
            return trace, False
        if (trace := self._own.get(unit.get("name", ""))) and not numbers_other_things(
            trace, technology(unit)
        ):
            return trace, False
        if not (kind := technology(unit)):
            return None, False
        if (trace := self._by_header.get(unit.get("given_name", ""))) and kind in trace.reading.topics:
            return trace, False
        owned = set(self._own.values())
        rivals = [
            t
            for t in self._traces
            if t not in owned and len(t.name.split()) <= 3 and kind in topics_of([t.name])
        ]
        rivals = [
            trace for trace in rivals if unit.get("bus") and unit["bus"] in Names.parts(trace.name)
        ] or rivals
        if len(rivals) > 1:
            text = f"Several series could be that of the {kind} plant that has none of its own. Which is?"
            names = [trace.name for trace in rivals]
            answer = self._context.report.ask(
                f"series:{kind}", rivals[0].reading.block.where(), text, names, names[-1]
            )
            rivals = [rivals[names.index(answer)]]
        return (rivals[0] if rivals else None), True

    def keeps_as_unit(self, unit: Record, units: list[Record]) -> bool:
        """With hours, wind whose output is given is a unit with a profile. Speeds need a farm's turbines."""
        if not self._context.timed:
            return False
        if not self._own:
            self.meet([other["name"] for other in units if "name" in other])
        trace = self._trace_of(unit)[0]
        if trace is None or trace.unit:
            return trace is not None and trace.unit not in SPEEDS
        speeds = "speed" in trace.reading.topics or any("speed" in c.heading.terms for c in trace.choices)
        return not speeds and bool(
            np.nanmean(trace.values) <= 2 or trace.top > FASTEST or "output" in trace.reading.topics
        )

    def apply(self, units: list[Record]) -> list[Record]:
        """Returns the units that stay."""
        context = self._context
        self.meet([unit["name"] for unit in units if "name" in unit and (context.timed or technology(unit))])
        sized = [u for u in units if isinstance(u.get("capacity_mw"), float) and "profile" not in u]
        varying = [unit for unit in sized if technology(unit) or (context.timed or "series" in unit)]
        found = [(unit, *self._trace_of(unit)) for unit in varying]
        served, behind = [], defaultdict[Trace | None, float](float)
        for unit, trace, _ in found:
            behind[trace] += unit.mw
        for unit, trace, shared in found:
            if (
                trace is None
                or trace.unit in SPEEDS
                or not (
                    technology(unit) or _in_shares(trace) or "series" in unit or only_named_as_varying(unit)
                )
            ):
                continue
            self._follow(unit, trace, behind[trace], shared)
            served.append(unit)
        rest = without([unit for unit in varying if technology(unit)], served)
        factored = [unit for unit in rest if "capacity_factor" in unit]
        for unit in factored:
            unit["mean"] = unit["capacity_factor"]
        if context.timed:
            tell(context, served, "These follow their series hour by hour, as a share of their capacity")
        self._cut([unit for unit in served + factored if "mean" in unit])
        return self._without_series(units, without(rest, factored))

    def _follow(self, unit: Record, trace: Trace, capacity: float, shared: bool) -> None:
        """`capacity` is that of all the plant that has this series."""
        self._used.add(trace)
        full = self._full_output(trace, capacity or 1)
        if not self._context.timed:
            unit["mean"] = float(np.nanmean(trace.values)) / full
        elif not np.nanmin(trace.values) == trace.top == full:
            own = trace.name if shared or "series" in unit else unit.get("name", trace.name)
            unit["profile"] = self._context.add_profile(own, [(trace, 1 / full)])

    def _full_output(self, trace: Trace, capacity: float) -> float:
        """The series' value when the plant runs at its capacity."""
        report, block = self._context.report, trace.reading.block
        name, reach = f"unit:{block.name}", trace.top / capacity
        if _in_shares(trace):
            return 1
        if trace.unit and reach > 1.1:
            report.warn(trace.where, f"{trace.name} reaches {reach:,.3g} times the capacity. Check its unit.")
        elif not trace.unit and (name in report.answers or not 0.1 < reach <= 1.1):
            text = (
                f"{trace.name} names no unit, and reaches {trace.top:,.4g} for {capacity:,.6g} MW of "
                "plant. Which unit is it in?"
            )
            answer = report.ask(name, trace.where, text, ("MW", "kW", "%", "fraction"), mw=capacity)
            return {"kW": 1000 * capacity, "%": 100, "fraction": 1}.get(answer, capacity)
        elif not trace.unit:
            report.assumed_units[block.where()] = ["the output in MW"]
        return capacity

    def _cut(self, units: list[Record]) -> None:
        context = self._context
        units = [unit for unit in units if unit["mean"] != 1]
        # A reservoir keeps its capacity for the hours when it is worth most.
        stored = [unit for unit in units if context.timed and technology(unit) == "hydro"]
        for unit in stored:
            unit["energy_profile"] = context.add_profile(f"Water {100 * unit['mean']:.4g} %", unit["mean"])
        assume(context, stored, "With no series, each day's water is the capacity factor's share", warn=True)
        units = without(units, stored)
        rule = (
            "With no series, capacity is cut to the mean output"
            if context.timed
            else "Varying solar and hydro output is not modelled, so capacity is cut to the mean output"
        )
        assume(context, units, rule, warn=True)
        for unit in units:
            unit["capacity_mw"] = tidy(unit["capacity_mw"] * unit["mean"])

    def _without_series(self, units: list[Record], rest: list[Record]) -> list[Record]:
        context = self._context
        hydro, solar = ([unit for unit in rest if technology(unit) == kind] for kind in ("hydro", "solar"))
        rule = "Limits on water are not given" if context.timed else "Limits on water are not modelled"
        assume(context, hydro, f"{rule}, so these can run at full capacity all year", warn=True)
        if not solar:
            return units
        text = (
            f"Solar plant has no series or capacity factor: {some((u.label for u in solar), 4)}. What "
            "is its mean output, in % of capacity? 0 leaves it out."
        )
        where, mw = solar[0].reading.block.where(), sum(unit.mw for unit in solar)
        share = float(context.report.ask("solar-output", where, text, (), "0", mw=mw)) / 100
        if not share:
            leave_out(context, solar, "Solar plant is left out")
            return without(units, solar)
        assume(context, solar, f"Solar capacity is cut to {100 * share:g} %")
        for unit in solar:
            unit["capacity_mw"] = tidy(unit["capacity_mw"] * share)
        return units

    def apply_to_case(self) -> None:
        """The units that the case has already follow the series that are named after them."""
        context, table = self._context, self._context.case.table("units")
        if not (context.timed and self.left and table.rows):
            return
        names, position = Names(str(row[0]) for row in table.rows), TABLES["units"].keys.index("profile")
        traces = {
            name: trace
            for trace in self.left
            if trace.unit not in SPEEDS
            and not numbers_other_things(trace, "")
            and (name := names.find(trace.name))
        }
        rows = list(table.rows)
        for (index, row), unit in zip(table.numbered(), table.records(), strict=True):
            if (trace := traces.get(unit["name"])) and isinstance(unit["capacity_mw"], float):
                record = Record(
                    trace.reading, 0, {key: unit[key] for key in ("name", "capacity_mw", "count")}.items()
                )
                self._follow(record, trace, record.mw, False)
                rows[index] = (*row[:position], record.get("profile"), *row[position + 1 :])
        if traces:
            context.tables["units"] = replace(table, rows=tuple(rows))

    def reserve_for_candidates(self) -> None:
        """Keeps from the wind farms the series that are named after a candidate unit."""
        for reading in self._context.of_kind("candidate_units") if self._context.timed else ():
            self.meet(reading.names(reading.first("name")))
            named = (*reading.names(reading.first("name")), *reading.names(reading.first("series")))
            self._used |= {
                t
                for name in named
                if (t := self._own.get(name) or self._by_header.get(name))
                and "wind" not in topics_of([t.name])
            }

    def apply_to_candidates(self, units: list[Record]) -> None:
        if not self._context.timed:
            return
        self.meet([unit["name"] for unit in units if "name" in unit])
        for unit in (unit for unit in units if "profile" not in unit):
            trace, shared = self._trace_of(unit)
            if trace and _in_shares(trace):
                self._follow(unit, trace, 1.0, shared)


def _in_shares(trace: Trace) -> bool:
    return trace.unit in SHARES or (not trace.unit and trace.top <= 1.001)
