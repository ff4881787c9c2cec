"""Splits a .raw file into its records, section by section."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import dropwhile

from gep_desktop.importing.cells import Allowance, refusal
from gep_desktop.importing.programs.common import Layout, Row

VERSIONS = range(32, 36)
_TOKEN = re.compile(r"""'[^']*(?:''[^']*)*'|"[^"]*"|/.*|,|[^\s,/]+""")
_ONLY_COMMAS = re.compile(r"(?: *+(?:[-+.0-9Ee]++|'[^',]*+')(?:,|$))++(?<!,)")
_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])[dD](?=[-+]?\d+$)")
_GNE_VALUES_A_LINE = 10
_FIELDS_OF_A_BRANCH_IN_33 = 24

Record = list[Row]
"""One row for each of its lines."""


@dataclass
class RawFile:
    heading: Row
    sections: dict[str, list[Record]] = field(default_factory=lambda: defaultdict(list))
    ends_in: str = ""
    """The section in which the file stops short, if it does."""


def _fields(version: int) -> dict[str, list[str]]:
    """The sections in their order, each with the fields of its lines up to the last that we use."""
    ratings = "RATE1" + " -" * (11 if version >= 34 else 2)
    named, node = "NAME " * (version >= 34), "NODE " * (version >= 35)
    winding = f"WINDV NOMV ANG {ratings} COD CONT {node}RMA RMI VMA VMI NTP TAB"
    return {
        "bus": ["I NAME BASKV IDE"],
        "load": ["I ID STATUS AREA ZONE PL QL IP IQ YP YQ OWNER SCALE INTRPT DGENP DGENQ DGENF"],
        "fixed shunt": ["I ID STATUS GL"],
        "generator": [
            f"I ID PG QG QT QB VS IREG {node}MBASE ZR ZX RT XT GTAP STAT RMPCT PT PB "
            f"{'BASLOD ' * (version >= 35)}O1 F1 O2 F2 O3 F3 O4 F4 WMOD"
        ],
        "branch": [f"I J CKT R X B {named}{ratings} GI BI GJ BJ STAT"],
        **({"switching device": [f"I J CKT X {ratings} STAT"]} if version >= 34 else {}),
        "transformer": [
            "I J K CKT CW CZ CM MAG1 MAG2 NMETR NAME STAT",
            "R1-2 X1-2 SBASE1-2 R2-3 X2-3 SBASE2-3 R3-1 X3-1 SBASE3-1",
            *[winding] * 3,
        ],
        "area": [""],
        "two-terminal DC": ["NAME MDC RDC SETVL VSCHD", "IP", "IP"],
        "VSC DC": ["NAME MDC", *["IBUS TYPE MODE DCSET ACSET ALOSS BLOSS MINLOSS SMAX"] * 2],
        "impedance correction": [""],
        "multi-terminal DC": [
            "NAME NCONV NDCBS NDCLN MDC",
            "IB N ANGMX ANGMN RC XC EBAS TR TAP TPMX TPMN TSTP SETVL",
        ],
        **{name: [""] for name in ("multi-section line", "zone", "inter-area transfer", "owner")},
        "FACTS device": ["NAME I J MODE PDES"],
        "switched shunt": [""],
        "GNE device": ["NAME MODEL NTERM"],
        "induction machine": ["I ID STAT SCODE DCODE AREA ZONE OWNER TCODE BCODE MBASE RATEKV PCODE PSET"],
        "substation": [""],
    }


def split_fields(line: str) -> list[str | None]:
    """Commas or blanks part the fields, two commas leave one to its default, and a slash starts a comment."""
    if _ONLY_COMMAS.fullmatch(line):
        return [field.strip(" '") for field in line.split(",")]
    fields: list[str | None] = []
    after_comma = True
    for token in _TOKEN.findall(line):
        if token[0] == "/":
            break
        if token != ",":
            quoted = token[0] in "'\""
            exponent = not quoted and ("D" in token or "d" in token)
            fields.append(
                token[1:-1].strip() if quoted else _FORTRAN_EXPONENT.sub("E", token) if exponent else token
            )
        elif after_comma:
            fields.append(None)
        after_comma = token == ","
    return fields


def parse_raw(text: str, allowance: Allowance) -> RawFile:
    lines = [
        pair for pair in enumerate(re.split(r"\r\n|\r|\n", text), 1) if not pair[1].lstrip().startswith("@!")
    ]
    lines = list(dropwhile(lambda pair: not pair[1].strip(), lines))
    if not lines or not re.match(r"\s*[01,]", lines[0][1]):
        message = "It does not start as PSS/E power flow data do. Export it again as Power Flow Raw Data."
        raise refusal(allowance.file, message)
    heading = Row(Layout.of("case", allowance.file, "IC SBASE REV"), lines[0][0], split_fields(lines[0][1]))
    version = _version(heading, lines[0][1])
    reader = _Reader([pair for pair in lines[3:] if pair[1].strip()], allowance)
    if version >= 34:
        reader.pass_system_wide_data()
    raw = RawFile(heading)
    for section, fields in _fields(version).items():
        if section == "switching device" and "BEGIN TRANSFORMER" in reader.last.upper():
            continue
        raw.sections[section] += reader.records([Layout.of(section, allowance.file, line) for line in fields])
        if section == "branch" and raw.sections[section]:
            _check_columns(raw.sections[section][0][0])
        if reader.stopped:
            raw.ends_in = section * (reader.stopped == "end")
            break
    return raw


def _version(heading: Row, line: str) -> int:
    noted = re.search(r"PSS\S{0,5}E[- ](\d\d)", line, re.IGNORECASE)
    version = int(heading.number("REV", 0)) or (int(noted[1]) if noted else 0)
    if version not in VERSIONS:
        which = f"of version {version}" if version else "that states no version"
        raise heading.fault(
            f"This is a PSS/E file {which}. Versions {VERSIONS[0]} to {VERSIONS[-1]} are read. In PSS/E "
            "choose File, Save, Power Flow Raw Data, and pick one of those."
        )
    return version


def _check_columns(branch: Row) -> None:
    """Version 34 put a name before the ratings, so under a wrong REV rating B would pass for rating A."""
    if branch.text("NAME").replace(".", "").isdecimal() and len(branch.cells) <= _FIELDS_OF_A_BRANCH_IN_33:
        raise branch.fault("This branch has the columns of version 33. Correct REV in the first line.")


class _Reader:
    def __init__(self, lines: list[tuple[int, str]], allowance: Allowance) -> None:
        self.lines, self.allowance, self.at = lines, allowance, 0
        self.last = ""
        self.stopped = ""
        """At "Q", which closes the data, or at the "end" of the file."""

    def pass_system_wide_data(self) -> None:
        """Lines that start with a keyword, and their closing 0. Some programs write neither."""
        while self.at < len(self.lines) and self.lines[self.at][1].lstrip()[0].isalpha():
            self.at += 1
        if self.at < len(self.lines) and split_fields(self.lines[self.at][1])[:1] == ["0"]:
            self.at += 1

    def records(self, layouts: list[Layout]) -> Iterator[Record]:
        while self.at < len(self.lines):
            first = self._next(layouts[0])
            opening = first.cells[0] if first.cells else None
            if opening in ("Q", "q") and len(first.cells) == 1:
                self.stopped = "Q"
                return
            if opening == "0" and not re.match(r"\s*'|\s*0\s*,\s*[-\d]", self.last):
                return
            if first.cells:
                more = range(1, _length(first, len(layouts)))
                yield [first, *(self._next(layouts[min(line, len(layouts) - 1)]) for line in more)]
        self.stopped = "end"

    def _next(self, layout: Layout) -> Row:
        if self.at == len(self.lines):
            message = f"The file stops in the middle of its {layout.table} data. Export it again."
            raise refusal(f"{layout.file}, line {self.lines[-1][0]}", message)
        number, self.last = self.lines[self.at]
        self.at += 1
        fields = split_fields(self.last)
        self.allowance.spend(len(fields))
        return Row(layout, number, fields)


def _length(first: Row, usual: int) -> int:
    """How many lines a record has."""
    match first.layout.table:
        case "transformer":
            return 5 if first.number("K", 0) else 4
        case "multi-terminal DC":
            return 1 + sum(int(first.number(count)) for count in ("NCONV", "NDCBS", "NDCLN"))
        case "GNE device":
            counts = first.cells[3 + int(first.number("NTERM", 1)) :][:3]
            return 2 + sum(
                -(-int(count) // _GNE_VALUES_A_LINE) for count in counts if count and count.isdecimal()
            )
    return usual
