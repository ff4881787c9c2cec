import pytest

from gep_desktop.case._case import Table
from gep_desktop.case._cells import column_at, locate, parse_cell, parse_number
from gep_desktop.case._schema import SETTINGS, TABLES
from gep_desktop.projects._load import load_case
from tests.paths import workbook


@pytest.mark.parametrize(
    ("text", "decimal", "number"),
    [
        *(
            ("1,234.5", ".", 1234.5),
            ("1.234,5", ",", 1234.5),
            ("1\xa0234,5", ",", 1234.5),
            ("1'234", ".", 1234),
        ),
        *(
            ("−3", ".", -3),
            ("(12)", ".", -12),
            ("-$12.5", ".", -12.5),
            ("12 €", ",", 12),
            ("1e-3", ".", 0.001),
        ),
        *(("1,5", ".", None), ("0.125", ",", None), ("12 34", ".", None), ("1_0", ".", None)),
        *(("nan", ".", None), ("inf", ".", None), ("1e999", ".", None), ("", ".", None)),
    ],
)
def test_parse_number(text, decimal, number):
    assert parse_number(text, decimal) == number


@pytest.mark.parametrize(
    ("table", "key", "typed", "cell"),
    [
        *(("units", "bus", typed, "7") for typed in (7, 7.0, " 7 ", "7.0")),
        ("units", "bus", "007", "007"),
        ("units", "name", "  ", None),
        ("units", "count", "3.0", 3),
        ("units", "count", 2.5, 2.5),
        ("units", "capacity_mw", "50 MW", 50.0),
        ("units", "capacity_mw", "50%", "50%"),
        ("units", "capacity_mw", True, "True"),
        ("units", "capacity_mw", float("nan"), "nan"),
        ("units", "outage_rate", "5 %", 5.0),
        ("blocks", "level", "7%", 0.07),
        ("units", "owned", "Ja", True),
        ("units", "owned", 0.0, False),
        ("units", "owned", "partly", "partly"),
        ("wind_sites", "measure", "Output", "output"),
    ],
)
def test_parse_cell(table, key, typed, cell):
    parsed = parse_cell(TABLES[table].column(key), typed)
    assert (parsed, type(parsed)) == (cell, type(cell))


def test_a_site_column_is_named_after_its_site():
    assert column_at(Table("wind_speeds", sites=("Hill", "Coast")), 3).header == "Coast"


def test_locate_names_the_cell_only_while_it_is_known():
    case = load_case(workbook("small-01"))[0]
    assert locate(case, "lines", 1, 4) == "small-01.xlsx, sheet Lines, cell E3 (Lines, row 2, Capacity (MW))"
    assert locate(case, "settings", list(SETTINGS).index("name")).startswith(
        "small-01.xlsx, sheet Settings, cell B2"
    )
    edited = case.with_tables(Table("lines", case.table("lines").rows[1:]))
    assert locate(edited, "lines", 1, 4) == "Lines, row 2, Capacity (MW)"
