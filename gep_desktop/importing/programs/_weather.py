"""Reads SAM wind resource files and renewables.ninja downloads."""

from gep_desktop.importing.cells import Allowance, Grid
from gep_desktop.importing.findings import Report


def read_weather(text: str, allowance: Allowance, report: Report) -> Grid | None:
    return None
