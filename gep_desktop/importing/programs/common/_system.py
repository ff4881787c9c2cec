"""A power system as a program's file gives it, in our units, with an account of what was not taken."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from gep_desktop.basics import Floats
from gep_desktop.importing.cells import Grid
from gep_desktop.importing.findings import Report
from gep_desktop.importing.programs.common._rows import Row
from gep_desktop.importing.terms import topics_of

Action = Literal["left out", "assumed"]


@dataclass(frozen=True)
class Offer:
    cost: float
    """In $/MWh, over the whole range of output."""
    steps: tuple[tuple[float, float], ...] = ()
    """Shares of capacity and their costs, where the cost is a curve."""
    rule: str = ""
    """How the one cost stands for the curve."""


@dataclass(kw_only=True, eq=False)
class Element:
    row: Row
    name: str
    buses: tuple[str, ...]
    mw: float
    """Of one unit. Infinite where there is no limit."""
    count: int = 1
    outage_rate: float | None = None
    """In %."""
    commissioning_year: int | None = None
    retirement_year: int | None = None

    @property
    def total_mw(self) -> float:
        return self.mw * self.count


@dataclass(kw_only=True, eq=False)
class Plant(Element):
    offer: Offer | None
    group: str = ""
    resource: str = ""
    """ "wind", "solar", "hydro" or "storage", where output is not at will."""
    unit_id: str = ""
    owned: bool | None = None
    emissions: float | None = None
    """In t/MWh."""
    fixed_om: float | None = None
    """In $/kW-year."""
    availability: Floats | float | None = None
    """[hour], as a share of capacity, or the same in every hour."""
    inflow: Floats | None = None
    """[hour], as a share of capacity: energy that may be used at any time of its day."""


@dataclass(kw_only=True, eq=False)
class Branch(Element):
    reactance: float
    """In p.u. of the system's base power, times the tap ratio. Zero joins the buses."""
    shift: float | None = None
    """In degrees."""


@dataclass(kw_only=True, eq=False)
class Load(Element):
    series: Floats | None = None
    """[hour], in MW. Where there is one, `mw` is its peak."""


@dataclass(kw_only=True, eq=False)
class Store(Element):
    energy_mwh: float
    """What it can give back."""
    efficiency: float
    """Of the round trip, from 0 to 1."""
    cost: float = 0.0
    group: str = ""
    caveats: list[str] = field(default_factory=list)
    """What is assumed of it, if it is kept."""


@dataclass(kw_only=True, eq=False)
class Link(Element):
    pass


@dataclass(frozen=True, eq=False)
class Clock:
    days: list[str]
    """[hour]: the day that each hour belongs to."""
    weights: Floats
    """[hour]: how often it occurs. The same throughout a day."""


@dataclass
class System:
    file: str
    report: Report
    base_mva: float = 100.0
    settings: dict[str, float | int] = field(default_factory=dict)
    buses: dict[str, tuple[float | None, float | None]] = field(default_factory=dict)
    """With their positions."""
    dead_buses: dict[str, str] = field(default_factory=dict)
    """Buses that are left out, and the reason to give for what stands at them."""
    plants: list[Plant] = field(default_factory=list)
    branches: list[Branch] = field(default_factory=list)
    loads: list[Load] = field(default_factory=list)
    stores: list[Store] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    clock: Clock | None = None
    only_with_hours: set[Literal["links", "groups"]] = field(default_factory=set)
    """What this format's import without hours leaves out, so that it gives the case that it always has."""
    used: list[Grid] = field(default_factory=list)
    """Sheets of other files that were read."""
    rows: Counter[str] = field(default_factory=Counter)
    unread: dict[str, set[Row]] = field(default_factory=lambda: defaultdict(set))
    notes: dict[tuple[Action, str, bool], list[tuple[str, float | None]]] = field(
        default_factory=lambda: defaultdict(list)
    )
    """By action, reason and whether it calls for a warning: the names concerned, and their MW."""

    def counted(self, rows: list[Row]) -> list[Row]:
        """Enters rows in the account. Each is taken to be read, unless it is then skipped or dropped."""
        self.rows.update(row.layout.table for row in rows)
        return rows

    def add(self, element: Element, in_service: bool = True) -> bool:
        """Whether it was taken."""
        for bus in element.buses:
            if bus not in self.buses and bus not in self.dead_buses:
                raise element.row.fault(f'Bus "{bus}" is not among the buses of this network. Correct it.')
        kind = {Plant: "Units", Branch: "Lines", Load: "Loads", Store: "Stores", Link: "DC links"}[
            type(element)
        ]
        if not in_service:
            self.drop([element], f"{kind} out of service are left out", warn=False)
        elif dead := next((bus for bus in element.buses if bus in self.dead_buses), None):
            self.drop(
                [element], f"{kind} {self.dead_buses[dead]} are left out", warn=isinstance(element, Load)
            )
        elif len(set(element.buses)) < len(element.buses):
            self.drop([element], f"{kind} with both ends at one bus are left out", warn=False)
        else:
            match element:
                case Plant():
                    self.plants.append(element)
                case Branch():
                    self.branches.append(element)
                case Load():
                    self.loads.append(element)
                case Store():
                    self.stores.append(element)
                case Link():
                    self.links.append(element)
            return True
        return False

    def skip(self, row: Row, name: str, reason: str, mw: float | None = None, warn: bool = True) -> None:
        self.unread[row.layout.table].add(row)
        self.note("left out", reason, name, mw, warn)

    def drop(self, elements: Iterable[Element], reason: str, warn: bool = True) -> None:
        for element in elements:
            self.skip(element.row, element.name, reason, element.total_mw, warn)

    def assume(self, elements: Iterable[Element], what: str, warn: bool = True) -> None:
        for element in elements:
            self.note("assumed", what, element.name, element.total_mw, warn)

    def note(
        self, action: Action, what: str, name: str = "", mw: float | None = None, warn: bool = True
    ) -> None:
        self.notes[action, what, warn].append((name, mw))

    def note_commitment(self, plant: Plant, minimum: float, no_load_cost: float = 0.0) -> None:
        if minimum > 0:
            self.assume([plant], "Minimum output is not modelled, so these may run at any level", warn=False)
        if no_load_cost:
            self.assume([plant], "No-load costs are not modelled and are left out", warn=False)


def resource_of(*technologies: str) -> str:
    """By the words of a fuel or technology. A generator of "Storage Hydro" is hydro."""
    topics = topics_of(technologies)
    said = " ".join(technologies).casefold()
    if "onwind" in said or "offwind" in said:
        return "wind"
    if "pump" in said and topics & {"hydro", "storage"}:
        return "storage"
    return next((name for name in ("wind", "solar", "hydro", "storage") if name in topics), "")
