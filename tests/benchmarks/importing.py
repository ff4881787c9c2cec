"""How import time depends on formatting and size. Run: python -m tests.benchmarks.importing"""

import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np

from gep_desktop.basics import InputError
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
        main(Path(name))
