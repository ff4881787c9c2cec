"""The reference workbooks saved in other ways, and files that must be refused."""

import re
import zipfile

import pytest

from gep_desktop.basics import InputError
from gep_desktop.importing.cells import _grid, _read_xlsx
from gep_desktop.projects._load import load_case
from tests.importing.sheets import Pct, attempt, column, contents, csvs, imported, ods, said, xls, xlsx
from tests.importing.test_layouts import PLAIN, assert_is_the_system
from tests.paths import expected, workbook

NAMES = sorted(name.removesuffix(".xlsx") for name in expected())


def german(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,")) if isinstance(number, float) else str(number)


def french(number):
    return f"{number:,}".replace(",", "\xa0").replace(".", ",")


def each(sheets, change):
    return {title: change(rows) for title, rows in sheets.items()}


def as_text(spell):
    return lambda rows: [
        [spell(float(c)) if type(c) is float else f" {c} " if c is not None else c for c in row]
        for row in rows
    ]


def with_titles(rows):
    top = [["Planning data"], ["Exported:", "2026-03-01"], []]
    return [
        [None, *row]
        for row in (*top, *rows[:2], [], *rows[2:], [], ["Source: the planning department"], ["END"])
    ]


def with_units_row(rows, above=False):
    parts = [re.fullmatch(r"(.*?)(?: \((.*)\))?", header).groups() for header in rows[0]]
    names, units = zip(*parts, strict=True)
    return [*([units, names] if above else [names, units]), *rows[1:]] if any(units) else rows


def with_percent_cells(rows):
    percent = ["(%)" in header for header in rows[0]]
    return [
        rows[0],
        *(
            [Pct(c) if p and c is not None else c for p, c in zip(percent, row, strict=True)]
            for row in rows[1:]
        ),
    ]


def with_total(rows):
    sums = ["Total", *(9999.0 if "(MW)" in header else None for header in rows[0][1:])]
    return [*rows, sums] if any(sums[1:]) else rows


WAYS = {
    "xls": lambda path, sheets: xls(path / "a.xls", sheets),
    "ods": lambda path, sheets: ods(path / "a.ods", sheets),
    "xlsm": lambda path, sheets: xlsx(path / "a.xlsm", sheets),
    "xlsx named xls": lambda path, sheets: xlsx(path / "a.XLS", sheets),
    "csv": csvs,
    "csv with bom": lambda path, sheets: csvs(path, sheets, encoding="utf-8-sig"),
    "german csv": lambda path, sheets: csvs(path, sheets, ";", "cp1252", german),
    "french csv": lambda path, sheets: csvs(path, sheets, ";", number=french),
    "unicode text": lambda path, sheets: csvs(path, sheets, "\t", "utf-16", suffix=".tsv"),
    "csv with titles": lambda path, sheets: csvs(path, each(sheets, with_titles)),
    **{
        name: lambda path, sheets, change=change: xlsx(path / "a.xlsx", each(sheets, change))
        for name, change in {
            "numbers as text": as_text(repr),
            "decimal commas": as_text(french),
            "titles and notes": with_titles,
            "units below": with_units_row,
            "units above": lambda rows: with_units_row(rows, above=True),
            "percent cells": with_percent_cells,
            "total rows": with_total,
            "capitals": lambda rows: [[header.upper() for header in rows[0]], *rows[1:]],
        }.items()
    },
    "unnamed sheets": lambda path, sheets: xlsx(
        path / "a.xlsx", {f"S{n}": rows for n, rows in enumerate(sheets.values())}
    ),
}


@pytest.mark.parametrize("way", WAYS)
def test_reference_workbooks_saved_another_way(tmp_path, way):
    for number, name in enumerate(NAMES):
        # Each way meets a third of the workbooks, and always the two with the most kinds of table.
        if name in ("small-01", "small-07") or number % 3 == list(WAYS).index(way) % 3:
            (tmp_path / name).mkdir()
            assert (
                load_case(WAYS[way](tmp_path / name, contents(workbook(name))))[0]
                == load_case(workbook(name))[0]
            )


@pytest.mark.parametrize("name", NAMES)
def test_clean_workbooks_raise_no_remark(name):
    assert imported(workbook(name)).problems == []


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1251", "Братск"), ("gbk", "三峡电站"), ("cp850", "Mülheim")]
)
def test_an_unclear_code_page_is_asked(tmp_path, encoding, name):
    path = csvs(tmp_path, {"gen": f"Name|Bus|Pmax|Cost\n{name}|1|5|5"}, encoding=encoding)
    assert "gen.csv, line 2: This file is not UTF-8" in said(attempt(path), "error")
    assert column(imported(path, answers={"encoding": encoding}), "units", "name") == [name]


def test_western_code_page_is_assumed_aloud(tmp_path):
    outcome = imported(csvs(tmp_path, {"gen": "Name|Bus|Pmax|Cost\nØrsted|1|5|5"}, encoding="cp1252"))
    assert column(outcome, "units", "name") == ["Ørsted"]
    assert "Assumed: cp1252" in said(outcome, "warning")


def test_an_unquoted_decimal_comma_is_an_error(tmp_path):
    (tmp_path / "a.csv").write_text("Name,Bus,Pmax,Cost\n" + "A,1,5,5\n" * 6 + "B,1,12,5,30\n")
    assert "a.csv, row 8: This row has 5 values under 4 headers" in said(attempt(tmp_path / "a.csv"), "error")


def rewritten(path, change, part="xl/worksheets/sheet1.xml"):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part] = change(parts.get(part))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return path


def formatted_to_the_end(path, first_row):
    rows = b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (n, n) for n in range(first_row, 1_048_577))
    return rewritten(path, lambda xml: xml.replace(b"</sheetData>", rows + b"</sheetData>"))


def test_formatted_empty_rows_are_never_parsed(tmp_path, monkeypatch):
    path = formatted_to_the_end(xlsx(tmp_path / "a.xlsx", PLAIN), 5)
    seen, end_cell = [], _read_xlsx._SheetReader.end_cell
    monkeypatch.setattr(_read_xlsx._SheetReader, "end_cell", lambda self: seen.append(end_cell(self)))
    assert_is_the_system(imported(path))
    assert len(seen) < 10_000


def test_formula_results_are_used_unless_they_are_placeholders(tmp_path):
    def with_result(value):
        path = xlsx(tmp_path / "a.xlsx", {"Loads": "Bus|Load\n2|=100+20"})
        return rewritten(path, lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>%d</v>" % value, xml))

    assert column(imported(with_result(120)), "loads", "peak_mw") == [120]
    assert "cell B2: This formula has no saved result" in said(attempt(with_result(0)), "error")


def test_prefixed_xml_is_read(tmp_path):
    def prefixed(xml):
        return re.sub(rb"<(/?)(\w)", rb"<\1x:\2", xml).replace(b"xmlns=", b"xmlns:x=")

    assert_is_the_system(imported(rewritten(xlsx(tmp_path / "a.xlsx", PLAIN), prefixed)))


OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.xlsx", b"", "is empty"),
        ("a.xlsx", b"Name,Bus", "damaged"),
        ("a.xlsx", workbook("small-01").read_bytes()[:4000], "damaged"),
        ("a.xlsx", OLE + "EncryptedPackage".encode("utf-16-le"), "password"),
        ("a.xls", OLE, "damaged"),
        ("a.xls", b"<html><table>", "web page"),
        ("a.csv", bytes(range(256)) * 4, "damaged"),
        ("a.csv", b'Bus,Load\n"n1,5\nn2,6\n', "row 2: A quotation mark"),
        ("a.csv", b"hello", "No table"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_get_a_plain_message(tmp_path, name, data, message):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        load_case(tmp_path / name)


def test_damage_inside_a_workbook(tmp_path):
    for change in (lambda xml: xml[:-40], lambda xml: b'<!DOCTYPE x [<!ENTITY a "b">]>' + xml):
        with pytest.raises(InputError, match="damaged"):
            load_case(rewritten(xlsx(tmp_path / "a.xlsx", PLAIN), change))
    with pytest.raises(InputError, match="password"):
        load_case(
            rewritten(
                ods(tmp_path / "a.ods", PLAIN), lambda _: b"<encryption-data/>", "META-INF/manifest.xml"
            )
        )
    with pytest.raises(InputError, match="does not exist"):
        load_case(tmp_path / "none.xlsx")


@pytest.mark.parametrize(
    ("limit", "write", "message"),
    [
        ("MOST_FILE_BYTES", xlsx, "MB; the limit is"),
        ("MOST_UNPACKED_BYTES", xlsx, "It unpacks to"),
        *(("MOST_CELLS", write, "more than 10 cells") for write in (xlsx, xls, ods, csvs)),
    ],
)
def test_limits(tmp_path, monkeypatch, limit, write, message):
    assert getattr(_grid, limit) > 4 * 87_600 * 100
    monkeypatch.setattr(_grid, limit, 10)
    with pytest.raises(InputError, match=message):
        load_case(write(tmp_path / f"a.{write.__name__}", PLAIN))
