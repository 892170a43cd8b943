"""Periods headed by numbers, months, weekdays or dates, and the order in which they come."""

import re
from datetime import date
from typing import Any

from elrp.files.sheets.cells import as_text
from elrp.files.sheets.words import plain

MONTHS = (
    "january enero, february febrero, march marzo, april abril, may mayo, june junio, july julio, "
    "august agosto, september septiembre setiembre, october octubre, november noviembre, "
    "december diciembre"
)
WEEKDAYS = (
    "monday lunes, tuesday martes, wednesday miercoles, thursday jueves, friday viernes, "
    "saturday sabado, sunday domingo"
)
COUNTED = "p|t|q|s|w|m|d|per|periodo?|semana|sem|week|mes|month|dia|day|trimestre|quarter|ano|year"
YEAR = r"(\d{4}|\d\d)"

# Each way in which a label can be read, with the key that sorts it under that reading.
Readings = dict[str, tuple[int, ...]]


def read_period(label: Any) -> Readings:
    """No reading if the label is no period. 01/02/2024 has two, and "mar" too."""
    if isinstance(label, date):
        return _dated(label.year, label.month, label.day)
    text = re.sub(r"[ T]0?0:00(:00)?Z?$", "", as_text(label)[:60])
    if match := re.fullmatch(r"(\d{4})[-/.](\d\d?)(?:[-/.](\d\d?))?", text):
        return _dated(*map(int, match.groups("1")))
    if match := re.fullmatch(r"(\d\d?)[-/](\d{4})", text):
        return _dated(int(match[2]), int(match[1]), 1)
    if match := re.fullmatch(rf"(\d\d?)[-/.](\d\d?)[-/.]{YEAR}", text):
        one, other, year = map(int, match.groups())
        return _dated(year, other, one, ["day first"]) | _dated(year, one, other, ["month first"])
    if match := re.fullmatch(r"(\d{1,6})(?:[.,]0{1,2})?(?:[eE]\+?00?)?", text):
        return {"number": (int(match[1]),)}
    if re.fullmatch(r"[-+\d.,/ ]+", text):
        return {}
    word = re.sub("^demanda?", "", plain(text))
    if match := re.fullmatch(rf"(?:{COUNTED})?(\d{{1,4}})", word):
        return {"number": (int(match[1]),)}
    if match := re.fullmatch(r"(\d{4})[qtws](\d\d?)|[qtws](\d\d?)(\d{4})", word):
        return {"part of a year": (int(match[1] or match[4]), int(match[2] or match[3]))}
    return _named(word)


def in_order(labels: list[Readings], as_columns: bool) -> list[int] | None:
    """Each label's period from 0, or None if the labels mix kinds or their order is in doubt.

    Columns that are in order under some reading stay as they are.
    """
    orders = []
    for kind in sorted(set.intersection(*map(set, labels))):
        keys = [label[kind] for label in labels]
        distinct = sorted(set(keys))
        if cycle := {"month": 12, "weekday": 7}.get(kind):  # November may come before January
            gaps = [(b[0] - a[0]) % cycle for a, b in zip(distinct[-1:] + distinct, distinct)]
            start = distinct.index(keys[0])
            if not as_columns or keys != distinct[start:] + distinct[:start]:
                start = gaps.index(max(gaps))
            distinct = distinct[start:] + distinct[:start]
        if kind == "number" and distinct[0] == (1,) and not as_columns:
            distinct = [(n + 1,) for n in range(distinct[-1][0])]  # one without rows has no demand
        position = {key: n for n, key in enumerate(distinct)}
        orders.append([position[key] for key in keys])
    if as_columns and (same := list(range(len(labels)))) in orders:
        return same
    return orders[0] if orders and all(order == orders[0] for order in orders) else None


def _named(word: str) -> Readings:
    match = re.fullmatch(r"(\d*)([a-z]{3,})(\d*)", word)
    if not match:
        return {}
    before, name, after = match.groups()
    month, weekday = _position(name, MONTHS), _position(name, WEEKDAYS)
    if not before and not after:
        return {kind: (n,) for kind, n in (("month", month), ("weekday", weekday)) if n}
    if len(before) == 4 or not after:  # 2024 March, or 5 March
        before, after = (after, before) if len(before) == 4 else (before, "2000")
    elif not before and len(after) > 4:  # March 5, 2024
        before, after = after[:-4], after[-4:]
    return _dated(int(after), month, int(before or 1))


def _position(word: str, names: str) -> int:
    """From 1, by a name or its first letters; 0 if it is none of them."""
    for number, spellings in enumerate(names.split(", "), start=1):
        if any(name.startswith(word) for name in spellings.split()):
            return number
    return 0


def _dated(year: int, month: int, day: int, kinds: Any = ("day first", "month first")) -> Readings:
    is_date = 1 <= month <= 12 and 1 <= day <= 31
    return dict.fromkeys(kinds, (year + 2000 * (year < 100), month, day)) if is_date else {}
