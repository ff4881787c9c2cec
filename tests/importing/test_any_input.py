"""Whatever a sheet holds and however it is mapped, the answer is a case or a message, never a crash."""

import datetime
import random

import pytest

from gep_desktop.importing._importer import Importer
from gep_desktop.importing.assembly._accounts import UNEXPLAINED
from gep_desktop.importing.findings._totals import totals
from gep_desktop.importing.tables._mapping import Mapping
from gep_desktop.importing.terms._kinds import KINDS
from tests.importing.sheets import Pct, contents, rows_of, xlsx
from tests.importing.test_layouts import LAYOUTS
from tests.paths import workbook

JUNK = [
    None,
    None,
    0,
    -1,
    1e300,
    0.5,
    True,
    "x",
    "n/a",
    "1.234",
    "5 kV",
    "#REF!",
    "=A1",
    "Total",
    "Wind",
    "Hour",
    Pct(5),
    datetime.datetime(2030, 1, 1),
]
WINDY = {
    "Fleet": "Name|Bus|Type|Pmax|Cost|Count\nW|1|Wind|50|0|1\nS|1|Solar|9||2\nG|1|Gas|9|5|1",
    "Hourly": "Hour|Load|W|Solar\n1|5|20|1\n2|6|30|2\n3|7|45|3",
    "Demand": "Bus|2030|2031\n1|5|6",
}


def spoilt(rng):
    source = rng.choice([*LAYOUTS.values(), *[WINDY, contents(workbook("small-01"))] * 4])
    sheets = {title: [list(row) for row in rows_of(rows)] for title, rows in source.items()}
    for _ in range(rng.randrange(8)):
        row = rng.choice(rng.choice(list(sheets.values())))
        row[rng.randrange(len(row))] = rng.choice(JUNK)
    return sheets


def mapped_at_random(rng, readings):
    tables = {}
    for reading in rng.sample(readings, min(2, len(readings))):
        kind = rng.choice([reading.kind, rng.choice(list(KINDS.values()))])
        choices = rng.sample(reading.choices, rng.randrange(len(reading.choices) + 1))
        columns = {
            choice.heading.label: {"field": rng.choice([*kind.by_key, "ignore"])} for choice in choices
        }
        tables[reading.block.name] = {"kind": kind.key, "columns": columns}
    return Mapping(tables=tables)


@pytest.mark.parametrize("seed", range(20))
def test_spoilt_sheets_and_senseless_mappings(tmp_path, seed):
    rng = random.Random(seed)
    importer = Importer([xlsx(tmp_path / "a.xlsx", spoilt(rng))])
    first = importer.run()
    for outcome in (first, *(importer.run(mapped_at_random(rng, first.readings)) for _ in range(3))):
        assert all(problem.where and problem.message for problem in (*outcome.problems, *outcome.checks))
        assert totals(outcome.case).keys() >= {"Buses", "Units", "Installed", "Peak load"}
        assert (
            not any(UNEXPLAINED in account.left_out for account in outcome.accounts.values())
            or outcome.failed
        )


@pytest.mark.parametrize("seed", range(20, 32))
def test_spoilt_sheets_and_senseless_answers(tmp_path, seed):
    rng = random.Random(seed)
    importer, mapping = Importer([xlsx(tmp_path / "a.xlsx", spoilt(rng))]), Mapping(hourly=True)
    if seed % 2:
        mapping.tables = mapped_at_random(rng, importer.run().readings).tables
    for _ in range(3):
        outcome = importer.run(mapping, whole=True)
        assert all(problem.where and problem.message for problem in (*outcome.problems, *outcome.checks))
        mapping.answers |= {q.name: rng.choice(q.choices or ("0", "7")) for q in outcome.questions}
