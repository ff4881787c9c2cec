"""Reads CSV and TSV files in any common encoding and with any common separator."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice

from gep_desktop.importing.cells._grid import Allowance, Grid, refusal
from gep_desktop.importing.findings import Report
from gep_desktop.importing.terms import is_term

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp850",
    "mac-roman",
    "gbk",
    "cp932",
    "cp949",
)
_STRAY = re.compile("[\udc80-\udcff]")
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{3}|[\ufffdƒ†‡ˆ‰‹›˜‚¤¦¨¬¯¸]|[a-z][³¹„”][a-z]")
_SEPARATORS = "\t;,|"


def decode(data: bytes, file: str, report: Report) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        text = data.decode(encoding) if encoding else data.decode("utf-8-sig", "surrogateescape")
    except UnicodeDecodeError as error:
        raise refusal(file, f"Its {encoding} text is damaged or cut short. Export it again.") from error
    if len(re.findall("[\x01-\x08\x0e-\x19]", text[:4000])) > 8 or text.startswith("%PDF"):
        raise refusal(file, "It is damaged, or is not a workbook, a CSV file or a MATPOWER case.")
    if not text.isascii() and (stray := _STRAY.search(text)):
        text = _from_code_page(data, text, stray.start(), file, report)
    return text.replace("\0", "").rstrip("\x1a")


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:400]
    for zeros, name in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > 0.7 * len(zeros):
            return name
    return None


def _from_code_page(data: bytes, text: str, first: int, file: str, report: Report) -> str:
    # Only the stray bytes are translated, which also mends a UTF-8 file edited in an older program.
    western = _STRAY.sub(lambda match: bytes([ord(match[0]) - 0xDC00]).decode("cp1252", "replace"), text)
    likely = not _NOT_WESTERN.search(
        data[:1_000_000].decode("cp1252", "replace") if _legacy(text) else western
    )
    line = text.count("\n", 0, first) + 1
    sample = western[max(first - 8, 0) : first + 12].replace("\n", " ").replace("\r", " ").strip()
    question = f'This file is not UTF-8. Which encoding is it in? As Western (cp1252) it reads "{sample}".'
    name = report.ask(
        f"encoding:{file}", f"{file}, line {line}", question, _CODE_PAGES, "cp1252" if likely else None
    )
    if name == "cp1252":
        return western
    try:
        return data.decode(name)
    except UnicodeDecodeError:
        report.error(file, f"It is not in the encoding {name}. Choose another, or save it as CSV UTF-8.")
        return western


def _legacy(text: str) -> bool:
    """Whether most of what is not ASCII is not UTF-8 either."""
    start = text[:1_000_000]
    return 2 * len(_STRAY.findall(start)) > len(re.findall(r"[^\x00-\x7f]", start))


def read_text(text: str, allowance: Allowance) -> Grid:
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text[:200], re.IGNORECASE):
        raise refusal(allowance.file, "It is a web page or XML. Open it in Excel and save it as .xlsx.")
    declared = re.match(r'"?sep=(.)"?[\r\n]', text, re.IGNORECASE)
    separator = declared[1] if declared and declared[1] != '"' else _separator(text[:200_000])
    allowance.foresee(text.count(separator) + max(text.count("\n"), text.count("\r")))
    grid = Grid(allowance.file, separator=separator)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    number, tidy = 0, _is_tidy(text, separator)
    try:
        while rows := list(islice(reader, 1 if not tidy or number < 2 else 4096)):
            allowance.spend(sum(map(len, rows)))
            if tidy and number > 1 and all(rows) and all(map(all, rows)):
                grid.rows += rows
                grid.numbers += range(number + 1, number + len(rows) + 1)
                number += len(rows)
                continue
            for row in rows:
                number += 1
                if not (declared and number == 1) and not (row and row[0].startswith("```")):
                    grid.add(number, [cell.strip() or None for cell in row])
    except csv.Error as error:
        raise _open_quote(allowance.file, number + 1) from error
    last = grid.rows[-1][-1] if grid.rows else ""
    if text.count('"') % 2 and "\n" in last and text.rstrip().endswith(last[-20:]):
        raise _open_quote(allowance.file, grid.numbers[-1])
    return grid


def _is_tidy(text: str, separator: str) -> bool:
    """Whether no cell below the header needs trimming, so that full rows can be taken as they come."""
    body = text[text.find("\n") + 1 :]
    marks = ('"', "`", f" {separator}", " \n", " \r", *"\t\v\f\x1c\x1d\x1e\x1f".replace(separator, ""))
    return body.isascii() and not body.endswith(" ") and not any(mark in body for mark in marks)


def _open_quote(file: str, row: int) -> Exception:
    return refusal(
        f"{file}, row {row}", "A quotation mark opens here and is never closed. Close or remove it."
    )


def _separator(sample: str) -> str:
    """The one that lays bare the most known headers, and then the one that gives the most even rows."""

    def merit(separator: str) -> tuple[int, int]:
        reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
        try:
            rows = [row for row in islice(reader, 60) if len(row) > 1]
        except csv.Error:
            return -1, 0
        known = max((sum(map(is_term, row[:60])) for row in rows[:25]), default=0)
        return known, max(Counter(map(len, rows)).values(), default=0)

    best = max(_SEPARATORS, key=merit)
    # In a single column of decimal commas, the comma separates nothing.
    lines = sample.splitlines()[:60]
    if (
        best == ","
        and "," not in "".join(lines[:1])
        and all(re.fullmatch(r"[-\d,. ]*", x) for x in lines[1:])
    ):
        return ";" if all(line.count(",") <= 1 for line in lines) else best
    return best
