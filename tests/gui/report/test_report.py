import re
import shutil
import subprocess
import unicodedata
from dataclasses import replace

import pytest
from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage

from gep_desktop.gui.common import _theme
from gep_desktop.gui.report._paper import Paper
from gep_desktop.gui.report._report import write_report
from gep_desktop.gui.report._tables import set_table
from gep_desktop.results._figures import MONEY, TEXT, Figures
from tests.solved import full_run, reviewed_run, study_run, system_run

pytestmark = pytest.mark.skipif(not shutil.which("pdftotext"), reason="Poppler's tools are not installed")


def read(path, *options):
    command = ["pdftotext", "-enc", "UTF-8", *options, str(path), "-"]
    return subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout


def pages(path):
    return [
        " ".join(page.split())
        for page in unicodedata.normalize("NFKC", read(path, "-layout")).split("\f")[:-1]
    ]


def report(run, folder):
    write_report(run, folder / "rapport é.pdf")
    return pages(folder / "rapport é.pdf")


def test_the_report_has_every_part_and_numbered_pages(tmp_path):
    run = full_run("<b>x & y", "=1+1")
    found = report(run, tmp_path)
    for number, page in enumerate(found, 1):
        assert f"Page {number} of {len(found)}" in page
    assert f"{run.outcome.expected_profit / 1e6:,.3f} M$" in " ".join(found)
    for part in (
        *("<b>x & y", "=1+1", "Siting by year", "Runner-up plans", "Profit by asset", "Regret", "CVaR"),
        *("confidence interval", "Price duration", "Mean prices and congestion in 2032", "Capital budget"),
    ):
        assert part in " ".join(found)


def test_the_first_page_is_for_a_director_and_the_proof_is_in_the_appendix(tmp_path):
    first, *others = report(reviewed_run(), tmp_path)
    for part in (
        "Build",
        "Capital",
        "NPV at 7 %",
        "IRR",
        "The downside",
        "rests on most",
        "each assumption moves",
    ):
        assert part in first
    assert "optimal" not in first
    for part in (
        "Cash flow",
        "Terminal value",
        "not an equilibrium",
        "Breaks even at",
        "One more Gas",
        "Proven optimal",
    ):
        assert part in " ".join(others)


def test_the_report_is_light_in_the_dark_theme(tmp_path):
    _theme.apply("dark")
    report(full_run(), tmp_path)
    subprocess.run(
        ["pdftoppm", "-r", "20", "-png", tmp_path / "rapport é.pdf", tmp_path / "page"], check=True
    )
    images = [QImage(str(path)) for path in tmp_path.glob("page*.png")]
    assert len(images) > 2
    for image in images:
        dark = [image.pixelColor(x, y).lightness() < 70 for x in range(0, 160, 2) for y in range(0, 230, 2)]
        assert sum(dark) < 0.02 * len(dark)


@pytest.mark.parametrize(
    ("run", "part"),
    [
        (system_run, "costs the system 10.464 M$ less"),
        (study_run, "where the gain is largest"),
        (lambda: study_run("risk_weight", (0.0, 1.0), None), "CVaR of profit across futures"),
    ],
)
def test_other_outcomes_have_reports(run, part, tmp_path):
    assert part in " ".join(report(run(), tmp_path))


def test_an_unproven_plan_shows_its_gap(tmp_path):
    run = replace(full_run(), outcome=replace(full_run().outcome, status="time_limit", gap=0.125))
    text = " ".join(report(run, tmp_path))
    assert "gap 12.5 %" in text
    assert "optimal" not in text.lower().replace("optimal power flow", "")


def test_a_wide_and_long_table_loses_no_cell_and_stays_in_the_margins(tmp_path):
    columns = [("Name", TEXT), *((f"Column {number}", MONEY) for number in range(14))]
    rows = [["W" * 70, *((100_000 + 100 * row + column) * 1e6 for column in range(14))] for row in range(30)]
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    paper = Paper(buffer, "Title", lambda: None)
    set_table(paper, Figures("Wide", columns, rows))
    paper.finish()
    (path := tmp_path / "wide.pdf").write_bytes(buffer.data().data())
    found = pages(path)
    assert {MONEY.spell(value) for row in rows for value in row[1:]} <= set(" ".join(found).split())
    assert len(found) > 1
    assert all("Name" in page for page in found)
    assert max(map(float, re.findall(r'xMax="([\d.]+)"', read(path, "-bbox")))) < 195 * 72 / 25.4
