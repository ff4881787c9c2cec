"""The imported case costs what the program that wrote it says."""

import json

import pytest

import gep_desktop
from tests.importing.programs.reading import ANSWERS, HERE, WRITTEN, imported
from tests.paths import PUBLIC_DATA, needs_public_data


def cost(path):
    (year,) = gep_desktop.evaluate(imported(path, hourly=True).case, ()).years
    return year.system_cost


def test_a_network_with_each_kind_of_pypsas_components():
    assert cost(WRITTEN / "pypsa") == pytest.approx(ANSWERS["pypsa"]["cost_of_the_day"], rel=1e-6)


@needs_public_data
def test_scigrid():
    right = json.loads((HERE / "expected-scigrid.json").read_text(encoding="utf-8"))
    assert cost(PUBLIC_DATA / "pypsa-scigrid-de") == pytest.approx(right["cost_of_the_day"], rel=1e-5)
