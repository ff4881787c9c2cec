"""Plant whose output follows the weather, where the file gives no series for it."""

from collections.abc import Iterable

from gep_desktop.case import tidy
from gep_desktop.importing.findings import some
from gep_desktop.importing.programs.common._system import Plant, System

_USUAL_OUTPUT = {"wind": "35", "solar": "0"}


def settle_output(system: System) -> None:
    """Gives wind and solar a mean output, and leaves out what cannot be placed."""
    unknown = [plant for plant in system.plants if plant.availability is None and plant.inflow is None]
    gone = {plant for plant in unknown if plant.resource == "storage"}
    system.drop(
        filter(gone.__contains__, unknown), "Storage with no energy capacity is left out; enter it in Storage"
    )
    hydro = (plant for plant in unknown if plant.resource == "hydro")
    system.assume(hydro, "No limit on water is given, so these can run at full capacity all year")
    for resource, usual in _USUAL_OUTPUT.items():
        if not (plants := [plant for plant in unknown if plant.resource == resource]):
            continue
        text = (
            f"No {resource} data is given for {some((plant.name for plant in plants), 4)}. What is their "
            "mean output, in % of capacity? 0 leaves them out."
        )
        mw = sum(plant.total_mw for plant in plants)
        percent = float(system.report.ask(f"{resource}-output", system.file, text, (), usual, mw=mw))
        if percent > 100:
            system.report.error(
                system.file, f"A mean {resource} output of {percent:g} % is above 100. Lower it."
            )
        if percent:
            system.assume(
                plants, f"With no {resource} series, these give {percent:g} % in every hour", warn=False
            )
        else:
            system.drop(plants, f"{resource.capitalize()} plant with no series is left out", warn=False)
            gone.update(plants)
        for plant in plants:
            plant.availability = percent / 100
    system.plants = [plant for plant in system.plants if plant not in gone]


def derate(plants: Iterable[Plant]) -> None:
    """A share that is the same in every hour is just a smaller plant."""
    for plant in plants:
        if isinstance(plant.availability, float):
            plant.mw, plant.availability = tidy(plant.mw * plant.availability), None
