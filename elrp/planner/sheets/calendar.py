"""The order of periods. Labels with no year go round a cycle: week 1 may come after week 52."""

from typing import NamedTuple

from elrp.planner.sheets.periods import DATES, Readings

CYCLES = {"month": 12, "weekday": 7, "week number": 53, "quarter number": 4, "month number": 12}
CYCLES |= {"day number": 31, "day, no year": 12 * 31, "month, no year": 12 * 31}
Key = tuple[int, ...]


class Order(NamedTuple):
    """Each label's period from 0, and what was assumed, if anything."""

    periods: list[int]
    doubt: str = ""


def in_order(labels: list[Readings], as_columns: bool) -> Order | None:
    """None if the labels mix kinds or their order is in doubt.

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
    ordered, met = sorted(set(keys)), list(dict.fromkeys(keys))
    start, doubt = _start(kind, ordered, met, as_columns) if len(ordered[0]) == 1 else (0, "")
    ordered = ordered[start:] + ordered[:start]
    if kind.endswith("number") and ordered[0] == (1,) and not as_columns:
        # A period without rows has no demand. The count is cut where the size limit refuses it.
        ordered = [(n + 1,) for n in range(min(ordered[-1][0], 10**6))] + ordered[-1:]
        ordered = list(dict.fromkeys(ordered))
    position = {key: n for n, key in enumerate(ordered)}
    return Order([position.get(key, len(position)) for key in keys], doubt)


def _start(kind: str, ordered: list[Key], met: list[Key], as_columns: bool) -> tuple[int, str]:
    """Where among the sorted keys the horizon begins: after the longest gap, as a rule."""
    numbers, first = [key[0] for key in ordered], ordered.index(met[0])
    is_rotated = first > 0 and met == ordered[first:] + ordered[:first]
    cycle = CYCLES.get(kind) or (numbers[-1] if numbers[-1] in (12, 52, 53) else 0)
    if numbers[-1] > cycle or len(numbers) == 1:
        return 0, ""
    cycle = 52 if cycle == 53 > numbers[-1] else cycle
    gaps = [(b - a) % cycle for a, b in zip(numbers[-1:] + numbers, numbers)]  # before each
    longest = gaps.index(max(gaps))
    if kind == "number":  # P51, P52, P1
        wraps = gaps[0] == 1 and gaps[longest] > cycle / 2 and (first == longest or not as_columns)
        return (longest, "the periods were taken to run through a new year") if wraps else (0, "")
    if is_rotated and gaps[first] == gaps[longest]:
        return first, ""
    if as_columns and met == ordered and (kind.endswith("number") or kind in ("month", "weekday")):
        return 0, ""
    if is_rotated and as_columns and kind in ("month", "weekday"):
        return first, "the periods were kept in this order, through a new week or year"
    if met == ordered and as_columns and gaps[longest] < 0.75 * cycle:
        return 0, ""
    if kind.endswith("number") and not is_rotated and (gaps[0] > 2 or gaps[longest] < cycle / 2):
        return 0, ""
    if kind == "day number" and gaps[0] > 4:
        return 0, ""
    return longest, ""
