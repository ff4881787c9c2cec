from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage

from gep_desktop.case._case import Case
from gep_desktop.gui.common import _theme
from gep_desktop.gui.plots import _plot
from gep_desktop.gui.plots._charts import BarPlot, DurationPlot, OutagePlot
from gep_desktop.gui.plots._siting import SitingPlot
from gep_desktop.results._result import Build
from tests.solved import reference_run


@pytest.fixture
def bars(qtbot):
    plot = BarPlot("Profit (M$) <i>", "<b>Title & more")
    qtbot.addWidget(plot)
    plot.resize(500, 300)
    plot.show_bars(["<u>first", "=1+1"], {"<s>one": [1, 2], "two": [-1, 3]})
    return plot


def colours(image):
    return {
        image.pixelColor(x, y).name() for x in range(0, image.width(), 5) for y in range(0, image.height(), 5)
    }


def test_svg_holds_users_text_as_it_was_typed(bars, tmp_path):
    bars.export(tmp_path / "plot.svg")
    texts = " ".join("".join(ElementTree.parse(tmp_path / "plot.svg").getroot().itertext()).split())
    for typed in ("<b>Title & more", "Profit (M$) <i>", "<u>first", "=1+1", "<s>one"):
        assert typed in texts


def test_png_is_sharp_and_follows_the_theme(bars, tmp_path):
    _theme.apply("dark")
    bars.export(tmp_path / "plot.png")
    image = QImage(str(tmp_path / "plot.png"))
    assert (image.width(), image.height()) == (1000, 600)
    assert {_theme.DARK.background, *_theme.DARK.series[:2]} <= colours(image)


def test_a_plot_that_cannot_be_saved_says_why(bars, tmp_path, monkeypatch, boxes):
    monkeypatch.setattr(_plot, "choose_save_path", lambda *_: tmp_path / "gone" / "plot.png")
    bars.ask_export()
    assert "folder does not exist" in boxes.texts[0]


def test_siting_counts_what_is_built_and_what_stands(qtbot):
    plot = SitingPlot()
    qtbot.addWidget(plot)
    best = (Build("G", "n2", 2031), Build("G", "n2", 2031), Build("G", "n2", 2033))
    plot.show_plans(Case.of({"first_year": 2030, "years": 4}), {"Best": best, "Other": ()})
    assert [(c.year, c.built, c.standing) for c in plot.cells] == [(2031, 2, 2), (2032, 0, 2), (2033, 1, 3)]
    assert [name for name, _, _ in plot.keys] == ["Best", "Other (builds nothing)"]


def test_outage_bars_keep_the_whole_profit(qtbot):
    result, plot = reference_run("rts24-failures").outcome, OutagePlot()
    qtbot.addWidget(plot)
    plot.show_result(result)
    assert len(plot.names) < len(result.explanation.outages)
    assert sum(plot.series["Market profit"]) * 1e6 == pytest.approx(result.years[0].market_profit)


def test_spikes_have_a_view_of_their_own(qtbot):
    tops = []
    for spikes in (False, True):
        plot = DurationPlot(spikes=spikes)
        qtbot.addWidget(plot)
        plot.show_year(reference_run("rts24-failures").outcome, 1)
        tops.append(plot.viewRange()[1][1])
    assert 2 * tops[0] < max(curve.prices[0] for curve in plot.curves) < tops[1]
