"""The stated rules, the questions, and the messages for what cannot be read."""

import datetime

import numpy as np
import pytest

from gep_desktop.basics import InputError
from gep_desktop.projects._load import load_case
from tests.importing.sheets import attempt, column, csvs, imported, loads_of, ods, said, xls, xlsx
from tests.importing.test_layouts import PLAIN
from tests.paths import workbook


@pytest.fixture
def book(tmp_path):
    return lambda **sheets: xlsx(tmp_path / "a.xlsx", PLAIN | sheets)


def units(header, *values):
    return f"Name|Bus|{header}\n" + "\n".join(f"G{n}|1|{value}" for n, value in enumerate(values, 1))


@pytest.mark.parametrize(
    ("sheets", "question", "answer", "table", "key", "expected"),
    [
        ({"Gen": units("Pmax|Cost", "'1.250|9")}, "decimal:a.xlsx", "comma", "units", "capacity_mw", 1250),
        ({"Gen": units("Pmax|Cost", "'1,250|9")}, "decimal", "comma", "units", "capacity_mw", 1.25),
        ({"Gen": units("Pmax|Cost", "90000|9")}, "unit:Gen:Pmax", "kW", "units", "capacity_mw", 90),
        ({"Gen": units("Pmax (hp)|Cost", "9|9")}, "unit:Gen:Pmax (hp)", "GW", "units", "capacity_mw", 9000),
        ({"Gen": units("Pmax|Cost", "9|0.03")}, "unit:Gen:Cost", "$/kWh", "units", "marginal_cost", 30),
        ({"Gen": units("Pmax|Cost|FOR", "9|9|0.6")}, "unit:Gen:FOR", "%", "units", "outage_rate", 0.6),
        ({"Branch": "From|To|X|FOR\n1|2|0.1|0.02"}, "unit:Branch:FOR", "fraction", "lines", "outage_rate", 2),
        ({"Branch": "From|To|X\n1|2|20"}, "unit:Branch:X", "%", "lines", "susceptance", 5),
        ({"Branch": "From|To|X (ohm)\n1|2|40"}, "voltage:Branch", "200", "lines", "susceptance", 10),
        (
            {"Gen": units("Pmax|Cost|Status", "9|9|Reserve", "8|9|1")},
            "status:Reserve",
            "out",
            "units",
            "name",
            "G2",
        ),
        ({"Demand": "Bus|Share\n2|25%\n3|75%"}, "system-peak", "400", "loads", "peak_mw", 100),
        (
            {"Demand": "Bus|Share\n2|1", "Load": "Hour|Forecast|Actual\n1|5|6\n2|7|8"},
            *("load-columns:Load", "Actual", "loads", "peak_mw", 8),
        ),
    ],
)
def test_ambiguity_is_a_named_error_until_answered(book, sheets, question, answer, table, key, expected):
    path = book(**sheets)
    with pytest.raises(InputError) as error:
        load_case(path)
    assert f'--answer "{question}' in str(error.value)
    assert column(imported(path, answers={question: answer}), table, key)[0] == pytest.approx(expected)
    assert '"maybe" does not answer' in said(attempt(path, answers={question: "maybe"}), "error")


@pytest.mark.parametrize(("other", "expected"), [("'2,5", 1250), ("'2.5", 1.25), ("'1234.125", 1.25)])
def test_other_cells_settle_the_decimal_mark(book, other, expected):
    outcome = imported(book(Gen=units("Pmax|Cost", f"'1.250|{other}")))
    assert column(outcome, "units", "capacity_mw") == [expected]


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Gen": units("Pmax|Cost", "=1+1|9")}, "sheet Gen, cell C2: This formula has no saved result"),
        ({"Gen": units("Pmax|Cost|EFOR", "9|9|=A1")}, "cell E2: This formula has no saved result"),
        ({"Gen": units("Pmax|Cost", "9|#REF!")}, "cell D2: This cell holds the error #REF!"),
        ({"Demand": "Bus|Load\n#N/A|5"}, "sheet Demand, cell A2: This cell holds the error #N/A"),
        ({"Gen": units("Pmax|Cost", "9|9", "about 9|9")}, 'cell C3: "about 9" is not a number'),
        ({"Gen": units("Pmax|Cost", "9 kV|9", "9|9")}, "cell C2: This cell is in kV"),
        ({"Gen": units("Pmax|Cost", "9|9", "-5|9")}, "cell C3 (Units, row 2, Capacity (MW)): Capacity is -5"),
        ({"Gen": units("Pmax|Cost|EFOR", "9|9|100%")}, "cell E2 (Units, row 1, Forced outage rate (%))"),
        (
            {"Gen": units("Pmax|Fuel price ($/GJ)", "9|9")},
            "is a price for fuel, in $/GJ, and no column is known to give the heat rate",
        ),
        ({"Branch": "From|To|X\n1|2|0.1\n2|3|0"}, "sheet Branch, cell C3: The reactance is zero"),
        ({"Branch": "From|To|X|Tap\n1|2|0.1|17"}, "cell D2: 17 is not a tap ratio"),
        ({"Demand": "Bus|Load\n2|5\n2|6"}, 'cell A3 (Loads, row 2, Bus): Duplicate: Bus "2"'),
        ({"Gen": "Name|Bus|Pmax|Cost\nA|1|5|5\nA|1|5|5"}, 'Duplicate: Name "A"'),
        ({"Costs": "Name|VOM\nA|1\nA|2"}, 'sheet Costs, cell A3: Duplicate: "A"'),
        ({"Load": "Hour|Load\n1|5\n2|high\n3|5"}, 'sheet Load, cell B3: "high" is not a number'),
    ],
)
def test_error_names_the_cell(book, sheets, message):
    assert message in said(attempt(book(**sheets)), "error")


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Branch": "From|To|X|Wobble (MVA)\n1|2|0.1|5\n2|3|0.1|5"}, "is not a known header"),
        ({"Branch": "From|To|X|Qqq\n1|2|0.1|5\n2|3|0.1|5"}, "all of them are unlimited"),
        ({"Gen": units("Summer capacity|Winter capacity|Cost", "8|9|9")}, '"Winter capacity" could be'),
        ({"Gen": units("Pmax|Cost|EFOR (%)", "9|9|0.05")}, "which is very low for a unit"),
        ({"Gen": units("Pmax|Cost|EFOR", "9|9|5", "9|9|n/a")}, "Read as blank in EFOR: E3 (n/a)"),
        ({"HVDC": "From|To|Capacity\n1|3|500"}, "DC links are not modelled"),
        ({"Batteries": "Name|Bus|Power (MW)|Energy (MWh)\nS|1|5|20"}, "storage is not modelled"),
        ({"Other": "Foo|Bar\nx|1"}, "Table Other (Foo, Bar) is not recognised"),
        ({"Costs": "Name|VOM\nZ|1"}, "Table Costs is not imported: its names are those of no unit"),
        (
            {"Gen": units("Pmax|Cost", "9|9"), "Costs": "Name|VOM\nZ|1\nG1|0"},
            '"Z" is in no table that this one adds to',
        ),
        ({"Settings": "Setting|Value\nYeers|3"}, "Unknown settings are not used: Yeers (A2)"),
        ({"Demand": "Bus|Share\n2|30%\n3|60%", "Load": "Hour|Load\n1|5\n2|9"}, "add up to 90 %"),
    ],
)
def test_warning(book, sheets, message):
    assert message in said(imported(book(**sheets)), "warning")


def test_uncached_formulas_in_other_formats(tmp_path):
    sheets = PLAIN | {"Gen": units("Pmax|Cost|EFOR", "9|9|=1+1")}
    assert "cell E2: This formula has no saved result" in said(attempt(ods(tmp_path / "a.ods", sheets)))
    assert "no saved result are read as blank: E2" in said(
        attempt(xls(tmp_path / "a.xls", sheets)), "warning"
    )


def test_plant_the_model_leaves_out(book):
    fleet = """
Name|Bus|Type|Pmax|Pmin|Cost|Capacity factor
Coal|1|Steam|400|100|20|
Sun|2|Solar PV|100|||25%
Dark|2|PV|100|||
Dam|2|Hydro|50|||
Cell|3|Battery|20|||
Gust|3|Wind|90|||40%
"""
    outcome = imported(book(Gen=fleet))
    assert column(outcome, "units", "name") == ["Coal", "Sun", "Dam"]
    assert column(outcome, "units", "capacity_mw") == [400, 25, 50]
    assert column(outcome, "wind_farms", "turbines") == [90]
    assert outcome.case.table("wind_speeds").rows == (("Mean output", None, 0.4),)
    for listed in ("left out: Cell", "left out: Dark", "any level: Coal", "all year: Dam", "output: Sun"):
        assert listed in said(outcome)
    assert column(imported(book(Gen=fleet), answers={"solar-output": "20"}), "units", "capacity_mw")[2] == 20


def test_heat_rate_curve_is_taken_at_full_output(book):
    header = "Pmax|Fuel price|Output_pct_0|Output_pct_1|Output_pct_2|HR_avg_0|HR_incr_1|HR_incr_2|VOM"
    outcome = imported(book(Gen=units(header, "100|2|0.5|0.75|1|12000|8000|10000|1")))
    assert column(outcome, "units", "marginal_cost") == [pytest.approx(2 * 10.5 + 1)]


def test_lines_in_amperes_circuits_and_their_own_base(book):
    lines = "From|To|X|Base MVA|kV|Rating (A)|Circuits|Failure rate|Repair time\n1|2|0.1|50|100|1000|2|2|43.8"
    first, second = imported(book(Branch=lines)).case.records("lines")
    assert first == second
    assert (first["susceptance"], first["capacity_mw"]) == pytest.approx((5, 173.20508))
    assert first["outage_rate"] == pytest.approx(100 / 101)


def test_candidates(book):
    options = """
Project|Size (MW)|Variable cost|Capex (M$/MW)|Lifetime|Allowed buses|Max units|Construction time
CCGT|400|30|0.9|25|1; 3|2|3
"""
    (ccgt,) = imported(book(Options=options)).case.records("candidate_units")
    keys = ("name", "count", "buses", "capacity_mw", "investment_cost", "payback_years", "lead_time")
    assert [ccgt[key] for key in keys] == ["CCGT", 2, "1, 3", 400, 900, 25, 3]


@pytest.mark.parametrize(
    "date",
    [
        2030,
        datetime.datetime(2030, 6, 1),
        "01/06/2030",
        "1.6.2030",
        "Jun 2030",
        "2030-06-01",
        47635,
        20300601,
    ],
)
def test_dates_give_their_year(book, date):
    outcome = imported(
        book(Gen=[["Name", "Bus", "Pmax", "Cost", "COD"], ["A", 1, 9, 9, date]]),
        answers={"first-year": "2029"},
    )
    assert column(outcome, "units", "commissioning_year") == [2030]
    assert outcome.case.setting("first_year") == 2029


def test_years_across_the_columns(book):
    outcome = imported(book(Demand="Bus|2027|2028\n2|10|11\n3|20|22"))
    assert loads_of(outcome.case) == (
        ("2", 10, 2027),
        ("2", 11, 2028),
        ("3", 20, 2027),
        ("3", 22, 2028),
    )
    assert list(outcome.case.years) == [2027, 2028]


def test_settings_without_a_header(book):
    case = imported(book(Assumptions="Discount rate|8%\nVoLL ($/kWh)|3\nDemand growth|0.02\nHorizon|5")).case
    assert [case.setting(key) for key in ("discount_rate", "value_of_lost_load", "load_growth", "years")] == [
        8,
        3000,
        2,
        5,
    ]


def test_blocks_in_mw_and_shares_of_the_year(book):
    outcome = imported(book(LDC="Segment|Load (MW)|Duration (%)\nPeak|300|10\nBase|150|90"))
    assert outcome.case.table("blocks").rows == (("Peak", 1, 876), ("Base", 0.5, 7884))


def mean_and_peak(case):
    peak = sum(load["peak_mw"] for load in case.records("loads"))
    blocks = case.records("blocks")
    return peak * sum(b["level"] * b["hours"] for b in blocks) / 8760, peak * max(b["level"] for b in blocks)


HOURS = [datetime.datetime(2030, 1, 1) + datetime.timedelta(hours=hour) for hour in range(24 * 14)]
LOAD = np.random.default_rng(1).uniform(100, 280, len(HOURS)).round(1)
SPEED = np.random.default_rng(2).weibull(2, len(HOURS)).round(2) * 8


@pytest.mark.parametrize("shape", ["down", "days by hours", "per unit", "kW", "two sheets"])
def test_hourly_load_keeps_energy_and_peak(book, shape):
    days = [[HOURS[24 * day], *values] for day, values in enumerate(LOAD.reshape(-1, 24).tolist())]
    sheets = {
        "down": {"Load": [["Time", "MW"], *zip(HOURS, LOAD, strict=True)]},
        "days by hours": {"Load": [["Date", *range(1, 25)], *days]},
        "per unit": {"Profile": [["Hour", "Load (p.u.)"], *enumerate(LOAD / 300)]},
        "kW": {"Profile": [["Hour", "Demand (kW)"], *enumerate(LOAD * 1000)]},
        "two sheets": {
            name: [["Hour", "Load"], *enumerate(half)]
            for name, half in zip("AB", LOAD.reshape(2, -1), strict=True)
        },
    }[shape]
    outcome = imported(book(**sheets))
    assert mean_and_peak(outcome.case) == pytest.approx((LOAD.mean(), LOAD.max()))
    assert column(outcome, "loads", "peak_mw") == [120, 180]


@pytest.mark.parametrize(
    "spelling",
    [
        "%d/%m/%Y %H:%M",
        "%m/%d/%Y %I:%M %p",
        "%d.%m.%y %H:%M",
        "%d %b %Y %H:%M",
        "%b %d, %Y %H:%M",
        "%Y-%m-%dT%H:%M:%SZ",
        "serial",
    ],
)
def test_two_series_are_matched_by_time_in_any_spelling(tmp_path, spelling):
    def spelt(time):
        return (
            (time - datetime.datetime(1899, 12, 30)).total_seconds() / 86400
            if spelling == "serial"
            else time.strftime(spelling)
        )

    sheets = PLAIN | {
        "Wind": "Name|Bus|Capacity\nHill|1|100\nCoast|2|100",
        "speed 1": [
            ["Time", "Hill"],
            *((str(time), speed) for time, speed in zip(HOURS, SPEED.tolist(), strict=True)),
        ],
        "speed 2": [["Time", "Coast"], *zip(map(spelt, HOURS[::-1]), SPEED[::-1].tolist(), strict=True)],
    }
    outcome = imported(csvs(tmp_path, sheets))
    scenarios = outcome.case.table("wind_speeds")
    assert scenarios.sites == ("Hill", "Coast")
    assert len(scenarios.rows) == 200
    assert all(row[2] == row[3] for row in scenarios.rows)
    assert "336 hours of wind were reduced" in said(outcome)
    assert "time steps differ" not in said(outcome)


def test_one_table_of_load_wind_and_solar_with_a_gap(book):
    fleet = "Name|Bus|Type|Pmax|Cost\nA|1|Coal|400|20\nW|2|Wind|100|\nS|2|Solar|50|"
    hourly = "Hour|Load (MW)|Wind (MW)|Solar (MW)|Price ($/MWh)\n1|300|20|0|5\n2|150|60|20|5\n3|150||10|5"
    outcome = imported(book(Gen=fleet, Hourly=hourly))
    assert mean_and_peak(outcome.case) == pytest.approx((200, 300))
    assert sorted(row[2] for row in outcome.case.table("wind_speeds").rows) == [0.2, 0.6]
    assert column(outcome, "units", "capacity_mw") == [400, 10]
    assert "1 of 3 hours are left out" in said(outcome, "warning")


def test_one_table_goes_into_an_open_case(tmp_path):
    base = load_case(workbook("small-01"))[0]
    case = imported(csvs(tmp_path, {"new": "Bus|Demand (kW)\nB2|5000"}), base=base).case
    assert loads_of(case) == (("B2", 5, None),)
    assert case.with_tables(base.table("loads")) == base


def test_a_mapping_explains_unknown_tables_under_any_file_name(tmp_path):
    columns = {"aa": {"field": "bus"}, "bb": {"field": "peak_mw", "unit": "kW"}}
    first = csvs(tmp_path / "may", {"x1": "aa|bb\nn1|5000"})
    assert "No table of units, lines, loads" in said(attempt(first), "error")
    saved = imported(first, tables={"x1.csv": {"kind": "loads", "columns": columns}}).mapping
    again = imported(csvs(tmp_path / "june", {"x2": "aa|bb\nn1|6000"}), tables=saved.tables)
    assert loads_of(again.case) == (("n1", 6, None),)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"kind": "unitz"}, 'Unknown kind "unitz"'),
        ({"columns": {"Pmix": {"field": "bus"}}}, "The table has no such column"),
        ({"columns": {"Pmax": {"field": "size"}}}, 'Unknown field "size"'),
        ({"columns": {"Pmax": {"unit": "m/s"}}}, '"m/s" is not a unit of this field'),
    ],
)
def test_a_faulty_mapping_is_refused(book, entry, message):
    assert message in said(attempt(book(), tables={"Gen": entry}), "error")


def test_a_unit_named_only_in_a_title(book):
    outcome = imported(
        book(Demand="Peak loads\nAll values in kW\n\nBus|Load\n2|900\n3|600\n|1500\n\nBase MVA|50")
    )
    assert column(outcome, "loads", "peak_mw") == [0.9, 0.6]
    assert outcome.case.setting("base_mva") == 50


def test_summary_rows_below_a_series_are_not_hours(book):
    outcome = imported(book(Load="Hour|Load\n1|100\n2|300\n3|200\nMax|300\nEnergy|600"))
    assert mean_and_peak(outcome.case) == pytest.approx((200, 300))


def test_energy_per_quarter_hour_is_not_power(book):
    times = [HOURS[0] + datetime.timedelta(minutes=15 * step) for step in range(4)]
    outcome = imported(book(Load=[["Time", "Load (MWh)"], *zip(times, (25, 50, 75, 50), strict=True)]))
    assert mean_and_peak(outcome.case) == pytest.approx((200, 300))
    assert "step-hours" in said(attempt(book(Load="Month|Load (GWh)\n1|5\n2|6\n3|7")), "error")


def test_full_width_digits(book):
    assert column(imported(book(Demand="Bus|Load\n2|'７．０１")), "loads", "peak_mw") == [7.01]


@pytest.mark.parametrize(
    "ends", ["Bus 1|Bus 2", "bus0|bus1", "HV bus|LV bus", "Von Knoten|Nach Knoten", "De|A"]
)
def test_the_two_ends_of_a_line(book, ends):
    assert imported(book(Branch=f"{ends}|x\n1|2|0.5")).case.table("lines").rows[0][1:4] == ("1", "2", 2)


@pytest.mark.parametrize(("header", "capacity"), [("Unit size", 400), ("Pmax", 400), ("Total capacity", 200)])
def test_capacity_beside_a_number_of_units(book, header, capacity):
    outcome = imported(book(Gen=units(f"No. of units|{header}|Cost", "2|400|9")))
    assert column(outcome, "units", "capacity_mw") == [capacity]
    assert "capacity-of:Gen" in said(
        attempt(book(Gen=units("Units|Installed capacity|Cost", "2|4|9"))), "error"
    )


def test_headings_inside_a_table_apply_to_the_rows_below(book):
    fleet = "Name|Bus|Pmax|Cost\nThermal\nA|1|9|9\nWind\nW|2|5|0\nRetired units\nR|1|9|9\nCandidates\nC|2|5|9"
    outcome = imported(book(Gen=fleet))
    assert (column(outcome, "units", "name"), column(outcome, "wind_farms", "name")) == (["A"], ["W"])


@pytest.mark.parametrize("header", ["|00:00|01:00|02:00|03:00", "Bus\\Hour|1|2|3|4", "|1|2|3|4"])
def test_hours_across_under_a_bare_corner(book, header):
    outcome = imported(book(Demand=f"{header}\nBus 2|6|12|8|10\nBus 3|9|18|12|15"))
    assert loads_of(outcome.case) == (("2", 12, None), ("3", 18, None))


def test_a_total_row_that_adds_up_the_bus_numbers_too(book):
    outcome = imported(book(Branch="Name|From|To|X\na|1|2|0.5\nb|2|3|0.25\nTotal|3|5|0.75"))
    assert column(outcome, "lines", "name") == ["a", "b"]


def test_cost_terms_known_by_their_units(book):
    outcome = imported(book(Gen=units("Pmax|a ($/h)|b ($/MWh)|c ($/MW²h)", "100|50|20|0.01")))
    assert column(outcome, "units", "marginal_cost") == [21]


def test_a_sheet_with_one_of_our_titles_is_never_just_skipped(book):
    assert "cannot be read as Settings" in said(attempt(book(Settings="Setting\nYears\nOutages")), "error")


def test_a_series_by_bus_needs_no_other_table(tmp_path):
    outcome = imported(csvs(tmp_path, {"load": "Bus|1|2|3|4\n7|1|2|2|1\n8|2|4|4|2"}))
    assert loads_of(outcome.case) == (("7", 2, None), ("8", 4, None))
