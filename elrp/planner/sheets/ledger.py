"""The books of one reading: each cell is used, or is set aside for a stated reason."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import product

from elrp.errors import InputError, listed
from elrp.planner.sheets.grid import Cell, Grid
from elrp.planner.sheets.values import as_text, guess, is_numeric

MOST_ALIKE = 3  # more problems than this with one cause are told as one


class Ledger:
    """Collects the problems that stop a reading, the warnings, and the fate of every cell."""

    def __init__(self) -> None:
        self.notes: list[tuple[str, str]] = []  # (subject, what was read)
        self.is_checked = False  # the user vouches for numbers that look odd
        self._problems: dict[tuple, list[tuple]] = defaultdict(list)
        self._warnings: dict[tuple[Grid | None, str, bool], list[Cell]] = defaultdict(list)
        self._aside: dict[tuple[Grid, str, bool], list[Cell]] = defaultdict(list)
        self._used: dict[Grid, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
        self._rest: dict[Grid, tuple[str, bool]] = {}

    def note(self, subject: str, text: str) -> None:
        """Say in the account what was read."""
        self.notes.append((subject, text))

    def use(self, grid: Grid, row: int, columns: Iterable[int]) -> None:
        """These cells went into the instance. That outweighs any reason to set them aside."""
        self._used[grid][row].update(columns)

    def set_aside(
        self, grid: Grid, rows: Iterable[int], columns: Iterable[int] | None, why: str, warn: bool
    ) -> None:
        """Leave out these columns of these rows, or all of each row. The first reason counts."""
        only = None if columns is None else set(columns)
        for row in rows:
            filled = grid.rows[row].keys()
            own = filled if only is None else only & filled
            self._aside[grid, why, warn] += product([row], own)

    def set_rest_aside(self, grid: Grid, why: str, warn: bool) -> None:
        """The reason for all that is left of a sheet in the end."""
        self._rest[grid] = why, warn

    def warn(self, grid: Grid | None, cells: Iterable[Cell], text: str) -> None:
        """Something was assumed that could change a plan. Row or column 0 stands for all."""
        self._warnings[grid, text, False] += cells

    def doubt(self, grid: Grid, cells: Iterable[Cell], text: str) -> None:
        """A number was read as it stands, but looks odd. `numbers_checked` quiets this."""
        self._warnings[grid, text, True] += cells

    def complain(self, grid: Grid | None, row: int | None, column: int | None, cause: str) -> None:
        """Note a problem, with as much of its place as there is."""
        kind = re.sub(r"""\(did you mean.*|'[^']*'|"[^"]*"|\S*\d\S*""", "", cause).strip()
        if (row, column, cause) not in (alike := self._problems[grid, kind])[:MOST_ALIKE]:
            alike.append((row, column, cause))

    def problems(self, grid: Grid | None = None) -> int:
        """How many there are so far, in one sheet or in all."""
        return sum(len(own) for (at, _), own in self._problems.items() if grid in (None, at))

    def raise_problems(self) -> None:
        """Stop with all the problems so far, if there are any."""
        messages = []
        for (grid, _), alike in self._problems.items():
            for row, column, cause in alike if len(alike) <= MOST_ALIKE else alike[:1]:
                messages.append(f"{_place(grid, [(row, column)])}: {cause}" if grid else cause)
            if len(alike) > MOST_ALIKE:
                where = _place(grid, [cell[:2] for cell in alike[1:]])
                messages[-1] += f". Likewise {len(alike) - 1:,} more: {where}"
        if messages:
            raise InputError(listed(messages))

    def close(self, grids: list[Grid]) -> tuple[list[str], list[str], int]:
        """The warnings; what else was left out or assumed; and the number of cells used."""
        warnings, remarks, used = list[str](), list[str](), 0
        for grid in grids:
            left = {
                (number, column)
                for number, row in grid.rows.items()
                for column in row.keys() - self._used[grid].get(number, ())
            }
            used += sum(map(len, grid.rows.values())) - len(left)
            if self._used[grid]:
                self._warn_of_the_unseen(grid, left)
            for text, warn in self._left_out(grid, left):
                (warnings if warn else remarks).append(text)
        for (at, text, is_doubt), cells in self._warnings.items():
            line = f"{_place(at, cells)}: {text}" if at else text
            (remarks if is_doubt and self.is_checked else warnings).append(line)
        return warnings, remarks, used

    def _left_out(self, grid: Grid, left: set[Cell]) -> Iterable[tuple[str, bool]]:
        for (at, why, warn), cells in self._aside.items():
            if at is grid and (own := left.intersection(cells)):
                left = left - own
                yield f"{_place(grid, own)}: {why} ({_content(grid, own)})", warn
        if grid in self._rest:
            why, warn = self._rest[grid]
            content = f" ({_content(grid, left)})" if left else ""
            if left or not grid.rows or grid.failure:
                yield f"{_place(grid, left)}: {why}{content}", warn
            return
        numbers = {(row, column) for row, column in left if is_numeric(grid.rows[row][column])}
        for own, kind in ((numbers, "numbers"), (left - numbers, "text")):
            if own:
                why = f"{kind} outside the table, not read"
                yield f"{_place(grid, own)}: {why} ({_content(grid, own)})", kind == "numbers"

    def _warn_of_the_unseen(self, grid: Grid, left: set[Cell]) -> None:
        used, advice = (
            self._used[grid],
            "hidden, and read all the same: delete what is not to count",
        )
        if grid.is_hidden:
            self.warn(grid, [], f"this sheet is {advice}")
        if rows := grid.hidden_rows & used.keys():
            self.warn(grid, product(rows, [0]), advice)
        if columns := {c for c in grid.hidden_columns if any(c in row for row in used.values())}:
            self.warn(grid, product([0], columns), advice)
        for text, cells in grid.doubts.items():
            if (own := set(cells) - left) or not cells:
                self.warn(grid, own, text)


def _place(grid: Grid | None, cells: Iterable[tuple]) -> str:
    rows, columns = (set(filter(None, axis)) for axis in zip((0, 0), *cells))
    return grid.place(rows, columns) if grid else ""


def _content(grid: Grid, cells: set[Cell]) -> str:
    """Enough to know the cells by, and to see that one has changed."""
    values = [grid.rows[row][column] for row, column in sorted(cells)]
    shown = ", ".join(f"{as_text(value)!r:.40}" for value in values[:4])
    if len(values) <= 4:
        return shown
    numbers = [number for value in values if (number := guess(value)) is not None]
    total = f"; their numbers add up to {sum(numbers):,.12g}" if numbers else ""
    return f"{len(values):,} cells, from {shown}{total}"
