import pytest

from gep_desktop.basics import InputError
from gep_desktop.projects._load import load_case
from gep_desktop.valuation._evaluate import evaluate
from tests.importing.sheets import attempt, column, imported, loads_of, said
from tests.paths import PUBLIC_DATA, expected, needs_public_data

CASE = """function mpc = tiny
system('never run');
mpc.baseMVA = 50;
%{
mpc.bus = [9 1 9 9 9];
%}
mpc.bus = [
    1 3 0 0 0;   % slack; [no load]
    2 1 100 0 5
    3, 1, -20, 0, 0; 4 4 70 0 0;
];
mpc.gen = [
    1 0 0 0 0 1 100 1 200 50;
    1 0 0 0 0 1 100 0 999 0;
    2 0 0 0 0 1 100 1 ...
        80 0;
    2 0 0 0 0 1 100 1 0 -30;
    4 0 0 0 0 1 100 1 10 0;
];
mpc.branch = [
    1 2 0 0.1 0.5 0 0 0 0 0 1;
    2 3 0 0.1 0.5 40 0 0 1.25 -3 1;
    1 3 0 0 0.5 40 0 0 0 0 0;
    3 4 0 0.1 0.5 40 0 0 0 0 1;
];
mpc.gencost = [
    2 0 0 3 0.01 20 7 0;
    2 0 0 2 1 0 0 0;
    1 0 0 2 0 0 80 2400;
    2 0 0 2 1 0 0 0;
    2 0 0 2 1 0 0 0;
];
mpc.dcline = [1 3 1];
"""


@pytest.fixture
def write(tmp_path):
    def write(text):
        (tmp_path / "tiny.m").write_text(text)
        return tmp_path / "tiny.m"

    return write


def test_status_taps_shifts_shunts_and_zero_ratings(write):
    outcome = imported(write(CASE))
    assert outcome.case.buses == ("1", "2", "3")
    assert outcome.case.setting("base_mva") == 50
    assert loads_of(outcome.case) == (("2", 105, None), ("3", -20, None))
    assert column(outcome, "units", "name") == ["G1", "G3"]
    assert column(outcome, "units", "marginal_cost") == [22, 30]
    assert column(outcome, "lines", "susceptance") == [10, 8]
    assert column(outcome, "lines", "capacity_mw") == [0, 40]
    assert column(outcome, "lines", "phase_shift") == [0, -3]
    for listed in ("DC links", "left out: G4", "Piecewise", "c1 + c2", "Minimum output", "Isolated", "Shunt"):
        assert listed in said(outcome)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CASE + "mpc.branch(:, 4) = mpc.branch(:, 4) / 12;", "line 34: This line computes mpc.branch"),
        (CASE.replace("2 1 100 0 5", "2 1 100 0"), "line 9: This row of mpc.bus has 4 values"),
        (CASE.replace("2 1 100 0 5", "2 1 50*2 0 5"), r'line 9: "50\*2" is not a number'),
        (CASE.replace("gencost", "other"), "no complete mpc.gencost"),
        (CASE[:330], "no complete mpc.gen"),
    ],
    ids=["code", "short row", "expression", "no costs", "cut short"],
)
def test_refusals_name_the_line(write, text, message):
    with pytest.raises(InputError, match=message):
        load_case(write(text))


def test_its_units_are_never_in_doubt(write):
    assert not attempt(write(CASE.replace("0.1", "2.125").replace(" 200 50", " 2 0"))).questions


@needs_public_data
@pytest.mark.parametrize(
    ("name", "answer"), expected("expected-pypower").items(), ids=lambda v: v if isinstance(v, str) else ""
)
def test_pglib_matches_pypower(name, answer):
    (year,) = evaluate(load_case(PUBLIC_DATA / "pglib" / f"{name}.m")[0], ()).years
    assert year.system_cost / 8760 == pytest.approx(answer["cost_per_hour"], rel=1e-6, abs=0.005)
    assert dict(year.prices) == pytest.approx(answer["prices"], abs=0.01)
