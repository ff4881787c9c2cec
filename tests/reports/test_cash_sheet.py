import shutil
import subprocess
import zipfile

import openpyxl
import pytest

from gep_desktop.reports._results_workbook import write_results
from gep_desktop.valuation._evaluate import evaluate
from tests.solved import ONE_WORKER, reviewed_run


def figures(path):
    return {row[0]: row[1] for row in openpyxl.load_workbook(path, data_only=True)["Cash flow"].values}


def test_formulas_carry_their_values_and_the_charts_are_native(tmp_path):
    run = reviewed_run()
    write_results(run.case, run.outcome, path := tmp_path / "results.xlsx")
    sheet = openpyxl.load_workbook(path)["Cash flow"]
    assert "NPV(" in sheet["B8"].value
    assert sheet["B9"].value.startswith("=IRR(")
    assert (figures(path)["NPV"], figures(path)["IRR"]) == (run.outcome.finance.npv, run.outcome.finance.irr)
    assert sum(name.startswith("xl/charts/chart") for name in zipfile.ZipFile(path).namelist()) == 2


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_gets_our_npv_and_irr_at_our_rates_and_at_others(tmp_path):
    run, wanted = reviewed_run(), {}
    for beyond in ("cost recovery", "last year repeats", "nothing"):
        case = run.case.with_settings(beyond_horizon=beyond)
        write_results(case, evaluate(case, run.outcome.plan, ONE_WORKER), tmp_path / "ours.xlsx")
        for rate, tax in ((7.0, 25.0), (11.0, 40.0)):
            # Saving through openpyxl drops the stored values, so every figure has to be calculated.
            book = openpyxl.load_workbook(tmp_path / "ours.xlsx")
            book["Cash flow"]["B4"], book["Cash flow"]["B5"] = rate / 100, tax / 100
            book.save(tmp_path / (name := f"{beyond} {rate:g}.xlsx"))
            changed = case.with_settings(discount_rate=rate, tax_rate=tax)
            wanted[name] = evaluate(changed, run.outcome.plan, ONE_WORKER).finance
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "calculated", *wanted]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    for name, finance in wanted.items():
        found = figures(tmp_path / "calculated" / name)
        assert (found["NPV"], found["IRR"]) == pytest.approx((finance.npv, finance.irr), rel=1e-7)
        assert found["NPV without it"] == pytest.approx(finance.npv_without_terminal_value)
