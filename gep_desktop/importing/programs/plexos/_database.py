"""The objects, memberships and properties of a PLEXOS workbook, as one of its models sees them."""

import datetime
from collections import defaultdict
from collections.abc import Iterable

from gep_desktop.importing.cells import Grid
from gep_desktop.importing.findings import some
from gep_desktop.importing.programs.common import Row, System, rows_of
from gep_desktop.importing.terms import parse_time

_DAY_ZERO = datetime.datetime(1899, 12, 30)
_NO_MODEL = "no scenarios"

Key = tuple[str, str]
"""An object's class and name."""


def referred(text: str) -> str:
    return text.removeprefix("{Object}").strip()


def date_of(row: Row, field: str) -> datetime.datetime | None:
    cell = row.cell(field)
    if cell is None or isinstance(cell, datetime.datetime):
        return cell
    try:
        return _DAY_ZERO + datetime.timedelta(days=float(cell))
    except (ValueError, OverflowError):
        if isinstance(moment := parse_time(cell), datetime.datetime):
            return moment
    raise row.fault(f'"{row.text(field)}" is not a date. Write it as 2030-01-31.', field)


class Database:
    def __init__(self, grids: Iterable[Grid], system: System) -> None:
        sheets: dict[str, list[Row]] = defaultdict(list)
        for grid in grids:
            # A long table goes on in sheets with a number after its name.
            sheets[grid.sheet.rstrip("0123456789_ ()").casefold()] += rows_of(grid, grid.sheet)
        self.system = system
        self._objects: dict[str, list[Row]] = defaultdict(list)
        for row in sheets["objects"]:
            self._objects[row.text("class")].append(row)
        self._members: dict[tuple[str, str, str], list[str]] = defaultdict(list)
        for row in sheets["memberships"]:
            key = row.text("parent_class"), row.place("parent_object"), row.text("collection")
            self._members[key].append(row.place("child_object"))
        self._attributes = {
            (r.text("class"), r.place("name"), r.text("attribute")): r for r in sheets["attributes"]
        }
        self.model = self._choose_model()
        horizon = next(iter(self.members(("Model", self.model), "Horizon")), "")
        first_day = self._attributes.get(("Horizon", horizon, "Date From"))
        self.start = date_of(first_day, "value") if first_day else None
        self._properties: dict[Key, dict[str, list[tuple[int, Row]]]] = defaultdict(lambda: defaultdict(list))
        self._asked: set[tuple[str, str]] = set()
        self._index(sheets["properties"])

    def _choose_model(self) -> str:
        models = [row.place("name") for row in self._objects["Model"]]
        if len({frozenset(self.members(("Model", model), "Scenarios")) for model in models}) < 2:
            return models[0] if models else _NO_MODEL
        text = "Each PLEXOS model switches on its own scenarios. Which model is to be imported?"
        return self.system.report.ask("model", self.system.file, text, (*models, _NO_MODEL), models[0])

    def _index(self, rows: list[Row]) -> None:
        """Scenarios override the base data, and one another by Read Order and then by name."""
        scenarios = sorted(
            self.members(("Model", self.model), "Scenarios"),
            key=lambda name: (self.attribute(("Scenario", name), "Read Order") or 0, name.casefold()),
        )
        rank = {name: index for index, name in enumerate(["", *scenarios])}
        for row in rows:
            if (order := rank.get(referred(row.text("scenario")))) is None:
                continue
            key, name = (row.text("child_class"), row.place("child_object")), row.text("property").casefold()
            if row.text("parent_class") != "System":
                key = (
                    f"{row.text('parent_class')}.{row.text('collection')}",
                    f"{row.place('parent_object')}.{key[1]}",
                )
            self._properties[key][name].append((order, row))

    def objects(self, kind: str) -> list[tuple[Key, Row]]:
        return [((kind, row.place("name")), row) for row in self._objects[kind]]

    def members(self, key: Key, collection: str) -> list[str]:
        return self._members.get((*key, collection), [])

    def attribute(self, key: Key, name: str) -> float | None:
        row = self._attributes.get((*key, name))
        return row.optional("value") if row else None

    def entries(self, key: Key, name: str) -> list[Row]:
        """Every row of a property, in rising order of priority."""
        self._asked.add((key[0], name.casefold()))
        ranked = self._properties.get(key, {}).get(name.casefold(), [])
        ranked = sorted(ranked, key=lambda pair: (pair[0], date_of(pair[1], "date_from") or _DAY_ZERO))
        return [row for _, row in ranked]

    def bands(self, key: Key, name: str) -> list[Row]:
        """The row of each band that holds at the start of the horizon."""
        rows = self.entries(key, name)
        dates = [date for row in rows if (date := date_of(row, "date_from"))]
        start = self.start or min(dates, default=_DAY_ZERO)
        holding = [
            r for r in rows if (date_of(r, "date_from") or start) <= start <= (date_of(r, "date_to") or start)
        ]
        if name != "Units" and any(
            row.text("date_to") or (date_of(row, "date_from") or start) > start for row in rows
        ):
            self.system.note("assumed", f"A {name} that changes by date keeps its first value", key[1])
            holding = holding or [row for row in rows if name != "Rating" and not row.text("date_to")][:1]
        if any(row.text("pattern") for row in holding):
            what = f"{name} by timeslice is not applied: the value without one holds, or else the last"
            self.system.note("assumed", what, key[1])
        chosen: dict[float, Row] = {}
        for row in sorted(holding, key=lambda row: not row.text("pattern")):
            chosen[row.number("band_id", 1)] = row
        return [chosen[band] for band in sorted(chosen)]

    def unused(self, kinds: Iterable[str]) -> dict[str, list[Key]]:
        """The properties that no reader asked for, and the objects that have them."""
        found: dict[str, list[Key]] = defaultdict(list)
        for key, properties in self._properties.items():
            for name, ranked in properties.items() if key[0] in kinds else ():
                if (key[0], name) not in self._asked:
                    found[f"{key[0]} {ranked[0][1].text('property')}"].append(key)
        return found

    def other_classes(self, known: Iterable[str]) -> str:
        left = self._objects.keys() - set(known)
        return some(f"{len(self._objects[kind])} {kind}" for kind in sorted(left) if self._objects[kind])
