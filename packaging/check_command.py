"""Tries a frozen `gep` on the jobs whose modules load late. On any system: check_command.py PATH_OF_GEP."""

import json
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import openpyxl

from bootstrap import ROOT
from trial_desktop import require, run

sys.path.append(str(ROOT))
from tests.importing import sheets

PROFIT = 963_409
"""Of rts24-failures, found by trying every plan."""


def check_command(gep: Path, folder: Path, **options: Any) -> str:
    def answer(*words: object) -> dict:
        return json.loads(run(gep, *words, "--json", **options))

    case = Path(shutil.copy(ROOT / "cases" / "rts24-failures.xlsx", folder / "réseau 24.xlsx"))
    solved = answer("solve", case, "--workers", 2, "-o", folder / "results.xlsx")
    require(abs(solved["expected_profit"] - PROFIT) <= 1, f"two workers gave {solved['expected_profit']}")
    require(len(openpyxl.load_workbook(folder / "results.xlsx").sheetnames) > 1, "the workbook is empty")
    builds = [f"--build={build['candidate']}@{build['location']}" for build in solved["plan"]]
    require("963" in run(gep, "evaluate", case, *builds, **options), "the table lacks the profit")
    run(gep, "solve", case, "-o", folder / "rapport é.pdf", **options)
    require((folder / "rapport é.pdf").read_bytes().startswith(b"%PDF"), "the report is no PDF")
    tables = sheets.contents(case)
    sources = {
        "xls": sheets.xls(folder / "case.xls", tables),
        "ods": sheets.ods(folder / "case.ods", tables),
        "csv": sheets.csvs(folder / "tables", tables, separator=";", encoding="cp1252"),
    }
    for kind, source in sources.items():
        run(gep, "import", source, "-o", folder / f"{kind}.gep", **options)
        profit = answer("evaluate", folder / f"{kind}.gep", *builds)["expected_profit"]
        require(abs(profit - PROFIT) <= 1, f"the case as {kind} gave {profit}")
    wind = shutil.copy(ROOT / "cases" / "rts24-wind.xlsx", folder)
    rows = answer("study", "wind", wind, "--turbines", "100:100:10")["rows"]
    require([row["value"] for row in rows] == [100], "the wind study gave no row")
    return "two workers, results workbook, PDF, .xls, .ods, CSV and the wind study"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print("Passed:", check_command(Path(sys.argv[1]).resolve(), Path(scratch)))
