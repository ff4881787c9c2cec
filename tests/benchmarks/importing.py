"""How import time depends on formatting and size. Run: python -m tests.benchmarks.importing [pandas]"""

import sys
import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd

from gep_desktop.basics import InputError
from gep_desktop.importing import Importer
from gep_desktop.importing.cells._grid import MOST_CELLS, letter
from gep_desktop.projects._load import load_case
from tests.importing.sheets import xlsx
from tests.importing.test_formats import formatted_to_the_end, rewritten

HOURS, SITES = 87_600, 100


def seconds(path):
    start = time.process_time()
    try:
        load_case(path)
    except InputError as error:
        if "limit" not in str(error):
            raise
    return time.process_time() - start


def unpacking(path):
    start = time.process_time()
    with zipfile.ZipFile(path) as archive:
        archive.testzip()
    return time.process_time() - start


def wind_workbook(path, speeds):
    book = xlsx(path, {"Wind speeds": [["Hour", *(f"S{site}" for site in range(speeds.shape[1]))]]})
    letters = [letter(column) for column in range(speeds.shape[1] + 1)]
    rows = "".join(
        f'<row r="{n}">'
        + "".join(f'<c r="{c}{n}"><v>{v}</v></c>' for c, v in zip(letters, (n - 1, *row), strict=True))
        + "</row>"
        for n, row in enumerate(speeds.tolist(), 2)
    )
    return rewritten(book, lambda xml: xml.replace(b"</sheetData>", rows.encode() + b"</sheetData>"))


def against_pandas(folder):
    """A year of load at 73 buses in the usual layouts. The aim is three times pandas' time, plus a second."""
    hours = pd.date_range("2030-01-01", periods=8760, freq="h", name="Time")
    loads = (np.random.default_rng(1).uniform(50, 150, (8760, 73))).round(2)
    wide = pd.DataFrame(loads, hours, [f"N{bus}" for bus in range(1, 74)])
    long = wide.melt(ignore_index=False, var_name="Bus", value_name="Load (MW)")
    days = pd.DataFrame(loads[:, 0].reshape(365, 24), pd.Index(hours[::24].date, name="Date"), range(1, 25))
    layouts = {
        "A column a bus, CSV": lambda path: wide.to_csv(path),
        "The same under bus numbers, with no time": lambda path: wide.set_axis(range(1, 74), axis=1).to_csv(
            path, index=False
        ),
        "The same with decimal commas and day-first dates": lambda path: wide.to_csv(
            path, sep=";", decimal=",", date_format="%d.%m.%Y %H:%M"
        ),
        "A row an hour and bus, CSV": lambda path: long.to_csv(path),
        "A row a bus, hours across, CSV": lambda path: (
            wide.set_axis(range(1, 8761)).T.rename_axis("Bus").to_csv(path)
        ),
        "A row a day, CSV": lambda path: days.to_csv(path),
        "A column a bus, .xlsx": lambda path: wide.to_excel(path, sheet_name="Load"),
    }
    (folder / "buses.csv").write_text(
        "Bus,X,Y\n" + "".join(f"N{n},0,0\n{n},0,0\n" for n in range(1, 74)), "utf-8"
    )
    for name, write in layouts.items():
        path = folder / f"load.{'xlsx' if 'xlsx' in name else 'csv'}"
        write(path)
        start = time.process_time()
        (pd.read_excel if path.suffix == ".xlsx" else pd.read_csv)(
            path, **({"sep": ";", "decimal": ","} if "commas" in name else {})
        )
        middle = time.process_time()
        outcome = Importer([path, folder / "buses.csv"]).run()
        theirs, ours = middle - start, time.process_time() - middle
        assert not outcome.failed
        assert outcome.case.table("blocks").rows
        print(f"{name}: {ours:.2f} s, pandas {theirs:.2f} s, {ours / (3 * theirs + 1):.2f} of the aim")
        del outcome


def main(folder):
    speeds = (np.random.default_rng(1).weibull(2, (HOURS, SITES)) * 8).round(2)
    year = wind_workbook(folder / "year.xlsx", speeds[:8760, :10])
    plain = min(map(seconds, [year] * 5))
    formatted = min(map(seconds, [formatted_to_the_end(year, 8762)] * 5))
    print(f"A year at 10 sites: {plain:.2f} s")
    print(f"Formatted to row 1,048,576: {formatted / plain:.2f} x ({unpacking(year):.2f} s is unzipping)")
    header = ",".join(["Hour", *(f"S{site}" for site in range(SITES))])
    table = np.column_stack([np.arange(1, HOURS + 1), speeds])
    np.savetxt(folder / "wind speeds.csv", table, "%g", ",", header=header, comments="")
    for path in (folder / "wind speeds.csv", wind_workbook(folder / "decade.xlsx", speeds)):
        took = seconds(path)
        print(f"Ten years at 100 sites (100 x the cells), {path.suffix}: {took / plain:.0f} x, {took:.0f} s")
    (folder / "over.csv").write_text("1,2,3,4,5\n" * (MOST_CELLS // 4))
    print(f"Refusing a CSV file past the cell limit: {seconds(folder / 'over.csv') / plain:.2f} x")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        (against_pandas if "pandas" in sys.argv else main)(Path(name))
