"""A damaged file is read or refused, and never crashes the reader."""

import contextlib
import random
import re
import shutil

import pytest

from gep_desktop.basics import InputError
from gep_desktop.case import check_case
from gep_desktop.importing.programs import read, recognise
from tests.importing.programs.reading import FAULTS, WRITTEN

SLIPS = (
    "",
    "0",
    "-1",
    "1e308",
    "1e-320",
    "inf",
    "nan",
    "x",
    "'",
    '"',
    ",",
    "\n",
    "2.5",
    "99999999999",
    "[]",
    "null",
)
TRIES = 40


def damaged(text, draw):
    start, end = draw.choice([match.span() for match in re.finditer(r"[\w.]+", text)])
    return text[:start] if draw.random() < 0.1 else text[:start] + draw.choice(SLIPS) + text[end:]


@pytest.mark.parametrize(
    "source",
    [FAULTS / "three-bus.raw", FAULTS / "genfuel.m", FAULTS / "network.json", WRITTEN / "pypsa"],
    ids=lambda p: p.name,
)
def test_one_slip_at_a_time(tmp_path, source):
    draw, copy, imports = random.Random(1), tmp_path / source.name, 0
    (shutil.copytree if source.is_dir() else shutil.copy)(source, copy)
    for _ in range(TRIES):
        file = draw.choice(sorted(copy.glob("*.csv"))) if copy.is_dir() else copy
        text = file.read_text()
        file.write_text(damaged(text, draw))
        with contextlib.suppress(InputError):
            for recognised in recognise([copy]):
                check_case(read(recognised, {}, draw.random() < 0.5).case)
                imports += 1
        file.write_text(text)
    assert 0 < imports < TRIES
