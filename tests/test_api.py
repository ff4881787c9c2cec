import pytest

import gep_desktop
from tests.builders import one_bus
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


def test_load_that_is_cut_off_is_warned_of(caplog):
    case = one_bus(loads=[{"bus": "A", "peak_mw": 100.0}, {"bus": "Far", "peak_mw": 5.0}])
    for result in (gep_desktop.solve(case), gep_desktop.evaluate(case)):
        assert any("cut off" in warning for warning in result.warnings)
    assert "cut off" in caplog.text
