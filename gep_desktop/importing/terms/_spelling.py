"""Finds the name that a slip of the keys was meant to be, and the buses in a line's name."""

import re
from collections.abc import Collection, Mapping
from typing import TypeVar

from gep_desktop.importing.terms._headers import split_header

T = TypeVar("T")
_SHORTEST, _LONG = 5, 8
_ENDS = re.compile(
    r"(?:(?:line|branch|link|l[ií]nea|leitung|ligne)[ _]*|(?:l|br)[ _]?(?=\d))?(\w[\w .]*?)"
    r"(?: ?(?:->|→|[-–/>]) ?| to |_to_|(?<=\d)_(?=\d))(\w[\w .]*?)",
    re.IGNORECASE,
)
_NUMBERED = re.compile(r"(\D*)\d+")


def meant(text: str, labels: Mapping[str, T]) -> T | None:
    """The value of the only label that is one slip away."""
    typed = _letters(split_header(text).text)
    near = [value for label, value in labels.items() if _is_slip(typed, _letters(label))]
    return near[0] if len(near) == 1 else None


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))


def _is_slip(typed: str, right: str) -> bool:
    """In a short word a wrong or added letter makes another word: Owner, County."""
    same = next(i for i in range(len(right) + 1) if i == len(right) or typed[i : i + 1] != right[i])
    if len(right) < _SHORTEST or same == 0 or typed == right:
        return False
    a, b = typed[same:], right[same:]
    swapped, missing = a == b[1:2] + b[:1] + b[2:], a == b[1:]
    added, wrong = a[1:] == b, a[1:] == b[1:]
    doubled = added and a[0] == typed[same - 1]
    return swapped or missing or doubled or (len(right) >= _LONG and (added or wrong) and not a[:1].isdigit())


def ends_in(name: str, buses: Collection[str] = ()) -> tuple[str, str] | None:
    """The two buses in a line's name, such as "Line 1-2". With `buses`, at least one must be among them.

    A bare number is written as those buses write theirs: beside "Node 1", 2 is "Node 2".
    """
    if not (match := _ENDS.fullmatch(name.strip())):
        return None
    prefixes = {found[1] for bus in buses if (found := _NUMBERED.fullmatch(bus))}
    prefix = prefixes.pop() if len(prefixes) == 1 else ""
    start, end = (
        prefix + part if part.isdecimal() and part not in buses else part for part in match.groups()
    )
    return (start, end) if not buses or start in buses or end in buses else None
