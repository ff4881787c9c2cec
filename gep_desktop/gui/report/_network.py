"""Readies the network diagram for a page."""

from gep_desktop.case import Case
from gep_desktop.gui.plots import GridLayout, layout_of
from gep_desktop.gui.report._paper import Paper


def laid_out(paper: Paper, case: Case) -> GridLayout:
    grid = layout_of(case)
    for step, _ in enumerate(grid.steps):
        if step % 5 == 0:
            paper.breathe()
    return grid


def diagram_height(grid: GridLayout) -> float:
    """In millimetres."""
    return 75 if len(grid.buses) < 10 else 105 if len(grid.buses) < 60 else 160
