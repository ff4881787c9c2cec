import pytest

from gep_desktop.basics import InputError
from gep_desktop.case._case import Case
from gep_desktop.importing._series_file import read_series
from gep_desktop.importing._series_tools import WindRequest, fit_blocks, proposed_sites, reduce_wind
from tests.studies.cases import series_file

RAMP = ((0, 0), (20, 2000))


def reduced(paths, answers=None, **request):
    series = read_series(paths, "wind", answers)
    reduction, problems = reduce_wind(
        series, WindRequest(sites=proposed_sites(Case(), series), curve=RAMP, **request)
    )
    means = reduction.scenarios.probabilities @ reduction.scenarios.values
    return dict(zip(reduction.scenarios.sites, means, strict=True)), " ".join(map(str, problems))


@pytest.mark.parametrize(
    ("header", "cells", "options", "mean"),
    [
        ("A", ("4.5", "7.5"), {}, 6),
        ("A", ("4,5", "7,5"), {}, 6),
        ("A (km/h)", ("18", "36"), {}, 7.5),
        ("A", ("18", "36"), {"unit": "km/h"}, 7.5),
        ("A (m/s)", ("4", "8"), {"unit": "km/h", "height_factor": 1.5}, 9),
        ("A", ("0.2", "0.6"), {"height_factor": 1.5}, 0.4),
        ("A", ("20%", "60%"), {}, 0.4),
    ],
)
def test_units_and_decimal_marks(tmp_path, header, cells, options, mean):
    assert reduced([series_file(tmp_path, {header: cells})], **options)[0] == {"A": pytest.approx(mean)}


def test_gaps_and_short_series_are_told(tmp_path):
    means, told = reduced([series_file(tmp_path, {"A": (4, 8, 12), "B": (5, "", 7)})])
    assert means == pytest.approx({"A": 8, "B": 6})
    assert "16 of 48 hours are left out" in told and "of 365 days" in told


def test_an_ambiguous_decimal_mark_is_asked(tmp_path):
    path = series_file(tmp_path, {"A": ("4,500", "7,500")})
    with pytest.raises(InputError, match="decimal mark"):
        reduced([path])
    assert reduced([path], {"decimal": "comma"})[0] == {"A": pytest.approx(6)}


@pytest.mark.parametrize(
    ("header", "cells", "words"),
    [
        ("A", (5, 6, 7, 8, 9, "calm"), "B7"),
        ("A", (5, -999), "-999"),
        ("A", (5, 9999), "9999"),
        ("A", (30, 50), "mean of 40"),
        ("A (MW)", (5, 9), "capacity"),
        ("A (p.u.)", (0.5, 9), "times rated"),
    ],
)
def test_what_cannot_be_wind_is_refused(tmp_path, header, cells, words):
    with pytest.raises(InputError, match=words):
        reduced([series_file(tmp_path, {header: cells})])


def test_a_file_for_each_site_is_not_one_long_series(tmp_path):
    paths = [
        series_file(tmp_path, {"Speed": (speed, 8)}, name) for name, speed in (("north", 4), ("south", 6))
    ]
    assert list(reduced(paths)[0].values()) == pytest.approx([6, 7])


def test_loads_add_up_in_megawatts(tmp_path):
    series = read_series([series_file(tmp_path, {"East (MW)": (100, 300), "West (GW)": (0.1, 0.5)})], "load")
    fit, _ = fit_blocks(series, series.traces, 20)
    assert fit.load.max() == 800 and fit.table.rows == (("b1", 1, 4380), ("b2", 0.25, 4380))


def test_hours_across_the_columns_are_one_series(tmp_path):
    path = tmp_path / "load.csv"
    rows = [["Date", *range(1, 25)], *([f"2024-01-0{day}", *[50] * 23, 100] for day in range(1, 8))]
    path.write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
    series = read_series([path], "load")
    assert fit_blocks(series, series.traces, 20)[0].table.rows == (("b1", 1, 365), ("b2", 0.5, 8395))
