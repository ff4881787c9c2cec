"""The exact readers against pandas, and against size. Run: python -m tests.benchmarks.formats"""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from gep_desktop.importing import Importer
from gep_desktop.importing.tables import Mapping
from tests.paths import PUBLIC_DATA


def seconds(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def importing(path):
    return seconds(lambda: Importer([path]).run(Mapping(hourly=True)))


def pypsa_year(folder, buses):
    """A ring with a load and a wind farm at each bus, each with its own year."""
    folder.mkdir()
    names, draw = [f"B{bus}" for bus in range(buses)], np.random.default_rng(1)
    tables = {
        "buses": {"v_nom": 380},
        "lines": {"bus0": names, "bus1": np.roll(names, 1), "x": 9, "s_nom": 500},
        "generators": {"bus": names, "p_nom": 300, "carrier": "wind"},
        "loads": {"bus": names},
    }
    for table, columns in tables.items():
        pd.DataFrame(columns, index=names).to_csv(folder / f"{table}.csv", index_label="name")
    hours = pd.date_range("2030-01-01", periods=8760, freq="h")
    pd.DataFrame({"snapshot": hours, "objective": 1.0}).to_csv(folder / "snapshots.csv")
    for table, most in (("loads-p_set", 100), ("generators-p_max_pu", 1)):
        pd.DataFrame(draw.uniform(0, most, (8760, buses)).round(4), columns=names).to_csv(
            folder / f"{table}.csv"
        )
    return folder


def psse_ring(path, buses):
    numbers = range(1, buses + 1)
    sections = (
        [f"{n},'BUS {n}',230.0,1,1,1,1,1.0,0.0,1.1,0.9,1.1,0.9" for n in numbers],
        [f"{n},'1',1,1,1,10.0,1.0,0,0,0,0,1,1" for n in numbers],
        [],
        [f"{n},'1',0,0,99,-99,1.0,0,100,0,1,0,0,1,1,100,80,0,1,1" for n in numbers[::5]],
        [f"{n},{n % buses + 1},'1',0.01,0.1,0,120,130,140,0,0,0,0,1,1,0,1,1" for n in numbers],
        [],
    )
    path.write_text(
        "0,100,33\n\n\n" + "".join(f"{line}\n" for lines in sections for line in (*lines, 0)) + "Q\n"
    )
    return path


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        importing(pypsa_year(folder / "warm", 3))
        folders = [pypsa_year(folder / f"PyPSA, a year at {n} buses", n) for n in (50, 200)]
        for path in filter(Path.exists, [*folders, PUBLIC_DATA / "pypsa-scigrid-de"]):
            theirs = seconds(lambda path=path: [pd.read_csv(file) for file in path.glob("*.csv")])
            print(f"{path.name}: {importing(path):.2f} s; pandas {theirs:.2f} s")
        if (book := PUBLIC_DATA / "plexos" / "rts_PLEXOS.xlsx").exists():
            theirs = seconds(lambda: pd.read_excel(book, None))
            print(f"{book.name}: {importing(book):.2f} s; pandas {theirs:.2f} s")
        for buses in (5_000, 20_000):
            path = psse_ring(folder / f"{buses}.raw", buses)
            theirs = seconds(lambda path=path: pd.read_csv(path, names=range(24), low_memory=False))
            print(f"PSS/E, {buses:,} buses: {importing(path):.2f} s; pandas {theirs:.2f} s")


if __name__ == "__main__":
    main()
