"""Sizes from 0.1 MW to 200 GW, against exact fractions, and the inputs that once gave false answers."""

import pytest

from gep_desktop.basics import InputError
from gep_desktop.planning import solve
from gep_desktop.planning.milp import _milp
from gep_desktop.planning.search import _listed_search, _master_search
from gep_desktop.planning.solver import _highs
from gep_desktop.planning.state import Solved
from gep_desktop.results import Options
from tests.benchmarks.proofs import verdicts
from tests.builders import reference
from tests.wide_cases import scaled, wide_case

FAULTS = {
    "milp-false-optimal": (334_539_841_287.4, [("C0", "B0", 2030), ("C1", "B6", 2030)]),
    "phase-shift-refused": (1_352_000, [("New", "B", 1)]),
    "tiny-unit-tie": (67_600, [("New", "A", 2)]),
    "near-tie": (0, []),
    "milp-no-answer": (2_680_302.37, []),
}


@pytest.mark.parametrize("method", ["decomposition", "milp"])
@pytest.mark.parametrize("name", FAULTS)
def test_inputs_that_strain_the_numbers(name, method):
    objective, plan = FAULTS[name]
    result = solve(reference(f"faults/{name}"), Options(method=method))
    assert (result.status, result.objective) == ("optimal", pytest.approx(objective, rel=1e-9, abs=1))
    assert [(build.candidate, build.location, build.year) for build in result.plan] == plan


@pytest.mark.parametrize("seed", range(30))
def test_both_methods_find_the_exact_best(seed):
    for _, ending, right in verdicts(seed):
        assert right
        assert ending != "gap_limit"


@pytest.mark.parametrize("seed", range(30))
def test_scaling_every_mw_scales_the_profit(seed):
    case, options = wide_case(seed), Options(workers=1, explain=False)
    try:
        profit = solve(case, options).expected_profit
    except InputError:
        with pytest.raises(InputError, match="phase shift"):
            solve(scaled(case, 7.0), options)
        return
    for factor in (0.003, 7.0):
        assert solve(scaled(case, factor), options).expected_profit == pytest.approx(
            factor * profit, rel=1e-7, abs=0.1
        )


def test_a_better_neighbour_overturns_the_solvers_proof(monkeypatch):
    """The solver calls its warm start, which is to build nothing, optimal."""

    def false_proof(model, *_, **__):
        for variable in model.chosen.values():
            variable.value = 0
        return Solved(0.0, 0.0, "finished")

    monkeypatch.setattr(_milp, "climb", lambda *_, **__: None)
    monkeypatch.setattr(_milp, "maximise", false_proof)
    result = solve(reference("price-tie"), Options(method="milp"))
    assert result.status == "gap_limit"
    assert result.expected_profit > 0
    assert "below the" in result.warnings[0]


def test_numbers_past_the_milp_withhold_its_proof(monkeypatch):
    monkeypatch.setattr(_milp, "_MOST_CHECKED", 1)
    result = solve(reference("faults/tiny-unit-tie"), Options(method="milp"))
    assert result.status == "gap_limit"
    assert any("no proof" in warning for warning in result.warnings)


def test_the_master_takes_no_bound_from_a_failure(monkeypatch):
    monkeypatch.setattr(_listed_search, "MOST_CELLS", 0)
    monkeypatch.setattr(_master_search, "maximise", lambda *_, **__: Solved(bound=-1e9))
    result = solve(reference("small-08"), Options(method="decomposition"))
    assert result.status == "gap_limit"
    assert result.bound > result.objective


def test_a_node_limit_is_no_failure(monkeypatch):
    endings = []

    def noting(model, clock, options, **more):
        solved = _highs.maximise(model, clock, {**options, "mip_max_nodes": 1, "presolve": "off"}, **more)
        endings.append(solved.ending)
        return solved

    monkeypatch.setattr(_milp, "maximise", noting)
    best = solve(reference("small-08")).objective
    result = solve(reference("small-08"), Options(method="milp"))
    assert set(endings) == {"node limit"}
    assert (result.status, result.bound > best) == ("gap_limit", True)
