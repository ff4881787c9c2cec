"""Questions about tables and columns, the account of rows, and the notes that stay with the case."""

import pytest

from gep_desktop.importing import Importer
from gep_desktop.projects import load_case, write_workbook
from tests.importing.sheets import attempt, column, csvs, imported, loads_of, said, xlsx

UNITS = "Name|Bus|Pmax|Cost\nAsh|A|200|20\nElm|B|150|45"
LINES = "From|To|X|Rating\nA|B|0.1|120\nB|C|0.2|90\nA|C|0.25|80"
CASE = {"Units": UNITS, "Lines": LINES, "Loads": "Bus|Load\nB|100\nC|140"}
MATPOWER = """mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 80 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 0 0 1 100 1 200 0];
mpc.branch = [1 2 0 0.1 0 100 0 0 0 0 1];
mpc.gencost = [2 0 0 2 20 0];
"""


@pytest.fixture
def book(tmp_path):
    return lambda **sheets: xlsx(tmp_path / "a.xlsx", {k: v for k, v in (CASE | sheets).items() if v})


def widened(table, *cells):
    return "\n".join(f"{line}|{cell}" for line, cell in zip(table.split("\n"), cells, strict=True))


def asked(outcome):
    return {question.name: question for question in outcome.questions}


def notes(case):
    return [(note["action"], note["mw"]) for note in case.records("import_notes")]


DOUBTS = [
    (
        "Units",
        widened(UNITS, "Ash levy ($/MWh)", 2, 3),
        "add-to-cost",
        "ignore",
        "units",
        "marginal_cost",
        [22, 48],
    ),
    (
        "Units",
        widened(UNITS, "Max when hot", 180, 140),
        "capacity",
        "ignore",
        "units",
        "capacity_mw",
        [180, 140],
    ),
    (
        "Units",
        widened(UNITS, "Condition", "Operating", "Mothballed"),
        "status",
        None,
        "units",
        "name",
        ["Ash"],
    ),
    ("Units", widened(UNITS, "Switched", 1, 0), "status", "ignore", "units", "name", ["Ash"]),
    ("Lines", widened(LINES, "Winding ratio", 1, 0.8, 1), "tap", None, "lines", "susceptance", [10, 6.25, 4]),
    (
        "Lines",
        widened(LINES, "Stability limit", 99, 9, 9),
        "rating",
        "ignore",
        "lines",
        "capacity_mw",
        [99, 9, 9],
    ),
]


@pytest.mark.parametrize(("sheet", "text", "answer", "default", "table", "key", "values"), DOUBTS)
def test_an_unused_column_that_matters_is_a_question(book, sheet, text, answer, default, table, key, values):
    path = book(**{sheet: text})
    first = attempt(path)
    (question,) = first.questions
    assert (question.default, question.mw) == (default, 350 if sheet == "Units" else 290)
    assert "Columns not used" not in said(first)
    assert attempt(path, tables=first.mapping.tables).failed == first.failed
    answered = imported(path, answers={question.name: answer})
    assert column(answered, table, key) == pytest.approx(values)
    assert Importer([path]).run(answered.mapping).case == answered.case


def test_columns_that_do_not_matter_are_not_asked_about(book):
    units = widened(UNITS, "Start-up cost|Qmax|Ramp rate|Operator", "900|50|3|Nord", "700|40|2|Süd")
    assert (
        attempt(
            book(Units=units, Lines=widened(LINES, "Rate B|R", "130|0.01", "99|0.01", "88|0.02"))
        ).questions
        == []
    )


def test_a_missing_field_is_one_question_with_samples(book):
    path = book(Units="Name|Bus|Pmax|Height|K\nAsh|A|200|90|20\nElm|B|150|70|45")
    outcome = attempt(path)
    assert [problem.severity for problem in (*outcome.problems, *outcome.checks)].count("error") == 1
    assert dict(asked(outcome)["field:Units:marginal_cost"].samples)["K"] == "20, 45"
    assert column(imported(path, answers={"field:Units:marginal_cost": "K"}), "units", "marginal_cost") == [
        20,
        45,
    ]
    later = imported(path, answers={"field:Units:marginal_cost": "add-later"})
    assert said(later, "error") == "Units: 2 rows have no Marginal cost. Fill them in before you solve."


def test_a_cost_is_found_in_a_table_that_names_the_units(book):
    path = book(Units="Name|Bus|Pmax\nAsh|A|200\nElm|B|150", Extra="Who|K\nElm|45\nAsh|20")
    outcome = imported(path, answers={"field:Units:marginal_cost": "Extra: K"})
    assert column(outcome, "units", "marginal_cost") == [20, 45]
    assert Importer([path]).run(outcome.mapping).case == outcome.case


def test_prices_are_given_by_fuel(book):
    path = book(Units="Name|Bus|Pmax|Fuel|Heat rate (GJ/MWh)\nAsh|A|200|Coal|10\nElm|B|150|Gas|7")
    first = attempt(path, answers={"field:Units:fuel_price": "by-fuel"})
    assert [(q.name, q.mw) for q in first.questions if q.open] == [
        ("fuel-price:Coal", 200),
        ("fuel-price:Gas", 150),
    ]
    outcome = imported(path, answers={"fuel-price:Coal": "2", "fuel-price:Gas": "6"})
    assert column(outcome, "units", "marginal_cost") == [20, 42]


@pytest.mark.parametrize(
    "header", ["Fuel cost", "Fuel price ($/MMBtu)", "Fuel price (€/MWh_th)", "Cost (€/MWh th)"]
)
def test_a_price_for_fuel_is_not_a_price_for_power(book, header):
    outcome = attempt(book(Units=f"Name|Bus|Pmax|{header}\nAsh|A|200|2.5\nElm|B|150|4"))
    assert asked(outcome)["field:Units:heat_rate"].open
    assert column(outcome, "units", "marginal_cost") == [None, None]


@pytest.mark.parametrize(
    "header",
    [
        "Fuel price",
        "Brennstoffpreis (€/MWh)",
        "Precio combustible (€/MWh)",
        "Prix combustible (€/MWh)",
        "Gas price (€/MWh)",
        "Gaspreis (€/MWh)",
        "Commodity price ($/MWh)",
    ],
)
def test_a_fuel_price_that_looks_like_a_cost_of_power_is_asked_about(book, header):
    path = book(Units=f"Name|Bus|Pmax|{header}\nAsh|A|200|25\nElm|B|150|40")
    assert asked(attempt(path))["field:Units:heat_rate"].open
    assert column(attempt(path), "units", "marginal_cost") == [None, None]
    assert column(imported(path, answers={"field": "per-MWh"}), "units", "marginal_cost") == [25, 40]


@pytest.mark.parametrize(
    ("answer", "buses"), [("Region", ["North", "South"]), ("one-bus", ["System", "System"])]
)
def test_a_fleet_with_regions_becomes_zonal_or_one_bus(book, answer, buses):
    fleet = "Name|Region|Pmax|Cost\nAsh|North|200|20\nElm|South|150|45"
    path = book(Units=fleet, Lines=None, Loads="Region|Load\nNorth|50\nSouth|70")
    outcome = imported(path, answers={"field": answer})
    assert column(outcome, "units", "bus") == buses
    assert said(outcome, "error") == ""
    assert sum(mw for _, mw, _ in loads_of(outcome.case)) == 120


def test_lines_with_no_reactance_become_transfer_limits(book):
    case = imported(book(Lines="From|To|Capacity\nA|B|120\nB|C|90"), answers={"field": "dc-links"}).case
    assert [link["capacity_mw"] for link in case.records("dc_links")] == [120, 90]
    assert not case.table("lines").rows


def test_a_tie_of_zero_reactance_joins_its_buses(book):
    assert imported(book(Lines=LINES.replace("0.2|", "0|"))).case.buses == ("A", "B")


def test_a_whole_case_needs_load_and_plant(book):
    path = book(Loads=None, Other="Place|Draw\nB|100\nC|140")
    assert asked(attempt(path, whole=True))["missing:load"].choices == ("Other", "add-later")
    answers = {"missing:load": "Other", "field:Other:peak_mw": "Draw", "field:Other:bus": "Place"}
    assert loads_of(imported(path, whole=True, answers=answers).case) == (("B", 100, None), ("C", 140, None))
    assert asked(attempt(book(Units=None), whole=True))["missing:plant"].open
    assert asked(attempt(book(Loads="Bus|Load\nB|0\nC|0"), whole=True))["missing:load"].open
    assert not attempt(book(Loads=None, Lines=None), whole=True).failed


@pytest.mark.parametrize(
    "sheet",
    [
        "Time|Ash|Elm\n" + "\n".join(f"2030-01-01 {hour:02}:00|1.02|1.04" for hour in range(24)),
        "Field|Type\nFrom|text\nTo|text\nX|float64\nRating|float64",
        "Name|Cost\nPens|a few\nInk|some",
        "Tag|Bus|Pmax\nk1|A|5\nk2|B|5",
    ],
    ids=["set-points", "dictionary", "other names", "half a fleet"],
)
def test_a_doubtful_sheet_does_not_block_the_others(book, sheet):
    plain, outcome = imported(book()), imported(book(Sheet9=sheet), whole=True)
    assert outcome.case.with_tables(plain.case.table("import_notes")) == plain.case
    assert "Sheet9" in said(outcome)


def test_two_series_over_the_same_hours_are_asked_about(book):
    def hours(mw):
        return "Time|B|C\n" + "\n".join(f"2030-01-01 {hour:02}:00|{mw}|{mw + hour}" for hour in range(24))

    path = book(Loads=None, **{"Load low": hours(10), "Load high": hours(50)})
    assert asked(attempt(path))["copy:Load high"].open
    for answer, peak in (("leave-out", 43), ("replace", 123), ("add", 166)):
        assert sum(
            mw for _, mw, _ in loads_of(imported(path, answers={"copy": answer}).case)
        ) == pytest.approx(peak)


def test_every_row_is_accounted_for_and_the_notes_stay_with_the_case(book, tmp_path):
    rows = (
        "Ash|A|200|20|Coal|on",
        "Old|A|90|30|Coal|retired",
        "Sun|B|70|0|Solar|on",
        "Cell|B|25|0|Battery|on",
    )
    outcome = imported(book(Units="\n".join(("Name|Bus|Pmax|Cost|Type|Status", *rows))))
    account = outcome.accounts[outcome.readings[0]]
    assert (account.rows, account.read, list(account.left_out.values())) == (4, 1, [1, 1, 1])
    assert notes(outcome.case) == [("left out", 70), ("left out", 25)]
    write_workbook(outcome.case, tmp_path / "b.xlsx")
    assert load_case(tmp_path / "b.xlsx") == (outcome.case, [])
    again = imported(csvs(tmp_path / "more", {"loads": "Bus|Load\nB|5"}), base=outcome.case)
    assert notes(again.case) == notes(outcome.case)


def test_a_range_with_or_without_headers(book):
    path = book(Loads="Bus|Load|Bus|Load\nB|100|A|1\nC|140|B|2\nA|999")
    assert loads_of(
        imported(path, tables={"Loads": {"cells": "C1:D"}, "Loads #2": {"kind": "ignore"}}).case
    ) == (("A", 1, None), ("B", 2, None))
    columns = {"column A": {"field": "bus"}, "column B": {"field": "peak_mw"}}
    bare = {"cells": "A2:B3", "header_row": 0, "kind": "loads", "columns": columns}
    assert loads_of(imported(book(), tables={"Loads": bare}).case) == (("B", 100, None), ("C", 140, None))
    for cells, fault in (("B", "is not a range"), ("X1:Z9", "is empty")):
        assert fault in said(attempt(path, tables={"Loads": {"cells": cells}}), "error")


def test_a_join_looks_up_many_rows_and_names_the_other_sheet_in_faults(book):
    units = "Name|Bus|Pmax|Class\nAsh|A|200|k1\nElm|B|150|k2\nFir|B|10|k1"
    tables = {"Classes": {"join": {"table": "Units", "column": "Key", "to": "Class"}}}
    outcome = imported(book(Units=units, Classes="Key|Cost\nk2|45\nk1|20\nk3|9"), tables=tables)
    assert column(outcome, "units", "marginal_cost") == [20, 45, 20]
    assert outcome.accounts[outcome.readings[-1]].read == 2
    faulty = attempt(book(Units=units, Classes="Key|Cost\nk2|#REF!\nk1|20"), tables=tables)
    assert "sheet Classes, cell B2" in said(faulty, "error")


def test_other_files_add_to_a_programs_network(tmp_path):
    (tmp_path / "grid.m").write_text(MATPOWER, encoding="utf-8")
    csvs(tmp_path, {"more units": "Bus|Pmax|Cost\n2|50|90"})
    assert column(imported(tmp_path, whole=True), "units", "name") == ["G1", "G2"]
    (tmp_path / "more units.csv").unlink()
    csvs(tmp_path, {"outages": "Name|Forced outage rate (%)\nG1|4"})
    assert column(imported(tmp_path), "units", "outage_rate") == [4]
    csvs(
        tmp_path,
        {"demand": "Hour|Load (MW)\n" + "\n".join(f"{h}|{40 + h}" for h in range(1, 25))},
        number=str,
    )
    case = imported(tmp_path, hourly=True).case
    assert [row[2] * 80 for row in case.table("profiles").rows] == pytest.approx(range(41, 65))


def test_values_by_name_update_the_open_case(book, tmp_path):
    base = imported(book()).case
    case = imported(csvs(tmp_path / "more", {"costs": "Name|Cost\nElm|50"}), base=base).case
    assert [(unit["capacity_mw"], unit["marginal_cost"]) for unit in case.records("units")] == [
        (200, 20),
        (150, 50),
    ]


def test_a_wind_series_takes_the_place_of_a_steady_output(book, tmp_path):
    base = imported(book(Wind="Name|Bus|Capacity\nHill|A|50\nCoast|B|80")).case
    assert notes(base) == [("assumed", 130)]

    def with_series(*sites):
        hours = [["Hour", *sites], *([hour, *[hour / 24] * len(sites)] for hour in range(1, 25))]
        return imported(csvs(tmp_path / "more", {"wind": hours}, number=str), base=base).case

    partly = with_series("Hill").table("wind_speeds")
    assert (partly.sites, len(partly.rows), {row[-1] for row in partly.rows}) == (
        ("Hill", "Coast"),
        24,
        {0.35},
    )
    assert notes(with_series("Hill", "Coast")) == []


@pytest.mark.parametrize(
    ("sheets", "answers", "costs"),
    [
        (
            {"Units": "Name|Bus|Pmax|IOB|VOM|Fuel $\nAsh|A|200|9.5|3|2.2"},
            {"field:Units:fuel_price": "Fuel $", "field:Units:heat_rate": "IOB"},
            [23.9],
        ),
        (
            {"Units": "Name|Bus|Pmax|Eta|Fuel price (EUR/MWh)\nAsh|A|200|0.4|8"},
            {"field:Units:heat_rate": "Eta"},
            [20],
        ),
        (
            {"Units": "Name|Bus|Pmax|Heat rate|Fuel price|Consumables\nAsh|A|200|10|2|5"},
            {"use": "add-to-cost"},
            [25],
        ),
        (
            {"Units": "Name|Bus|Pmax|a|b|c\nAsh|A|200|0.01|20|90"},
            {"field": "b", "use:Units:a": "quadratic"},
            [22],
        ),
    ],
)
def test_a_cost_in_unknown_columns_is_never_just_taken(book, sheets, answers, costs):
    assert attempt(book(**sheets)).failed
    assert column(imported(book(**sheets), answers=answers), "units", "marginal_cost") == pytest.approx(costs)


def test_sheets_of_results_are_left_out(book):
    results = {
        "Run": "Name|Bus|Output (MW)\nAsh|A|190\nElm|B|50",
        "Flows": "From|To|Flow (MW)\nA|B|50\nB|C|20",
    }
    assert imported(book(**results)).case == imported(book()).case


@pytest.mark.parametrize("marks", [("x", ""), ("yes", "no"), ("1", "0")])
def test_a_column_that_marks_rows_as_gone_is_a_question(book, marks):
    path = book(
        Units=widened(UNITS, "Decommissioned", *marks),
        Lines=widened(LINES, "Normally open", *marks, marks[1]),
    )
    assert {q.name for q in attempt(path).questions if q.open} == {
        "use:Units:Decommissioned",
        "use:Lines:Normally open",
    }
    outcome = imported(path, answers={"use": "excluded"})
    assert column(outcome, "units", "name") == ["Elm"]
    assert column(outcome, "lines", "capacity_mw") == [90, 80]


def test_seasonal_capacity_and_own_use_are_questions(book):
    path = book(Units=widened(widened(UNITS, "Summer MW", 180, 140), "Aux load (%)", 5, 6))
    assert {"use:Units:Summer MW", "use:Units:Aux load (%)"} <= asked(attempt(path)).keys()
    outcome = imported(path, answers={"use:Units:Summer MW": "capacity"})
    assert column(outcome, "units", "capacity_mw") == [180, 140]


def test_a_current_or_a_flow_is_not_taken_for_a_rating_in_mw(book):
    assert asked(attempt(book(Lines=LINES.replace("Rating", "Imax"))))["unit:Lines:Imax"].open
    flows = attempt(book(Lines=LINES.replace("Rating", "Flow (MW)")))
    assert "use:Lines:Flow (MW)" in asked(flows)
    assert column(flows, "lines", "capacity_mw") == [None] * 3


def test_buses_named_by_letters_do_not_pass_for_headers_down_the_side(book):
    case = imported(book(Margins="From|To|Headroom\nA|B|70\nB|C|60")).case
    assert case.table("lines") == imported(book()).case.table("lines")


def test_a_bare_number_among_cells_in_another_unit_is_a_question(book):
    path = book(Units="Name|Bus|Pmax|Cost\nAsh|A|900 kW|20\nElm|B|1800|45")
    assert asked(attempt(path))["unit:Units:Pmax"].open
    outcome = imported(path, answers={"unit:Units:Pmax": "kW"})
    assert column(outcome, "units", "capacity_mw") == [0.9, 1.8]
