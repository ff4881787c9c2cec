import io

import openpyxl
import pytest

from gep_desktop.projects import _sheets


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return openpyxl.load_workbook(file)


def test_a_table_past_the_last_row_or_column_goes_on_in_further_sheets(monkeypatch):
    monkeypatch.setattr(_sheets, "MOST_ROWS", 2)
    monkeypatch.setattr(_sheets, "MOST_COLUMNS", 2)
    book = openpyxl.Workbook()
    _sheets.write_sheet(book, "Prices", ("Bus", "A", "B"), ((f"n{n}", n, -n) for n in range(3)))
    sheets = {sheet.title: list(sheet.values) for sheet in saved(book).worksheets[1:]}
    assert list(sheets) == ["Prices", "Prices (2)", "Prices (3)", "Prices (4)"]
    assert sheets["Prices"][:3] == [("Bus", "A"), ("n0", 0), ("n1", 1)]
    assert sheets["Prices"][-1][0].endswith("It goes on in Prices (2).")
    assert sheets["Prices (4)"] == [("Bus", "B"), ("n2", -2)]


@pytest.mark.parametrize("letter", ["x", "\U0001f50b", "\x01"])
def test_text_past_a_cells_length_is_said_to_be_cut(letter):
    book = openpyxl.Workbook()
    _sheets.write_sheet(book, "Plan", ("Builds",), [(letter * 40_000,), ("y" * 32_767,)])
    _, (cut,), (whole,) = saved(book)["Plan"].values
    assert cut.endswith("more characters do not fit in a cell]")
    assert 32_000 < len(cut.encode("utf-16-le")) // 2 <= 32_767
    assert whole == "y" * 32_767
