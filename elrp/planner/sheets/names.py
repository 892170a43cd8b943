"""Which sheet is which, by its name."""

import re
from pathlib import PurePath

from elrp.errors import InputError, suggestion
from elrp.instance import GROUPS, MATRICES, TIMES
from elrp.planner.sheets import words
from elrp.planner.sheets.csv_files import SUFFIXES
from elrp.planner.sheets.grid import Grid
from elrp.planner.sheets.ledger import Ledger
from elrp.planner.sheets.values import is_numeric

REQUIRED = (*GROUPS, "demand")
DATA_FILES = (*SUFFIXES, ".xlsx", ".xlsm", ".xls", ".ods")


def role(name: str) -> tuple[str, tuple[str, ...]]:
    """What a name stands for, if anything, and the words before that, as in "Red - vans (2)"."""
    parts = words.tokens(words.split_camel_case(name))
    while len(parts) > 1 and re.fullmatch(words.SHEET_ENDINGS, parts[-1]):
        parts = parts[:-1]
    for start in range(len(parts)):
        word = "".join(parts[start:]).lstrip("0123456789")
        if found := words.SHEETS.get(word) or words.OTHER_SHEETS.get(word):
            return found, tuple(part for part in parts[:start] if not part.isdigit())
    return "", ()


def identify(ledger: Ledger, grids: list[Grid]) -> dict[str, Grid]:
    """The sheets by their role. Every other is set aside."""
    readable = [grid for grid in grids if not grid.is_file or _suffix(grid) in SUFFIXES]
    sheets: dict[str, Grid] = {}
    for grid in readable:
        if found := words.SHEETS.get(words.plain(_stem(grid))):
            _take(ledger, sheets, found, grid)
    usual = set(sheets)
    others = [(g, *role(_stem(g))) for g in readable if g.rows and g not in sheets.values()]
    # "Old van costs" is no matrix of ours, unless the other sheets are called "Old ..." too.
    prefixes = {()} | {before for _, found, before in others if found in {*REQUIRED} - usual}
    for grid, found, before in sorted(others, key=lambda other: len(other[2])):
        is_twin = found in sheets and found in REQUIRED and role(_stem(sheets[found]))[1] == before
        is_beaten = found in sheets and not is_twin
        if found and found not in usual and before in prefixes and not is_beaten:
            _take(ledger, sheets, found, grid)

    strangers = [grid for grid in grids if grid not in sheets.values()]
    for grid in strangers:
        _set_aside(ledger, sheets, grid)
    if missing := [name for name in REQUIRED if name not in sheets]:
        unread = [grid.name for grid in strangers if grid.rows or grid.failure][:12]
        hint = f"; not recognised: {', '.join(unread)}" if unread else ""
        if len(missing) == len(REQUIRED):
            raise InputError(f"there is no sheet or CSV file named {', '.join(REQUIRED)}{hint}")
        verb = "is" if len(missing) == 1 else "are"
        if not ledger.problems():
            ledger.complain(None, None, None, f"{', '.join(missing)} {verb} missing or empty{hint}")
    return {name: grid for name, grid in sheets.items() if not grid.failure}


def _take(ledger: Ledger, sheets: dict[str, Grid], found: str, grid: Grid) -> None:
    if grid.failure:
        ledger.complain(grid, None, None, grid.failure)
        sheets.setdefault(found, grid)
    elif not grid.rows:
        if found in (*MATRICES, *TIMES) or (grid.is_file and found not in REQUIRED):
            # A failed export must not pass for a default.
            ledger.complain(grid, None, None, "this is empty: fill it in, or delete it")
    elif sheets.setdefault(found, grid) is not grid:
        ledger.complain(grid, None, None, f"this and {sheets[found].name} are the same sheet twice")


def _set_aside(ledger: Ledger, sheets: dict[str, Grid], grid: Grid) -> None:
    word = words.plain(_stem(grid))
    meant = {s for w, s in words.SHEETS.items() if s not in sheets and suggestion(word, [w], 0.8)}
    numbers = (1 for row in grid.rows.values() for value in row.values() if is_numeric(value))
    has_table = sum(n for n, _ in zip(numbers, range(6))) == 6
    if grid.is_file and _suffix(grid) not in SUFFIXES:
        ledger.set_rest_aside(grid, f"not read: {grid.failure}", _suffix(grid) in DATA_FILES)
    elif meant and word not in words.SHEETS and not role(_stem(grid))[0]:
        # A mistyped matrix must not give way to coordinates.
        ledger.complain(grid, None, None, f"unknown name (did you mean {min(meant)!r}?)")
    elif not grid.rows and not grid.failure:
        ledger.set_rest_aside(grid, "empty", warn=False)
    elif re.search(words.NOTES_SHEETS, word) and not has_table:
        ledger.set_rest_aside(grid, "notes, not read", warn=False)
    elif (found := role(_stem(grid))[0]) in sheets:
        ledger.set_rest_aside(grid, f"not read, as {sheets[found].name} was", warn=True)
    else:
        ledger.set_rest_aside(grid, "not read, as its name is none of ours", warn=True)


def _stem(grid: Grid) -> str:
    return PurePath(grid.name).stem if grid.is_file else grid.name


def _suffix(grid: Grid) -> str:
    return PurePath(grid.name).suffix.lower()
