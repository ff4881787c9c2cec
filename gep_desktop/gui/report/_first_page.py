"""The page that a director reads, and the sections on the plan as an investment that back it."""

from dataclasses import replace

from gep_desktop.case import Case
from gep_desktop.gui.common import LIGHT
from gep_desktop.gui.plots import BreakEvenPlot, CashPlot, NetworkPlot, TornadoPlot, earnings_state
from gep_desktop.gui.report._network import diagram_height, laid_out
from gep_desktop.gui.report._paper import BODY, LEAD, STRONG, WARNING, Paper
from gep_desktop.gui.report._tables import set_table
from gep_desktop.reports import Summary, builds_nothing, cash_flow_table, performance_table
from gep_desktop.reports import review_tables as tests
from gep_desktop.results import Result, Review

_ALARM = replace(STRONG, points=10, colour=LIGHT.error)
_HEADING = replace(STRONG, points=10, colour=LIGHT.accent)
_MOST_DIAGRAMS = 4


def first_page(paper: Paper, case: Case, result: Result, words: Summary) -> None:
    for alarm in words.alarms:
        paper.paragraph(f"Warning: {alarm}", _ALARM, after=3)
    paper.paragraph(words.decision, replace(LEAD, points=12), after=3)
    if words.cards:
        paper.cards(words.cards)
    for warning in words.warnings:
        paper.paragraph(f"Warning: {warning}", WARNING)
    for heading, sentences in words.sections.items():
        paper.y += 1.5 * paper.mm
        paper.make_room(15 * paper.mm)
        paper.paragraph(heading, _HEADING, after=1)
        for sentence in sentences:
            paper.paragraph(sentence, BODY, after=1)
    paper.y += 4 * paper.mm
    review = result.review or Review()
    if builds_nothing(case, result):
        if review.break_evens:
            _break_even_plot(paper, result)
    elif review.tornado:
        tornado = TornadoPlot(LIGHT)
        tornado.show_result(result)
        paper.plots(paper.height_within(55, 75), tornado)


def investment(paper: Paper, case: Case, result: Result) -> None:
    review = result.review or Review()
    if result.finance and not builds_nothing(case, result):
        paper.section("Cash flow")
        set_table(paper, cash_flow_table(case, result), 100, titled=False)
        if len(result.years) > 1:
            cash = CashPlot(LIGHT)
            cash.show_result(result)
            paper.plots(paper.height_within(58, 72), cash)
        set_table(paper, performance_table(case, result))
    if review.tornado or review.entry:
        paper.section("Stress tests")
        set_table(paper, replace(tests.tornado_table(result), title="One assumption at a time"))
        _conclude(paper, tests.tornado_conclusion(result))
        set_table(paper, tests.entry_table(case, result))
        _conclude(paper, tests.entry_conclusion(result))
    if review.break_evens or review.earnings:
        paper.section("Break-even")
        set_table(paper, tests.break_even_table(result), titled=False)
        _conclude(paper, tests.break_even_conclusion(result))
    for found in review.earnings[:_MOST_DIAGRAMS]:
        grid, diagram = laid_out(paper, case), NetworkPlot(LIGHT)
        diagram.show_grid(grid, earnings_state(case, result, found))
        paper.plots(diagram_height(grid), diagram)
        _conclude(paper, tests.earnings_conclusion(found))
    for found in review.earnings[_MOST_DIAGRAMS:]:
        _conclude(paper, tests.earnings_conclusion(found))


def _break_even_plot(paper: Paper, result: Result) -> None:
    plot = BreakEvenPlot(LIGHT)
    plot.show_result(result)
    paper.plots(28 + 9 * max(3, len(plot.names)), plot)


def _conclude(paper: Paper, sentence: str) -> None:
    if sentence:
        paper.y -= 2 * paper.mm
        paper.paragraph(sentence, STRONG, after=5)
