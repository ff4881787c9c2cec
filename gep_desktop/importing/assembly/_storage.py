"""Builds storage from tables of its own, and from the rows of units that are stores."""

from collections import defaultdict

from gep_desktop.case import as_place, loosely, tidy
from gep_desktop.importing.assembly._records import Context, Record
from gep_desktop.importing.assembly._rows import assume, in_service, leave_out, name_rows, tell, without
from gep_desktop.importing.findings import some
from gep_desktop.importing.tables import Reading

_USUAL_HOURS, _USUAL_EFFICIENCY = "4", "85"
_NOT_MODELLED = "Storage is not modelled without hours, and is left out"


def build_storage(context: Context, from_units: list[Record]) -> None:
    readings = context.of_kind("storage")
    own = [record for reading in readings if _is_ours(reading) for record in context.read(reading)]
    foreign = [reading for reading in readings if not _is_ours(reading)]
    if not context.timed:
        leave_out(context, from_units, _NOT_MODELLED, warn=True)
        for reading in foreign:
            context.leave_table(reading, "storage is not modelled without hours", reading.has("bus"))
        context.put("storage", own)
        return
    stores = [_as_store(unit) for unit in from_units]
    for reading in sorted(foreign, key=lambda reading: not reading.has("bus")):
        rows = in_service(context, context.read(reading))
        named = {loosely(as_place(store.get("name"))): store for store in stores if "name" in store}
        known = [row for row in rows if not reading.has("bus") or loosely(as_place(row.get("name"))) in named]
        _add_to(context, named, known)
        stores += without(rows, known)
    name_rows(context, stores, "Store ", "bus")
    _complete(context, stores)
    context.put("storage", own + stores)


def candidate_storage(context: Context, from_units: list[Record]) -> list[Record]:
    stores = [_as_store(unit) for unit in from_units]
    _complete(context, stores)
    return context.records("candidate_storage") + stores


def _is_ours(reading: Reading) -> bool:
    return reading.clean and all(map(reading.has, (*reading.kind.needs, "efficiency")))


def _as_store(unit: Record) -> Record:
    """Among units, an efficiency is a share."""
    share = unit.get("round_trip") or unit.get("efficiency")
    return unit.changed(
        efficiency=share and tidy(100 * share), marginal_cost=unit.get("marginal_cost", unit.get("vom"))
    )


def _add_to(context: Context, named: dict[str, Record], rows: list[Record]) -> None:
    """A pumped store may have a row for each of its two reservoirs. The smaller one limits it."""
    groups, strays = defaultdict(list), []
    for row in rows:
        if (name := loosely(as_place(row.get("name")))) in named:
            groups[name].append(row)
        else:
            strays.append(row)
    for name, group in groups.items():
        smallest = min(group, key=lambda row: row.get("energy_mwh") or float("inf"))
        for key, value in smallest.items():
            if not named[name].get(key):
                named[name][key] = value
        context.settle(group)
    leave_out(
        context, strays, "These are not stores among the units, so their reservoirs are not used", note=False
    )


def _complete(context: Context, stores: list[Record]) -> None:
    for store in stores:
        if not store.get("efficiency") and store.keys() & {"charging", "discharging"}:
            store["efficiency"] = tidy(100 * store.get("charging", 1) * store.get("discharging", 1))
        if not store.get("energy_mwh") and store.get("store_hours") and "capacity_mw" in store:
            store["energy_mwh"] = tidy(store["store_hours"] * store["capacity_mw"])
        store["group"] = store.get("fuel") or store.get("group") or store.get("technology")
    for key, name, usual, question, rule in (
        (
            "energy_mwh",
            "storage-hours",
            _USUAL_HOURS,
            "For how many hours can it give its full power?",
            "Storage holds {:g} hours of its power",
        ),
        (
            "efficiency",
            "storage-efficiency",
            _USUAL_EFFICIENCY,
            "What is its round-trip efficiency, in %?",
            "Storage gives back {:g} % of what it takes",
        ),
    ):
        if lacking := [
            store for store in stores if not store.get(key) and isinstance(store.get("capacity_mw"), float)
        ]:
            text = f"The files do not say this of {some((store.label for store in lacking), 4)}. {question}"
            where, mw = lacking[0].reading.block.where(), sum(store.mw for store in lacking)
            answer = float(context.report.ask(name, where, text, (), usual, mw=mw))
            for store in lacking:
                store[key] = tidy(answer * (store["capacity_mw"] if key == "energy_mwh" else 1))
            assume(context, lacking, rule.format(answer))
    tell(context, stores, "Storage ends each day where it began")
