"""Rewrites the tables of workbook.md from the schema. Run: python docs/make_workbook.py"""

from pathlib import Path

from gep_desktop.case._columns import Column
from gep_desktop.case._schema import SETTINGS, TABLES
from gep_desktop.projects._workbook import allowed, when_blank

PAGE = Path(__file__).with_name("workbook.md")
MARK = "<!-- The rest of this page is written by docs/make_workbook.py. -->"


def _table(first: str, rows: list[tuple[str, Column]]) -> list[str]:
    lines = [f"| {first} | Holds | If blank | Meaning |", "|---|---|---|---|"]
    lines += [f"| {name} | {allowed(c)} | {when_blank(c)} | {c.help} |" for name, c in rows]
    # GitHub would read the text between two dollar signs as a formula.
    return [line.replace("$", r"\$") for line in lines]


def page() -> str:
    lines = ["", "## Settings", "", "Two columns, Setting and Value.", ""]
    lines += _table("Setting", [(setting.header, setting) for setting in SETTINGS.values()])
    for spec in TABLES.values():
        rows = [(column.header, column) for column in spec.columns]
        noun = "profile" if spec.key == "profiles" else "site"
        rows += [(f"One column a {noun}", spec.per_site)] if spec.per_site else []
        lines += ["", f"## {spec.title}", "", spec.help, "", *_table("Column", rows)]
    return "\n".join([PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK, *lines, ""])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
