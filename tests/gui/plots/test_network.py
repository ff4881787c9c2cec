from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPointF

from gep_desktop.case._case import Case
from gep_desktop.gui.plots._grid_layout import GridLayout
from gep_desktop.gui.plots._grid_state import year_state
from gep_desktop.gui.plots._network import NetworkPlot
from tests.solved import SMALL, full_run, reference_run


def positions(pairs, buses=()):
    lines = [{"from_bus": str(a), "to_bus": str(b), "susceptance": 1.0} for a, b in pairs]
    layout = GridLayout(Case.of(lines=lines, buses=buses)).finish()
    return dict(zip(layout.buses, layout.positions, strict=True))


def lattice(side):
    across = [(f"{x},{y}", f"{x + 1},{y}") for x in range(side - 1) for y in range(side)]
    return across + [(f"{y},{x}", f"{y},{x + 1}") for x in range(side - 1) for y in range(side)]


@pytest.mark.parametrize("side", [5, 20])
def test_a_lattice_is_drawn_flat(side):
    at = positions(lattice(side))
    lengths = [abs(at[a] - at[b]) for a, b in lattice(side)]
    assert max(lengths) < 2 * min(lengths)
    assert abs(at["0,0"] - at[f"{side - 1},{side - 1}"]) > side * np.mean(lengths)


@pytest.mark.parametrize(
    "pairs",
    [[(1, 2)], [(1, 2), (2, 3)], [(0, leaf) for leaf in range(1, 9)], [(1, 2), (3, 4), (4, 5)]],
    ids=["pair", "chain", "star", "islands"],
)
def test_no_two_buses_share_a_spot(pairs):
    at = positions(pairs, [{"bus": "alone"}])
    assert min(abs(a - b) for a, b in combinations(at.values(), 2)) > 0.3
    assert at == positions(pairs, [{"bus": "alone"}])


def test_no_line_of_the_24_bus_grid_runs_through_a_bus():
    layout = GridLayout(reference_run("rts24-failures").case).finish()
    for ends in layout.ends:
        line = np.linspace(*layout.positions[list(ends)], 100)
        assert np.abs(np.delete(layout.positions, ends)[:, None] - line).min() > 0.15


def test_given_coordinates_are_kept_and_the_rest_placed_among_them():
    at = positions([(1, 2), (2, 3)], [{"bus": "1", "x": 10.0, "y": 50.0}, {"bus": "3", "x": 10.0, "y": 54.0}])
    assert (at["1"], at["3"]) == (10 + 50j, 10 + 54j)
    assert abs(at["2"] - (10 + 52j)) < 0.5


def test_buses_with_the_same_coordinates_are_set_apart():
    places = [{"bus": str(bus), "x": 10.0, "y": y} for bus, y in enumerate((50.0, 50.0, 50.0, 54.0))]
    at = positions([(0, 1), (1, 2), (2, 3)], places)
    assert min(abs(a - b) for a, b in combinations(at.values(), 2)) > 0.1
    assert max(abs(at[bus] - (10 + 50j)) for bus in "012") < 0.2
    assert at["3"] == 10 + 54j


def diagram(qtbot, run, year):
    plot = NetworkPlot()
    qtbot.addWidget(plot)
    plot.resize(800, 500)
    plot.show_grid(GridLayout(run.case).finish(), year_state(run.case, run.outcome, year))
    plot.image()
    return plot


def test_parallel_circuits_lie_apart_and_are_told_apart(qtbot):
    plot = diagram(qtbot, full_run(), 2030)
    _, starts, ends = plot.item.pixels(plot.item.sceneTransform())
    middles = (starts + ends) / 2
    assert abs(middles[0] - middles[1]) == pytest.approx(6)
    names = [plot.describe_at(QPointF(middle.real, middle.imag)).split("\n")[0] for middle in middles]
    assert names == ["Line Dam–Town", "Line Town–Dam", "Line Town–Port"]


def test_buses_are_coloured_by_price(qtbot):
    plot = diagram(qtbot, full_run(), 2030)
    image, prices = plot.image(1), plot.state.values
    buses, _, _ = plot.item.pixels(plot.item.sceneTransform())
    seen = {
        bus: image.pixelColor(round(at.real), round(at.imag))
        for bus, at in zip(plot.grid.buses, buses, strict=True)
    }
    assert seen[min(prices, key=prices.get)].name() == "#440154"
    assert seen[max(prices, key=prices.get)].name() == "#fde725"


@pytest.mark.parametrize("name", SMALL)
def test_new_plant_is_marked_at_a_bus_from_its_year(name):
    run = reference_run(name)
    for year in run.case.years:
        marked = year_state(run.case, run.outcome, year).new_plant
        counts = [int(part.split()[0]) for text in marked.values() for part in text.split(", ")]
        assert sum(counts) == sum(build.year <= year for build in run.outcome.plan)
        assert set(marked) <= set(run.case.buses)
