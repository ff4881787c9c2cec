import runpy

import openpyxl
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from gep_desktop.case._case import Case, Table, join_list
from gep_desktop.case._cells import as_place
from gep_desktop.case._schema import SETTINGS, TABLES
from gep_desktop.projects._load import load_case
from gep_desktop.projects._workbook import write_template, write_workbook
from tests.paths import ROOT, workbook

AWKWARD = [
    *(
        "=1+1",
        "007",
        "NA",
        "Ørsted, Nord",
        "#N/A",
        "+1",
        "@x",
        "1e3",
        "1,5",
        "TRUE",
        "2030-01-02",
        "<b>x",
        "_x0041_",
    ),
    *(
        "Total",
        "END",
        "Name",
        "Bus",
        "MW",
        "-",
        "all",
        "Solar",
        "Probability",
        "Hour",
        "a\nb",
        "a\x01b",
        "Hill (kW)",
        "'q",
    ),
]
names = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=8).map(as_place).filter(
    lambda t: t and as_place(t) == t
)
numbers = st.floats(-1e12, 1e12) | st.integers(0, 200).map(float)


def cells(column):
    return (
        st.none()
        | {
            "text": names,
            "list": st.lists(names, min_size=1, max_size=3).map(join_list),
            "number": numbers,
            "integer": st.integers(0, 3000),
            "yes_no": st.booleans(),
            "choice": st.sampled_from(column.choices or [None]),
        }[column.kind]
    )


@st.composite
def tables(draw):
    spec = draw(st.sampled_from(list(TABLES.values())))
    sites = tuple(draw(st.lists(names, max_size=3, unique=True))) if spec.per_site else ()
    row = st.tuples(*map(cells, (*spec.columns, *[spec.per_site] * len(sites))))
    rows = draw(st.lists(row.filter(lambda row: row.count(None) < len(row)), min_size=1, max_size=4))
    return Table(spec.key, tuple(rows), sites)


cases = st.builds(
    Case,
    st.fixed_dictionaries({**{key: cells(setting) for key, setting in SETTINGS.items()}, "name": names}),
    st.lists(tables(), min_size=2, max_size=8).map(lambda found: {table.key: table for table in found}),
)


def round_trip(case, path):
    write_workbook(case, path)
    return load_case(path)[0]


@settings(max_examples=30, phases=[Phase.generate])  # Shrinking workbooks takes minutes.
@given(cases)
def test_random_cases_come_back_unchanged_twice(tmp_path, case):
    once = round_trip(case, tmp_path / "once.xlsx")
    assert once == case
    assert round_trip(once, tmp_path / "twice.xlsx") == case


def test_awkward_names_stay_the_same_text(tmp_path):
    unit = {"capacity_mw": 1.0, "marginal_cost": 0.1 + 0.2}
    case = Case.of(
        {"name": "=1+1"},
        units=[{"name": name, "bus": name, "group": name, **unit} for name in AWKWARD],
        loads=[{"bus": name, "peak_mw": 1.0} for name in AWKWARD],
        wind_sites=[{"site": name, "bus": name} for name in AWKWARD],
    ).with_tables(Table("wind_speeds", ((None, None, *[5.0] * len(AWKWARD)),), tuple(AWKWARD)))
    assert round_trip(case, tmp_path / "a.xlsx") == case
    stored = {cell.data_type for cell in openpyxl.load_workbook(tmp_path / "a.xlsx")["Units"]["A"]}
    assert stored == {"s"}


def test_a_cell_that_could_not_be_read_survives(tmp_path):
    case = Case.of({"name": "x", "years": "many"}, loads=[{"bus": "a", "peak_mw": "lots", "year": "NA"}])
    assert round_trip(case, tmp_path / "a.xlsx") == case


@pytest.mark.parametrize("name", ["small-01", "rts24-wind"])
def test_an_export_reads_back_without_a_remark(tmp_path, name):
    case = load_case(workbook(name))[0]
    write_workbook(case, tmp_path / "a.xlsx")
    assert load_case(tmp_path / "a.xlsx") == (case, [])


def test_the_template_has_help_and_drop_downs_and_can_be_filled_in(tmp_path):
    path = tmp_path / "plan.xlsx"
    write_template(path)
    assert load_case(path) == (Case({"name": "plan", "cost_method": "cash flow", "outages": "simulated"}), [])
    book = openpyxl.load_workbook(path)
    guides = {guide.promptTitle: guide for guide in book["Units"].data_validations.dataValidation}
    assert guides["Owned"].formula1 == '"yes,no"'
    assert guides["Bus"].formula1.startswith("'Buses'!")
    assert all(column.help in guides[column.header].prompt for column in TABLES["units"].columns)
    for row in (["n1", 50], ["n2", 70], ["Total", 120]):
        book["Loads"].append(row)
    book.save(path)
    assert load_case(path)[0].table("loads").rows == (("n1", 50, None, None), ("n2", 70, None, None))


def test_the_manual_lists_the_schema_as_it_is():
    script = runpy.run_path(str(ROOT / "docs" / "make_workbook.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["page"](), "run python docs/make_workbook.py"


def test_no_rule_of_the_importer_touches_an_export(tmp_path):
    # These look like percentages, and then like an unlabelled total.
    rows = (("a", 20.0, 1.0), ("b", 30.0, 2.0), (None, 50.0, 3.0))
    case = Case({"name": "x"}, {"wind_speeds": Table("wind_speeds", rows, ("Hill",))})
    assert round_trip(case, tmp_path / "a.xlsx") == case
