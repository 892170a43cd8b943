"""The ways in which a label can name a period: a number, a week, a month, a weekday or a date."""

import re
from datetime import date
from typing import Any

from elrp.planner.sheets import units, words
from elrp.planner.sheets.values import as_text

MONTHS = (
    "january enero, february febrero, march marzo, april abril, may mayo, june junio, july julio, "
    "august agosto, september septiembre setiembre, october octubre, november noviembre, "
    "december diciembre"
)
WEEKDAYS = (
    "monday lunes, tuesday martes, wednesday miercoles, thursday jueves, friday viernes, "
    "saturday sabado, sunday domingo"
)
COUNTED = {
    "week": "s|w|wk|cw|sem|semana|week|isoweek",
    "quarter": "q|t|qtr|trim|trimestre|quarter",
    "month": "m|mes|month",
    "day": "d|dia|day",
    "": "p|per|periodo?|ano|year|fy|h|semestre|quincena|fortnight|ciclo|cycle",
}
PREFIX = r"^(demanda?|qty|cantidad|orders?|pedidos?|w c|week ending) ?"
ORDINAL = r"(?<=\d)(st|nd|rd|th|er|ro|do|to|o)\b"
YEAR = r"(\d{4}|\d\d)"
DATES = ("day first", "month first")

# Each way in which a label can be read, with the key that sorts it under that reading.
Readings = dict[str, tuple[int, ...]]


def read_period(label: Any, heading: Any = "") -> Readings:
    """No reading if the label is no period. 01/02/2024 has two, and so have "mar" and "Jan 19".

    A `heading` such as "week" says what a bare number counts.
    """
    if isinstance(label, date):
        return _dated(label.year, label.month, label.day)
    text = re.sub(r"[ T]\d?\d:\d\d(:\d\d)?Z?$| ?[(\[].*[)\]]$", "", as_text(label)[:60])
    if match := re.fullmatch(r"(\d{4})[-/.](\d\d?)(?:[-/.](\d\d?))?", text):
        return _dated(*map(int, match.groups("1")))
    if match := re.fullmatch(r"(\d\d?)[-/](\d{4})", text):
        return _dated(int(match[2]), int(match[1]), 1)
    if match := re.fullmatch(rf"(\d\d?)[-/.](\d\d?)[-/.]{YEAR}", text):
        one, other, year = map(int, match.groups())
        return _dated(year, other, one, DATES[:1]) | _dated(year, one, other, DATES[1:])
    if match := re.fullmatch(r"(\d\d?)/(\d\d?)", text):
        one, other = map(int, match.groups())
        return _in_year(other, one, "day, no year") | _in_year(one, other, "month, no year")
    if match := re.fullmatch(r"(\d{1,8})(?:[.,]0{1,2})?(?:[eE]\+?00?)?", text):
        counted = next(filter(None, map(_counted, words.tokens(heading))), "")
        return _numbered(counted, int(match[1]))
    if re.fullmatch(r"[-+\d.,/ ]+", text):
        return {}
    parts = list(words.tokens(text))
    while len(parts) > 1 and parts[-1] in units.GOODS and parts[-1] != "t":
        parts.pop()
    text = re.sub(PREFIX, "", " ".join(parts))
    return _worded(re.findall(r"\d+|[a-z]+", re.sub(ORDINAL, "", text)))


def length_of(labels: list[Readings]) -> str:
    """What the labels say one period is: a "day", "week", "month", "quarter", or "" if unsure."""
    kinds = set.intersection(*map(set, labels)) if labels else set()
    found = {"weekday": "day", "month": "month", "month and year": "month"}
    found |= {f"{name} number": name for name in COUNTED if name}
    names = {found[kind] for kind in kinds if kind in found}
    return min(names) if len(names) == 1 and "day, no year" not in kinds else ""


def _worded(parts: list[str]) -> Readings:
    numbers, names = [p for p in parts if p.isdigit()], [p for p in parts if not p.isdigit()]
    if len(names) == 2 and _position(names[0], WEEKDAYS) and _position(names[1], MONTHS):
        names = names[1:]  # Mon 19 Jan
    if not names and len(numbers) == 1:
        return _numbered("", int(numbers[0]))
    if len(names) != 1 or len(numbers) > 2:
        return {}
    if (counted := _counted(names[0])) is not None and numbers:
        return _counted_in_year(counted, numbers, name_is_first=parts[0] == names[0], parts=parts)
    month, weekday = _position(names[0], MONTHS), _position(names[0], WEEKDAYS)
    if not numbers:
        return {kind: (n,) for kind, n in (("month", month), ("weekday", weekday)) if n}
    if len(numbers) == 2:  # 5 March 2024, March 5 2024, or 2024 March 5
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return _dated(int(year), month, int(day))
    if len(numbers[0]) == 4:
        return _dated(int(numbers[0]), month, 1, (*DATES, "month and year"))
    may_be_year = len(numbers[0]) == 2 and parts[0] == names[0]
    as_year = _dated(int(numbers[0]), month, 1, (*DATES, "month and year")) if may_be_year else {}
    return as_year | _in_year(month, int(numbers[0]), "day, no year")


def _counted_in_year(
    counted: str, numbers: list[str], name_is_first: bool, parts: list[str]
) -> Readings:
    if len(numbers) == 1 and len(numbers[0]) <= 4:
        return _numbered(counted, int(numbers[0]))
    if len(numbers) == 1:  # Q12026
        numbers = [numbers[0][:-4], numbers[0][-4:]]
    is_year_first = len(numbers[0]) == 4 or (not name_is_first and len(numbers[0]) > len(parts[-1]))
    year, part = map(int, numbers if is_year_first else numbers[::-1])
    return {"part of a year": (year + 2000 * (year < 100), part)}


def _counted(word: str) -> str | None:
    return next((name for name, forms in COUNTED.items() if re.fullmatch(forms, word)), None)


def _numbered(counted: str, number: int) -> Readings:
    return {"number": (number,)} | ({f"{counted} number": (number,)} if counted else {})


def _position(word: str, names: str) -> int:
    """From 1, by a name or its first letters; 0 if it is none of them."""
    for number, spellings in enumerate(names.split(", "), start=1):
        if len(word) >= 3 and any(name.startswith(word) for name in spellings.split()):
            return number
    return 0


def _in_year(month: int, day: int, kind: str) -> Readings:
    return {kind: (31 * (month - 1) + day,)} if 1 <= month <= 12 and 1 <= day <= 31 else {}


def _dated(year: int, month: int, day: int, kinds: Any = DATES) -> Readings:
    is_date = 1 <= month <= 12 and 1 <= day <= 31
    return dict.fromkeys(kinds, (year + 2000 * (year < 100), month, day)) if is_date else {}
