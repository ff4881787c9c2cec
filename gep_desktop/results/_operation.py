"""How the system runs, hour by hour, under a plan. Worked out on request and never stored."""

from dataclasses import dataclass

from gep_desktop.basics import Floats, Ints


@dataclass(frozen=True)
class PlantHours:
    name: str
    bus: str
    group: str
    """Its Group, or else what it is: Wind, Storage, the weather-driven or the other units."""
    company: bool
    new: bool
    available_mw: Floats
    """By hour."""
    output_mw: Floats
    """By hour. Negative while a store charges."""
    stored_mwh: Floats | None = None
    """At the end of each hour, for a store."""


@dataclass(frozen=True)
class Operation:
    """Every hour of Profiles in one year of one future, with nothing out."""

    year: int
    future: int
    days: tuple[str, ...]
    weights: Floats
    """By day."""
    first_hour: Ints
    """By day, then the number of hours. Day d is hours `first_hour[d]` to `first_hour[d + 1]`."""
    buses: tuple[str, ...]
    prices: Floats
    """$/MWh by hour and bus."""
    mean_price: Floats
    """$/MWh by hour, weighted by load."""
    load_mw: Floats
    """By hour, net of embedded generation that is used."""
    shed_mw: Floats
    """By hour."""
    plant: tuple[PlantHours, ...]
