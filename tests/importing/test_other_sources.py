"""Exports of other programs, and what people do to a workbook in Excel. Each has its right value."""

import datetime
import math

import openpyxl
import pytest
from openpyxl.styles import Font

from tests.importing.sheets import attempt, column, csvs, imported, said, xlsx

UNITS = "Name|Bus|Capacity (MW)|Marginal cost ($/MWh)"
LINES = "From|To|X (p.u.)|Capacity (MW)"
SYSTEM = {
    "Units": f"{UNITS}\nAlder|1|400|18\nBirch|2|250|40",
    "Lines": f"{LINES}\n1|2|0.05|300\n2|3|0.1|150",
    "Loads": "Bus|Peak load (MW)\n2|180\n3|320",
}
COST, MW, LOAD = ("units", "marginal_cost"), ("units", "capacity_mw"), ("loads", "peak_mw")
SUSCEPTANCE, RATING = ("lines", "susceptance"), ("lines", "capacity_mw")


@pytest.fixture
def book(tmp_path):
    return lambda sheets: xlsx(tmp_path / "a.xlsx", SYSTEM | sheets)


def unit(headers, values):
    return {"Units": f"Name|Bus|{headers}\nAlder|1|{values}"}


GAS_UNIT = unit("Pmax|Heat rate (GJ/MWh)|Fuel", "90|8|Gas")


def transformer(header):
    return {"Transformers": f"HV bus|LV bus|Rating (MVA)|{header}\n1|3|200|8"}


@pytest.mark.parametrize(
    ("sheets", "field", "expected"),
    [
        (
            unit("Pmax|Heat Rate (GJ/MWh)|Fuel Price ($/GJ)|VO&M Charge ($/MWh)", "90|8|3|2"),
            COST,
            [26],
        ),
        (unit("Pmax|Fuel cost ($/MWh)|CO2 cost ($/MWh)|VOM ($/MWh)", "90|20|5|2"), COST, [27]),
        (unit("Pmax|Cost (p/kWh)", "90|4.5"), COST, [45]),
        (unit("Gross capacity (MW)|Net capacity (MW)|Cost", "99|90|20"), MW, [90]),
        (unit("Max_Cap_MW|Existing_Cap_MW|Cost", "-1|90|20"), MW, [90]),
        ({"Units": "Bus|Type|Pmax|Cost\n1|Slack|90|20\n2|PV|70|30"}, MW, [90, 70]),
        (
            {
                "Units": "bus|Pg|Pmax\n1|5|100\n2|5|50",
                "gencost": "model|n|c2|c1|c0\n2|3|0.01|20|9\n2|3|0|30|9",
            },
            COST,
            [21, 30],
        ),
        ({"Loads": "Bus|Average demand (MW)|Summer peak (MW)\n2|90|180"}, LOAD, [180]),
        ({"Loads": "Bus|Peak load|Unit\n1|18|MW\n2|32000|kW\n3|0.4|GW"}, LOAD, [18, 32, 400]),
        ({"Loads": "Bus|Peak load (MW)\n2|180\n3|320\nSystem|500"}, LOAD, [180, 320]),
        ({"Loads": "Bus|Peak load (MW)\n2|180\n3|320\nSystem|70"}, LOAD, [180, 320, 70]),
        ({"Lines": "From|To|X (p.u. on 1000 MVA)\n1|2|0.5"}, SUSCEPTANCE, [20]),
        ({"Lines": "From|To|X|Status\n1|2|0.5|Closed\n2|3|0.1|Open"}, SUSCEPTANCE, [2]),
        (GAS_UNIT | {"Fuel prices": "Fuel|Price|Unit\nGas|3|$/GJ\nCoal|9|$/MWh"}, COST, [24]),
        (
            {
                "Units": "Name|Bus|Pmax|Technology|Cost\nA|1|600|Coal|\nB|1|60|Gas|\nC|1|60|gas|44",
                "Costs": "Technology|Variable cost ($/MWh)\nGas|50\nCoal|20",
            },
            COST,
            [20, 50, 44],
        ),
        (
            {"Load": "Period|Load (MW)|Weight (h)\n1|500|760\n2|300|5000\n3|250|3000"},
            ("blocks", "hours"),
            [760, 5000, 3000],
        ),
        (unit("Pmax|Cost|Retirement date", "90|20|12/31/2040"), ("units", "retirement_year"), [2041]),
        (transformer("uk (%)"), SUSCEPTANCE, [20, 10, 25]),
        (transformer("X (% on rating)"), SUSCEPTANCE, [20, 10, 25]),
        (transformer("X (% on 100 MVA)"), SUSCEPTANCE, [20, 10, 12.5]),
        ({"Candidate lines": f"{LINES}\n1|3|0.2|99"}, RATING, [300, 150]),
        ({"Retired units": f"{UNITS}\nOld|3|50|5"}, MW, [400, 250]),
        ({"Planned units": f"{UNITS}\nSoon|3|50|5"}, MW, [400, 250]),
        ({"New England units": f"{UNITS}\nMore|3|50|5"}, MW, [400, 250, 50]),
    ],
)
def test_the_right_value(book, sheets, field, expected):
    assert column(imported(book(sheets)), *field) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("header", "value", "key", "expected"),
    [
        ("Forced outtage rate (%)", 6, "outage_rate", 6),
        ("Onwed", "yes", "owned", True),
        ("Cuont", 3, "count", 3),
        ("County", 3, "count", 1),
        ("Owner", "Rival", "owned", False),
    ],
)
def test_a_slip_in_a_header_is_mended_aloud_but_another_word_is_not(book, header, value, key, expected):
    outcome = imported(book({"Units": f"{UNITS}|{header}\nAlder|1|400|18|{value}"}))
    assert column(outcome, "units", key) == [expected]
    assert (f'"{header}" is not a known header' in said(outcome, "warning")) == (
        value == expected or expected is True
    )


def test_a_slip_in_a_setting_is_mended_aloud(book):
    outcome = imported(book({"Settings": "Setting|Value\nYears|2\nDiscont rate (%)|8"}))
    assert outcome.case.setting("discount_rate") == 8
    assert "It is taken as Discount rate" in said(outcome, "warning")


OLD_LINES = {"Lines (2)": f"{LINES}\n1|2|0.05|280\n3|2|0.1|140"}
TWIN_COLUMNS = {"Units": f"{UNITS}|Capacity (MW)\nAlder|1|400|18|380"}


@pytest.mark.parametrize(
    ("sheets", "question", "answer", "field", "expected"),
    [
        (OLD_LINES, "copy:Lines (2)", "leave-out", RATING, [300, 150]),
        (OLD_LINES, "copy:Lines (2)", "replace", RATING, [280, 140]),
        (OLD_LINES, "copy:Lines (2)", "add", RATING, [300, 150, 280, 140]),
        (TWIN_COLUMNS, "column:Units:Capacity (MW)", "Capacity (MW) (column E)", MW, [380]),
        (TWIN_COLUMNS, "column:Units:Capacity (MW)", "Capacity (MW)", MW, [400]),
        (
            {"Loads": "Bus|Load (MW) (thousands)\n2|0.2"},
            "unit:Loads:Load (MW) (thousands)",
            "GW",
            LOAD,
            [200],
        ),
        ({"Loads": "Bus|Load 10^3 MW\n2|0.2"}, "unit:Loads:Load 10^3 MW", "GW", LOAD, [200]),
        (unit("Pmax|Cost|Status", "90|20|Open"), "status:Open", "in", MW, [90]),
    ],
)
def test_what_is_ambiguous_stops_the_import_until_answered(book, sheets, question, answer, field, expected):
    path = book(sheets)
    assert f'--answer "{question}=' in said(attempt(path), "error")
    outcome = imported(path, answers={question: answer})
    assert column(outcome, *field) == expected
    saved = outcome.mapping
    assert imported(path, answers=saved.answers, tables=saved.tables).case == outcome.case


@pytest.mark.parametrize(
    ("sheets", "severity", "message"),
    [
        (unit("Pmax|Cost", "250²|20"), "error", '"250²" is not a number'),
        (unit("Pmax|Cost", "250¹ MW|20"), "error", '"250¹ MW" is not a number'),
        (unit("Pmax|Cost|Ash handling ($/MWh)", "90|20|3"), "warning", "could change the marginal cost"),
        (unit("Pmax|Heat rate|VOM", "90|9000|3"), "error", "no column is known to give the fuel price"),
        ({"Settings": "Setting|Value\nDiscount rate (%)|0.08"}, "warning", "For 8 %, enter 8"),
        ({"Retired units": f"{UNITS}\nOld|3|50|5"}, "warning", '"Retired units" is not in service'),
        (
            GAS_UNIT | {"Fuel prices": "Fuel|Year|Price ($/GJ)\nGas|2030|3\nGas|2031|5"},
            "error",
            "cell C3: Duplicate",
        ),
        (
            {"Units": "Name|Bus|Pmax|Cost\nNorth wind farm|1|60|0"},
            "warning",
            "despite their names: North wind farm",
        ),
        (
            {"Load": "Hour|2|3|Weight\n1|5|6|9\n2|6|7|9\n3|7|8|1"},
            "warning",
            "every row of a series counts the same",
        ),
        ({"gencost": "model|n|c2|c1|c0\n2|3|0|20|9"}, "error", "do not pair with the rows"),
    ],
)
def test_what_is_doubtful_is_said(book, sheets, severity, message):
    assert message in said(attempt(book(sheets)), severity)


def test_shorter_cost_polynomials_are_not_read_under_the_wrong_headers(book):
    outcome = attempt(book({"Units": "bus|Pmax\n1|100", "gencost": "model|n|c2|c1|c0\n2|2|20|9|0"}))
    assert column(outcome, *COST) == [None]
    assert "Table gencost" in said(outcome, "warning")


def test_formatting_that_means_something(book):
    path = book({"Loads": "Bus|Peak load\n2|1800\n3|3200"})
    sheets = openpyxl.load_workbook(path)
    sheets["Loads"]["B2"].number_format = '#,##0 "kW"'
    sheets["Loads"]["B3"].number_format = "0\\ \\k\\W"
    sheets["Units"]["A3"].font = Font(strike=True)
    sheets["Lines"].row_dimensions[2].hidden = True
    sheets.save(path)
    outcome = imported(path)
    assert column(outcome, *LOAD) == [1.8, 3.2]
    assert "Units: Rows that are struck through are read like the others: 3" in said(outcome, "warning")
    assert "Lines: Rows that are hidden are read like the others: 2" in said(outcome, "warning")


def test_line_ends_by_number_and_by_name_meet_the_other_tables(book):
    lines = "From Bus Name|From Bus Number|To Bus Name|To Bus Number|X\nAsh|1|Elm|2|0.1\nElm|2|Oak|3|0.1"
    outcome = imported(book({"Lines": lines, "Loads": "Bus|Load (MW)\nElm|180\nOak|320"}))
    assert outcome.case.buses == ("1", "2", "3")
    assert column(outcome, "loads", "bus") == ["2", "3"]


def test_a_pypsa_folder(tmp_path):
    files = {
        "buses": "name|v_nom|x|y\nA|20|9.1|50.2\nB|20|9.4|50.3\nC|110|9.5|50.1",
        "generators": "name|bus|p_nom|p_max_pu|carrier|marginal_cost\nG|A|40|0.9|gas|55",
        "lines": "name|bus0|bus1|x|s_nom|s_max_pu|num_parallel\nL|A|B|0.8|30|0.7|2",
        "transformers": "name|bus0|bus1|x|s_nom\nT|C|B|0.1|40",
        "links": "name|bus0|bus1|p_nom\nDC|A|C|10",
        "loads": "name|bus|p_set\ntown|C|25",
    }
    outcome = imported(csvs(tmp_path / "network", files))
    assert column(outcome, *SUSCEPTANCE) == pytest.approx([20**2 / 100 / 0.8, 40 / 100 / 0.1])
    assert (column(outcome, *RATING), column(outcome, *MW), column(outcome, *LOAD)) == ([21, 40], [36], [25])
    assert "DC links are left out" in said(outcome, "warning")


def test_a_pandapower_workbook(tmp_path):
    sheets = {
        "bus": "|name|vn_kv|type\n0|1|110|b\n1|2|110|b\n2|3|20|b",
        "load": "|name|bus|p_mw|scaling\n0|town|2|60|0.5",
        "gen": "|name|bus|p_mw|sn_mva|min_p_mw|max_p_mw\n0|G|0|10|99|0|80",
        "line": "|name|from_bus|to_bus|length_km|x_ohm_per_km|max_i_ka|df|parallel\n0|L|0|1|10|0.4|0.5|0.8|2",
        "trafo": "|name|hv_bus|lv_bus|sn_mva|vk_percent\n0|T|1|2|40|16",
        "poly_cost": "|element|et|cp0_eur|cp1_eur_per_mw|cp2_eur_per_mw2\n0|0|gen|5|30|0.1",
    }
    outcome = imported(xlsx(tmp_path / "net.xlsx", sheets))
    assert outcome.case.buses == ("0", "1", "2")
    assert column(outcome, *SUSCEPTANCE) == pytest.approx([121 / 4, 121 / 4, 2.5])
    assert column(outcome, *RATING) == pytest.approx([math.sqrt(3) * 110 * 0.4] * 2 + [40])
    assert (column(outcome, *MW), column(outcome, *COST), column(outcome, *LOAD)) == ([80], [38], [30])


@pytest.mark.parametrize("spelling", ["%m/%d/%Y %H:%M", "%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p"])
def test_the_last_hours_of_a_series_count_whichever_of_day_and_month_comes_first(book, spelling):
    hours = (datetime.datetime(2030, 1, 12) + datetime.timedelta(hours=hour) for hour in range(48))
    rows = [[moment.strftime(spelling), 453 + hour] for hour, moment in enumerate(hours)]
    blocks = imported(book({"Demand": [["Time", "Load (MW)"], *rows]})).case.records("blocks")
    assert sum(block["level"] * block["hours"] for block in blocks) / 8760 == pytest.approx(476.5 / 500)


def test_a_shunt_with_no_bus_beside_a_series_is_a_message(book):
    sheets = {"Buses": "Bus|kV|Gs\n1|220|0\n|220|5", "Demand": "Hour|Load (MW)\n1|400\n2|450\n3|500"}
    assert "Bus): This cell is blank" in said(attempt(book(sheets)), "error")
