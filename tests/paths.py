"""Where tests find their inputs."""

import json
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
REFERENCE = ROOT / "tests" / "reference"
PUBLIC_DATA = ROOT.parent / "shared" / "data"

needs_public_data = pytest.mark.skipif(not PUBLIC_DATA.is_dir(), reason="the public data sets are absent")


def workbook(name):
    example = ROOT / "cases" / f"{name}.xlsx"
    return example if example.exists() else REFERENCE / f"{name}.xlsx"


def expected(name="expected"):
    return json.loads((REFERENCE / f"{name}.json").read_text(encoding="utf-8"))
