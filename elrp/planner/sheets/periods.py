"""The labels of periods (numbers, weeks, months, weekdays or dates), and their order.

A label may have several readings, so all the labels together decide. Labels with no year go round
a cycle: week 1 may come after week 52.
"""

import re
from datetime import date
from typing import Any, NamedTuple

from elrp.language import tr_noop
from elrp.planner.sheets import units, words
from elrp.planner.sheets.cells import as_text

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
CYCLES = {"month": 12, "weekday": 7, "week number": 53, "quarter number": 4, "month number": 12}
CYCLES |= {"day number": 31, "day, no year": 12 * 31, "month, no year": 12 * 31}
NEW_YEAR = tr_noop("the periods were taken to run through a new year, from {first} to {last}")
AS_GIVEN = tr_noop(
    "the periods were kept in this order, through a new week or year, from {first} to {last}"
)

Key = tuple[int, ...]
Readings = dict[str, Key]  # each way to read a label, with the key that sorts it in that way


def read_period(label: Any, heading: Any = "") -> Readings:
    """The readings of a label, if it is a period. 01/02/2024, "mar" and "Jan 19" have two each.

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


def period_length(labels: list[Readings]) -> str:
    """What the labels say one period is: a "day", "week", "month", "quarter", or "" if unsure."""
    kinds = set.intersection(*map(set, labels)) if labels else set()
    lengths = {"weekday": "day", "month": "month", "month and year": "month"}
    lengths |= {f"{name} number": name for name in COUNTED if name}
    names = {lengths[kind] for kind in kinds if kind in lengths}
    return min(names) if len(names) == 1 and "day, no year" not in kinds else ""


def _worded(parts: list[str]) -> Readings:
    numbers = [part for part in parts if part.isdigit()]
    names = [part for part in parts if not part.isdigit()]
    if len(names) == 2 and _position(names[0], WEEKDAYS) and _position(names[1], MONTHS):
        names = names[1:]  # Mon 19 Jan
    if not names and len(numbers) == 1:
        return _numbered("", int(numbers[0]))
    if len(names) != 1 or len(numbers) > 2:
        return {}
    if (counted := _counted(names[0])) is not None and numbers:
        return _counted_in_year(counted, numbers, parts)
    month = _position(names[0], MONTHS)
    weekday = _position(names[0], WEEKDAYS)
    if not numbers:
        return {kind: (n,) for kind, n in (("month", month), ("weekday", weekday)) if n}
    if len(numbers) == 2:  # 5 March 2024, March 5 2024, or 2024 March 5
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return _dated(int(year), month, int(day))
    as_year = _dated(int(numbers[0]), month, 1, (*DATES, "month and year"))
    if len(numbers[0]) == 4:
        return as_year
    as_day = _in_year(month, int(numbers[0]), "day, no year")
    return as_year | as_day if len(numbers[0]) == 2 and parts[0] == names[0] else as_day


def _counted_in_year(counted: str, numbers: list[str], parts: list[str]) -> Readings:
    """The readings of a label such as "week 5", "Q1 26" or "2026-W05"."""
    if len(numbers) == 1 and len(numbers[0]) <= 4:
        return _numbered(counted, int(numbers[0]))
    if len(numbers) == 1:  # Q12026
        numbers = [numbers[0][:-4], numbers[0][-4:]]
    leads_and_is_longer = parts[0].isdigit() and len(numbers[0]) > len(parts[-1])  # 26 Q1
    is_year_first = len(numbers[0]) == 4 or leads_and_is_longer
    year, part = map(int, numbers if is_year_first else numbers[::-1])
    return {"part of a year": (_full_year(year), part)}


def _counted(word: str) -> str | None:
    return next((name for name, forms in COUNTED.items() if re.fullmatch(forms, word)), None)


def _numbered(counted: str, number: int) -> Readings:
    return {"number": (number,)} | ({f"{counted} number": (number,)} if counted else {})


def _position(word: str, names: str) -> int:
    """The number from 1 of the month or weekday that begins with this word, or 0."""
    for number, spellings in enumerate(names.split(", "), start=1):
        if len(word) >= 3 and any(name.startswith(word) for name in spellings.split()):
            return number
    return 0


def _in_year(month: int, day: int, kind: str) -> Readings:
    return {kind: (31 * (month - 1) + day,)} if 1 <= month <= 12 and 1 <= day <= 31 else {}


def _dated(year: int, month: int, day: int, kinds: Any = DATES) -> Readings:
    is_date = 1 <= month <= 12 and 1 <= day <= 31
    return dict.fromkeys(kinds, (_full_year(year), month, day)) if is_date else {}


def _full_year(year: int) -> int:
    return year + 2000 if year < 100 else year


class Order(NamedTuple):
    """Each label's period from 0, and what was assumed, if anything."""

    periods: list[int]
    warning: str = ""


def order_periods(labels: list[Readings], as_columns: bool) -> Order | None:
    """Put the labels in order, or return None if they mix kinds or their order is unclear.

    Columns that are in order under some reading stay as they are.
    """
    kinds = set.intersection(*map(set, labels))
    if any(kind.endswith(" number") for kind in kinds):
        kinds.discard("number")
    orders = {kind: _order(kind, [label[kind] for label in labels], as_columns) for kind in kinds}
    as_they_are = [o for o in orders.values() if o.periods == list(range(len(labels)))]
    if as_columns and as_they_are:
        return min(as_they_are)
    if kinds >= {"month and year", "day, no year"}:  # is Jan 19 a day, or a month of 2019?
        months = {12 * year + month for year, month, _ in (x["month and year"] for x in labels)}
        are_months = max(months) - min(months) <= 12 * (len(months) - 1)
        return orders[DATES[0] if are_months else "day, no year"]
    found = sorted(orders.values())
    return found[0] if found and all(o.periods == found[0].periods for o in found) else None


def _order(kind: str, keys: list[Key], as_columns: bool) -> Order:
    given = list(dict.fromkeys(keys))
    ordered = sorted(given)
    start, warning = _start(kind, ordered, given, as_columns) if len(keys[0]) == 1 else (0, "")
    ordered = ordered[start:] + ordered[:start]
    if kind.endswith("number") and ordered[0] == (1,) and not as_columns:
        # A period without rows has no demand. The count is cut where the size limit refuses it.
        ordered = [(n + 1,) for n in range(min(ordered[-1][0], 10**6))] + ordered[-1:]
        ordered = list(dict.fromkeys(ordered))
    position = {key: n for n, key in enumerate(ordered)}
    return Order([position.get(key, len(position)) for key in keys], warning)


def _start(kind: str, ordered: list[Key], given: list[Key], as_columns: bool) -> tuple[int, str]:
    """Where among the sorted keys the horizon begins, and any warning about that.

    As a rule it begins after the longest gap in the cycle, unless the `given` order makes sense.
    """
    numbers = [key[0] for key in ordered]
    first = ordered.index(given[0])
    is_rotated = first > 0 and given == ordered[first:] + ordered[:first]
    cycle = CYCLES.get(kind) or (numbers[-1] if numbers[-1] in (12, 52, 53) else 0)
    if numbers[-1] > cycle or len(numbers) == 1:
        return 0, ""
    cycle = 52 if cycle == 53 and numbers[-1] < 53 else cycle
    gaps = [(b - a) % cycle for a, b in zip(numbers[-1:] + numbers, numbers)]  # before each
    longest = gaps.index(max(gaps))
    if kind == "number":  # P51, P52, P1
        wraps = gaps[0] == 1 and gaps[longest] > cycle / 2 and (first == longest or not as_columns)
        return (longest, NEW_YEAR) if wraps else (0, "")
    if is_rotated and gaps[first] == gaps[longest]:
        return first, ""
    is_named = kind in ("month", "weekday")
    is_counted = kind.endswith("number")
    if as_columns and given == ordered and (is_named or is_counted or gaps[longest] < 0.75 * cycle):
        return 0, ""
    if as_columns and is_rotated and is_named:
        return first, AS_GIVEN
    if is_counted and not is_rotated and (gaps[0] > 2 or gaps[longest] < cycle / 2):
        return 0, ""
    if kind == "day number" and gaps[0] > 4:
        return 0, ""
    return longest, ""
