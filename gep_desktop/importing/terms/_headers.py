"""Takes a header apart into the term it names and its unit."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache

from gep_desktop.case import SETTINGS, TABLES
from gep_desktop.importing.terms import _vocabulary as vocabulary
from gep_desktop.importing.terms._units import parse_unit

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*(?:\([^()]*\))?)[)\]}]")
_GLUED_UNIT = re.compile(r"(?<=[a-z])(?=(?:MW|GW|MVA)$)|(?<=%)(?=[A-Za-z])|(?<=[A-Za-z])(?=%$)")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_SEASON = re.compile(r"(?<=20\d\d)[-/]\d\d$")
"""The second half of a financial year, as in 2016-17."""
_LETTER = re.compile(r"[^\W\d_]")
_STEP_WORDS = frozenset(("step", "block", "segment", "seg", "band", "tranche", "offer", "bid"))
_STOP_WORDS = frozenset(vocabulary.STOP_WORDS.split())
_SECOND_BEST = frozenset(("gross", "bruta", "brutto", "brute", "average", "avg", "mean", "media", "moyenne"))
"""Net capacity is preferred to gross, and a peak to a mean."""
LOOSE = 1000
"""Added to the rank of a match that had to overlook some words."""


@lru_cache(maxsize=65536)
def words(text: str) -> tuple[str, ...]:
    """Lower-case words without accents or punctuation. "Kapazität" and "Kapazitaet" come out alike."""
    if text.isascii() and text.isdecimal():
        return (text,)
    text = _CAMEL.sub(" ", unicodedata.normalize("NFKD", text))
    text = "".join(c for c in text.casefold() if not unicodedata.combining(c)).replace("œ", "oe")
    text = re.sub(r"(?<=\w)[+-]$", " signed", text.replace("&", "").strip())
    found = re.findall(r"\d+|[^\W\d_]+", re.sub("(?<=[aou])e", "", text))
    return tuple([word for word in found if word not in _STOP_WORDS] or found)


def key_of(text: str) -> str:
    return "".join(words(text))


def keys_of(synonyms: str) -> list[str]:
    return [key_of(synonym) for synonym in synonyms.split(",")]


@cache
def _terms() -> dict[str, dict[str, int]]:
    """For each key, the terms it may mean and its rank among their synonyms."""
    terms: dict[str, dict[str, int]] = defaultdict(dict)
    for term, synonyms in vocabulary.TERMS.items():
        for rank, key in enumerate(keys_of(synonyms)):
            terms[key].setdefault(term, rank)
    for table in TABLES.values():
        for column in table.columns:
            terms[key_of(column.label)][f"={column.label}"] = 0
    return dict(terms)


@cache
def _fillers() -> frozenset[str]:
    return frozenset(map(key_of, vocabulary.FILLERS.split()))


def _is_filler(word: str) -> bool:
    return word in _fillers() or bool(re.fullmatch(r"20\d\d", word))


@dataclass(frozen=True)
class Header:
    text: str
    """Without its unit."""
    unit: str = ""
    aside: str = ""
    """What stood in brackets and is not a known unit."""


@lru_cache(maxsize=65536)
def split_header(text: str) -> Header:
    if text.isascii() and text.isdecimal():
        return Header(text)
    text = " ".join(unicodedata.normalize("NFKC", text).split()).strip("*: ")
    if asides := _BRACKETS.findall(text):
        units = [unit for aside in asides if (unit := parse_unit(aside))]
        others = " ".join(aside for aside in asides if not parse_unit(aside))
        rest = split_header(_BRACKETS.sub(" ", text))
        return Header(rest.text, units[-1] if units else rest.unit, others or rest.aside)
    pieces = re.split(r"[\s_,]+", _GLUED_UNIT.sub(" ", text))
    if len(pieces) > 1 and key_of(text) in _terms() and not re.search(r"[%$€]|\bp\.?u\b", text.casefold()):
        return Header(text)
    for start in range(max(len(pieces) - 4, 0), len(pieces)):
        if unit := _bare_unit(" ".join(pieces[start:])):
            return Header(" ".join(pieces[:start]).rstrip("/ -"), unit)
    if (unit := _bare_unit(pieces[0])) and unit[0] in "%MkG":
        return Header(" ".join(pieces[1:]), unit)
    return Header(text)


def _bare_unit(text: str) -> str | None:
    """Without brackets, A, h or "year" is more often part of the name than a unit."""
    unit = parse_unit(text.lstrip("/ "))
    wordy = unit in (
        "-",
        "A",
        "V",
        "W",
        "m",
        "s",
        "min",
        "days",
        "years",
        "months",
        "fraction",
        "knots",
        "1/year",
    )
    return None if wordy or (unit == "h" and text.casefold() not in ("hr", "hrs")) else unit


@lru_cache(maxsize=65536)
def terms_of(text: str) -> dict[str, int]:
    """The terms a header may mean, each with a rank: the lower, the surer."""
    if len(text) > 80 or not _LETTER.search(text):
        return {}
    if re.search(r"MWh?\^?[2²]", text, re.IGNORECASE):
        return {"quadratic": 0}
    header, terms = split_header(_SEASON.sub("", _corner(text))), _terms()
    for key in (key_of(f"{header.text} {header.aside}"), key_of(header.text), key_of(text)):
        if key in terms:
            return terms[key]
    parts, found = words(header.text), {}
    if step := _step_term(parts, header.unit):
        return {step: 0}
    if len(parts) == 1 and len(parts[0]) > 5 and parts[0].startswith("gen"):
        parts = ("gen", parts[0][3:])  # GENCAP
    for length in range(len(parts) - 1, 0, -1):
        for start in range(len(parts) - length + 1):
            rest = [word for word in parts[:start] + parts[start + length :] if not _is_filler(word)]
            for term, rank in terms.get("".join(parts[start : start + length]), {}).items():
                # "Reactance X" says the same thing twice, and a line may start at a region.
                also = {term, "area"} if term in ("from", "to") and len(parts[start]) > 1 else {term}
                if all(not also.isdisjoint(terms.get(word, ())) for word in rest):
                    found[term] = LOOSE + rank + LOOSE * bool(_SECOND_BEST.intersection(parts))
        if found:
            break
    numbers_things = len(parts) == 2 and parts[1] == "id" and found.keys() <= {"wind", "load"}
    return {"name": 2 * LOOSE} if numbers_things and (found or topics_of(parts[:1])) else found


def _corner(text: str) -> str:
    """In a corner cell such as "Bus \\ Hour" or "Bus/Hour", the first word heads the column."""
    first, slash, second = text.partition("/")
    across = slash and _terms().get(key_of(second), {}).keys() & {"hour", "bus"}
    down = _terms().get(key_of(first), {}).keys() & {"bus", "name", "site", "area", "day", "hour"}
    return first if across and down and key_of(text) not in _terms() else text.partition("\\")[0]


def _step_term(parts: tuple[str, ...], unit: str) -> str:
    """What a numbered header such as "Block 2 price" or "Band 1 (MW)" gives of a step of an offer."""
    if _STEP_WORDS.isdisjoint(parts) or sum(part.isdecimal() and len(part) < 3 for part in parts) != 1:
        return ""
    rest = {part for part in parts if part not in _STEP_WORDS and not part.isdecimal()}
    if rest <= {"price", "cost"} and (rest or unit == "$/MWh"):
        return "step cost"
    sized = rest <= {"mw", "capacity", "cap", "size", "quantity", "qty"} and (rest or unit == "MW")
    return "step size" if sized else ""


def is_term(text: str) -> bool:
    return bool(terms_of(text))


def is_unit(text: str) -> bool:
    return parse_unit(text) is not None or bool(_BRACKETS.fullmatch(text.strip()))


@cache
def _setting_keys() -> dict[str, str]:
    named = {key: name for name, synonyms in vocabulary.SETTING_NAMES.items() for key in keys_of(synonyms)}
    return named | {key_of(label): s.key for s in SETTINGS.values() for label in (s.label, s.key)}


def setting_of(text: str) -> str | None:
    keys = _setting_keys()
    if len(text) >= 80 or not _LETTER.search(text):
        return None
    return keys.get(key_of(split_header(text).text)) or keys.get(key_of(text))


@cache
def _topics() -> dict[str, set[str]]:
    topics = defaultdict(set)
    for topic, synonyms in vocabulary.TITLES.items():
        for synonym in synonyms.split():
            topics[key_of(synonym)].add(topic)
    return dict(topics)


def topics_of(texts: Iterable[str]) -> frozenset[str]:
    """What a title, a sheet's name or a technology is about."""
    found = (word for text in texts for word in (*words(text), *words(text.casefold())))
    return frozenset(topic for word in found for topic in _topics().get(word, ()))


def qualifies(aside: str) -> bool:
    """Whether words in brackets, such as "summer" or "2027", say which value it is rather than its unit."""
    return all(
        word in _fillers() or word.isdecimal() or word in ("max", "ac") for word in words(aside)
    ) and not re.search(r"[/$€£]|000", aside)


@cache
def _states() -> dict[str, str]:
    lists = {"out": vocabulary.OUT_OF_SERVICE, "planned": vocabulary.PLANNED, "in": vocabulary.IN_SERVICE}
    return {key: state for state, synonyms in lists.items() for key in keys_of(synonyms)}


def state_named(text: str) -> str | None:
    """Whether a status says "in", "out" or "planned"."""
    code = re.match(r"\((\w\w)\) ", text)  # "(OP) Operating"
    return None if text.startswith("-") else _states().get(key_of(code[1] if code else text))
