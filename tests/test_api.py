import pytest

import gep_desktop
from tests.paths import workbook


def test_the_public_names_do_the_whole_job():
    case = gep_desktop.load_case(str(workbook("price-tie")))
    result = gep_desktop.solve(case, method="milp", outages="single", time_limit=60, gap=0.0, workers=1)
    assert isinstance(result, gep_desktop.Result)
    assert result.plan == (gep_desktop.Build("New", "A", 1),)
    assert gep_desktop.evaluate(case, list(result.plan)).expected_profit == pytest.approx(16_520_000)
    assert gep_desktop.tables(case, result)["Profit by year"]["Market profit ($)"].sum() == pytest.approx(
        17_520_000
    )
    with pytest.raises(gep_desktop.InputError, match="Outages"):
        gep_desktop.solve(case, outages="triple")
    assert all(hasattr(gep_desktop, name) for name in gep_desktop.__all__)
