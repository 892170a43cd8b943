"""What one cell may mean: numbers as people type them, and ids as they are shown."""

import re
from datetime import date
from decimal import Decimal
from numbers import Real
from typing import Any

from elrp.planner.sheets.grid import Unreadable

CURRENCY = r"(?:(?:US|COL|COP|R|S/)?\s?[$€£¥]|COP|USD|EUR|MXN|GBP|pesos|euros)"
DASHES = {"-", "–", "—"}


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|\d*"
    return re.compile(
        rf"([-+]?)(?=[.,]?\d)({whole})(?:[{decimal}](\d*))?(e[-+]?\d{{1,3}})?", re.I | re.A
    )


PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def bare(text: str) -> str:
    """A number's text without its currency, and with ordinary spaces and signs."""
    text = re.sub(r"\s+", " ", text[:400]).replace("−", "-").replace("’", "'").lstrip("'")
    return re.sub(rf"^([-+]?) ?{CURRENCY} ?| ?{CURRENCY}$", r"\1", text, flags=re.IGNORECASE)


def readings(text: str) -> dict[str, float]:
    """What the text means with each decimal mark under which it is a number."""
    found, text = {}, bare(text)
    for mark, pattern in PATTERNS.items():
        if match := pattern.fullmatch(text):
            sign, whole, fraction, power = match.groups("")
            found[mark] = float(f"{sign}{re.sub('[^0-9]', '', whole) or 0}.{fraction}{power}")
    return found


def guess(value: Any, mark: str = ".") -> float | None:
    """The cell's number, by this decimal mark if either would do. For judging, not for using."""
    if isinstance(value, str):
        if value.isascii() and value.isdigit():
            return float(value[:300])
        found = readings(value)
        return found.get(mark, next(iter(found.values()), None))
    is_number = isinstance(value, Real | Decimal) and not isinstance(value, bool)
    return float(min(value, 1e308)) if is_number else None


def is_numeric(value: Any) -> bool:
    """Whether a cell holds a number, perhaps with a unit, or a formula that should give one."""
    if isinstance(value, str) and re.fullmatch(r"[\d.,]*\d ?[^\W\d]{0,6}[%³3]?(/\w+)?", value):
        return True
    return isinstance(value, Unreadable) or guess(value) is not None


def as_text(value: Any) -> str:
    """What a cell shows: the id 7 is "7", never "7.0"."""
    if isinstance(value, Real) and not isinstance(value, int) and float(value).is_integer():
        return str(int(float(value)))
    return str(value).removesuffix(" 00:00:00") if isinstance(value, date) else str(value)
