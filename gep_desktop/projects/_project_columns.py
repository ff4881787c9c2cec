"""Packs a long column of numbers exactly: its distinct values once, and for each row which one it holds.

Series are given to a few decimals, so they have few distinct values. Equal cells then also share one
object in memory.
"""

from collections.abc import Sequence
from types import NoneType
from typing import IO

import numpy as np

from gep_desktop.case import Cell


def can_pack(cells: Sequence[Cell]) -> bool:
    return set(map(type, cells)) <= {float, NoneType}


def _code_type(count: int) -> str:
    """The code after the last value's stands for a blank."""
    return "<u1" if count < 2**8 else "<u2" if count < 2**16 else "<u4"


def pack(cells: Sequence[Cell]) -> bytes:
    numbers = np.array(cells, dtype="<f8")
    given = ~np.isnan(numbers)
    for row in np.flatnonzero(~given).tolist():
        given[row] = cells[row] is not None
    # By their bits, which keeps -0.0 apart from 0.0.
    values, inverse = np.unique(numbers[given].view("<u8"), return_inverse=True)
    codes = np.full(len(cells), len(values), dtype=_code_type(len(values)))
    codes[given] = inverse
    return len(values).to_bytes(4, "little") + values.tobytes() + codes.tobytes()


def unpack(file: IO[bytes], rows: int) -> list[Cell]:
    """Raises ValueError or IndexError if the bytes are not such a column."""
    count = int.from_bytes(file.read(4), "little")
    if count > rows:
        raise ValueError("more values than rows")
    values = np.frombuffer(file.read(8 * count), "<f8", count)
    kind = np.dtype(_code_type(count))
    codes = np.frombuffer(file.read(kind.itemsize * rows), kind, rows)
    return np.array([*values.tolist(), None], dtype=object)[codes].tolist()
