"""The DC network as linear constraints on bus injections.

A constraint is a *row*: FREE stands for none, BALANCE is total injection, and the lines follow.
An outage is a low-rank correction to the intact network, so one factorisation serves all of them.
Islands need no code of their own: a line whose loss would split the network stays in it with a
limit of zero, and separate networks are joined by ties with a limit of zero.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from gep_desktop.basics import Floats, InputError, Ints

FREE, BALANCE, FIRST_LINE = 0, 1, 2
DENSE_BUSES = 400
"""Up to here a dense matrix of all rows is quicker than sparse factors."""
UNLIMITED = 1e12

_SINGULAR = (
    "Lines: the susceptances cancel out, so flows are undefined. "
    "Check the lines with negative susceptance, and those parallel to them."
)


@dataclass(frozen=True)
class Lines:
    bus_count: int
    from_bus: Ints
    to_bus: Ints
    susceptance: Floats
    limit_mw: Floats
    """Infinite where there is none."""
    shift_mw: Floats
    """The flow that a phase shift drives between equal angles."""

    def incidence(self) -> sparse.csr_array:
        count = len(self.from_bus)
        entries = np.repeat([1.0, -1.0], count)
        places = (np.tile(np.arange(count), 2), np.concatenate([self.from_bus, self.to_bus]))
        return sparse.csr_array((entries, places), shape=(count, self.bus_count))

    def islands(self, out: Sequence[int] = ()) -> Ints:
        """Each bus's island number with the given lines out."""
        up = np.ones(len(self.from_bus), dtype=bool)
        up[list(out)] = False
        links = (np.ones(up.sum()), (self.from_bus[up], self.to_bus[up]))
        graph = sparse.csr_array(links, shape=(self.bus_count, self.bus_count))
        return connected_components(graph, directed=False)[1]

    def tied_together(self) -> "Lines":
        _, firsts = np.unique(self.islands(), return_index=True)
        ties = len(firsts) - 1
        return Lines(
            self.bus_count,
            np.concatenate([self.from_bus, np.full(ties, firsts[0])]),
            np.concatenate([self.to_bus, firsts[1:]]),
            np.concatenate([self.susceptance, np.ones(ties)]),
            np.concatenate([self.limit_mw, np.zeros(ties)]),
            np.concatenate([self.shift_mw, np.zeros(ties)]),
        )


@dataclass(frozen=True)
class Topologies:
    """Sets of lines out. Under set t, row r is intact row r + sum of `spread[t, :, r]` x rows `lost[t]`."""

    lines_out: tuple[tuple[int, ...], ...]
    lost: Ints
    spread: Floats
    limit_mw: Floats


class Network:
    def __init__(self, lines: Lines) -> None:
        self.lines = lines
        self._tied = tied = lines.tied_together()
        self.row_count = FIRST_LINE + len(tied.from_bus)
        self.limit_mw = np.concatenate([[0.0, 0.0], np.minimum(tied.limit_mw, UNLIMITED)])
        self.dense = lines.bus_count <= DENSE_BUSES
        incidence = tied.incidence()
        # Bus 0 is the reference, so its angle drops out.
        self._flow_of_angles = (sparse.diags_array(tied.susceptance) @ incidence).tocsc()[:, 1:].tocsr()
        admittance = (incidence.tocsc()[:, 1:].T @ self._flow_of_angles).tocsc()
        try:
            self._factors = splu(admittance, permc_spec="MMD_AT_PLUS_A") if lines.bus_count > 1 else None
        except RuntimeError:
            raise InputError(_SINGULAR) from None
        self._rows = {FREE: np.zeros(lines.bus_count), BALANCE: np.ones(lines.bus_count)}
        self.shift_flows = -self.flows((incidence.T @ tied.shift_mw)[None])[0]
        self.shift_flows[BALANCE] = 0.0
        self.shift_flows[FIRST_LINE:] += tied.shift_mw

    def flows(self, injections: Floats) -> Floats:
        """Every row's value in the intact network, phase shifts aside, for each set of injections."""
        values = np.zeros((len(injections), self.row_count))
        values[:, BALANCE] = injections.sum(axis=1)
        if self._factors is not None:
            values[:, FIRST_LINE:] = (self._flow_of_angles @ self._factors.solve(injections[:, 1:].T)).T
        return values

    def rows(self, rows: Ints) -> Floats:
        """Intact rows by bus. On a large grid only those that ever bind are worked out."""
        wanted = rows.tolist()
        for row in wanted:
            if row not in self._rows and self._factors is not None:
                # One at a time, so that a row's last digits never depend on what was asked with it.
                ends = self._flow_of_angles[[row - FIRST_LINE]].toarray()[0]
                self._rows[row] = np.concatenate([[0.0], self._factors.solve(ends)])
        return np.array([self._rows[row] for row in wanted])

    def topologies(self, lines_out: Sequence[tuple[int, ...]]) -> Topologies:
        involved = sorted({line for out in lines_out for line in out})
        transfers = self.flows(self._tied.incidence()[involved].toarray())
        transfer = dict(zip(involved, transfers, strict=True))
        depth = max(map(len, lines_out))
        lost = np.full((len(lines_out), depth), FREE)
        spread = np.zeros((len(lines_out), depth, self.row_count))
        limit_mw = np.tile(self.limit_mw, (len(lines_out), 1))
        for t, out in enumerate(lines_out):
            used = 0
            for line in out:
                row = FIRST_LINE + line
                # Where a transfer across the line goes, with the earlier lines already out.
                moved = transfer[line] + transfer[line][lost[t]] @ spread[t]
                if abs(1 - moved[row]) < 1e-7:
                    if self._tied.islands([*(lost[t, :used] - FIRST_LINE), line]).max() > 0:
                        limit_mw[t, row] = 0.0
                        continue
                    if abs(1 - moved[row]) < 1e-12:
                        raise InputError(_SINGULAR)
                share = moved / (1 - moved[row])
                share[row] = -1.0
                spread[t, :used] += np.outer(spread[t, :used, row], share)
                lost[t, used], spread[t, used] = row, share
                used += 1
        return Topologies(tuple(lines_out), lost, spread, limit_mw)
