"""Formats that we know and do not read, each with the way to get its data out."""

from pathlib import Path

from gep_desktop.importing.programs.common import first_lines

_TO_RAW = "save the case as a PSS/E .raw file, version 33, and import that"
_BY_SUFFIX = {
    ".sav": (
        "a saved case of PSS/E or PSLF",
        "In PSS/E choose File, Save, Power Flow Raw Data, and import the .raw",
    ),
    ".rawx": (
        "PSS/E's extended JSON format",
        "In PSS/E choose File, Save, Power Flow Raw Data, and import the .raw",
    ),
    ".dyr": ("PSS/E dynamics data", "It holds no network. Import the .raw file that goes with it"),
    ".pwb": ("a PowerWorld case", f"In Simulator use File, Save Case As to {_TO_RAW}"),
    ".pwd": ("a PowerWorld diagram", f"Open its case in Simulator, {_TO_RAW}"),
    ".aux": ("a PowerWorld auxiliary file", f"Load it in Simulator, {_TO_RAW}"),
    ".epc": ("a PSLF case", f"In PSLF or PowerWorld, {_TO_RAW}"),
    ".pfd": ("a PowerFactory project", f"In PowerFactory use File, Export to {_TO_RAW}"),
    ".dgs": ("a PowerFactory DGS file", f"In PowerFactory use File, Export to {_TO_RAW}"),
    ".uct": ("a UCTE-DEF file", f"Open it in your power flow program, {_TO_RAW}"),
    ".mat": (
        "a MATLAB data file",
        "For a MATPOWER case, run savecase('case.m', loadcase('FILE')) and import the .m",
    ),
    ".p": ("a Python pickle, which is never opened", "For pandapower, write it with to_json and import that"),
    ".gdx": ("a GAMS data file", "Write its tables to a workbook with gdxxrw or gdxdump, and import that"),
    **dict.fromkeys(
        (".nc", ".nc4", ".h5", ".hdf5"),
        (
            "a netCDF or HDF5 file",
            "For a PyPSA network, run pypsa.Network('FILE').export_to_csv_folder('network') and import "
            "that folder. For weather data, write the series to a CSV file",
        ),
    ),
}
_BY_CONTENT = {
    "<MasterDataSet": ("a PLEXOS database", "Export it from PLEXOS to an Excel workbook, and import that"),
    "iec.ch/TC57": ("a CIM or CGMES model", f"Open it in your power flow program, {_TO_RAW}"),
}
_GENX = (
    "This is a GenX case, which is not read as a whole. Copy its resources to a sheet with the columns "
    "Name, Bus (the zone), Capacity (MW) and Marginal cost ($/MWh), and its Network.csv to a sheet of DC "
    "links. Import those together with Demand_data.csv."
)


def unread_format(path: Path) -> str | None:
    """What to tell the user of a file or folder in such a format."""
    if path.is_dir():
        marks = ("settings/genx_settings.yml", "Settings/genx_settings.yml", "system/Demand_data.csv")
        old = (path / "Generators_data.csv").is_file() and (path / "Fuels_data.csv").is_file()
        return _GENX if old or any((path / mark).is_file() for mark in marks) else None
    known = _BY_SUFFIX.get(path.suffix.lower())
    if not known and path.suffix.lower() in (".xml", ".rdf"):
        start = "".join(first_lines(path)[:20])
        known = next((named for mark, named in _BY_CONTENT.items() if mark in start), None)
    if not known or not path.is_file():
        return None
    return f"This is {known[0]}, a format that is not read. {known[1].replace('FILE', path.name)}."
