"""Telling a line of sums or averages from data: by its place and its numbers, then its label."""

import re
from collections.abc import Collection, Iterable
from functools import cached_property
from typing import Any

import numpy as np

from elrp.instance import Array
from elrp.planner.sheets import words
from elrp.planner.sheets.headers import Table
from elrp.planner.sheets.ledger import Ledger
from elrp.planner.sheets.values import as_text, guess

PLACE = ("x", "y", "lat", "lon", "coordinates")


def kind_of(label: Any) -> str:
    """The kind, "sum" or "average", if a label has such a word. SUM-0012 has the form of an id."""
    if not isinstance(label, str):
        return ""
    parts = set(words.tokens(label))
    if words.is_total(label) or parts & words.TOTALS:
        return "sum"
    if re.search(r"\d", label):
        return ""
    return "average" if parts & words.AVERAGES else "sum" if parts & words.SUMS else ""


def agrees(lines: Array, stated: Array, kind: str) -> Array:
    """[column]: whether each stated number sums up the lines [line, column], once rounded."""
    filled = np.nan_to_num(lines)
    counts = np.maximum((~np.isnan(lines)).sum(axis=0), 1)
    truths = [filled.sum(axis=0)]
    if kind != "sum":
        truths = [truths[0] / counts, filled.mean(axis=0)]
    if kind == "average":
        truths += [filled.max(axis=0), filled.min(axis=0), np.median(filled, axis=0), counts]
    shown = [len(f"{value:.10g}".partition(".")[2]) for value in stated]
    allowed = 0.501 * 10.0 ** -np.array(shown)
    return np.any([np.abs(truth - stated) <= allowed for truth in truths], axis=0)


class Summaries:
    """The rows of one table that may sum up the others."""

    def __init__(self, table: Table, rows: list[int], columns: Iterable[int]) -> None:
        self.table, self.rows, self.columns = table, rows, sorted(columns)
        self.labels = {row: self._label(row) for row in rows}
        self.kinds = {row: kind for row in rows if (kind := kind_of(self.labels[row]))}
        self.is_plain = np.array([row not in self.kinds for row in rows], dtype=bool)
        self.position = {row: n for n, row in enumerate(rows)}

    def share(self, row: int, kind: str) -> float | None:
        """The share of a row's numbers that sum up its group or all rows, if it has numbers."""
        n, shares = self.position[row], []
        start = end = n
        while start and self.is_plain[start - 1]:
            start -= 1
        while end + 1 < len(self.rows) and self.is_plain[end + 1]:
            end += 1
        for values in self._values:
            stated = ~np.isnan(values[n]) & (values[n] != 0)
            blocks = [values[start:n], values[n + 1 : end + 1]] if row in self.kinds else []
            if stated.any() and not any(self._share(b, values[n], kind) == 1 for b in blocks):
                blocks.append(values[self.is_plain & (np.arange(len(values)) != n)])
            shares += [self._share(block, values[n], kind) for block in blocks if stated.any()]
        return max(shares, default=None)

    def has_own_place(self, row: int) -> bool:
        """Whether a row has coordinates that are no sums or averages of the others'."""
        at = [self.table.columns[name] for name in PLACE if name in self.table.columns]
        if not any(column in self.table.grid.rows[row] for column in at):
            return False
        share = Summaries(self.table, self.rows, at).share(row, self.kinds.get(row, "sum"))
        return share is None or share < 1

    def separate(
        self, ledger: Ledger, real: Collection[str], strangers: Collection[str] = ()
    ) -> list[int]:
        """Set the summaries aside, and return the other rows.

        Other sheets may show that some ids are `real`, or that they are `strangers`.
        """
        grid, aside = self.table.grid, set()
        plain = [row for row in self.rows if row not in self.kinds]
        for row in [*self.kinds, *plain[-1:]]:
            if self.labels[row] in real or self.has_own_place(row):
                continue
            if row in self.kinds:
                why, warn = self._of_labelled(row, not plain or not plain[0] < row < plain[-1])
            else:
                why, warn = self._of_last(row, plain, self.labels[row] in strangers)
            if why:
                aside.add(row)
                ledger.set_aside(grid, [row], None, why, warn)
            elif warn:
                text = f"{self.labels[row]!r:.40} may be a line of totals, but was read as data"
                ledger.doubt(grid, [(row, 0)], text)
        return [row for row in self.rows if row not in aside]

    def _of_labelled(self, row: int, is_at_an_end: bool) -> tuple[str, bool]:
        """The reason to set the row aside, if any; and whether to warn."""
        label, kind = self.labels[row], self.kinds[row]
        share, is_bare = self.share(row, kind), words.is_total(label)
        says_total = "total" in words.plain(label)
        if share is not None and share >= 0.5 and (is_at_an_end or kind == "sum" or share == 1):
            is_sure = is_bare or (is_at_an_end and self.is_plain.sum() > 1) or says_total
            return f"a line of {kind}s", not is_sure
        if share is None and (is_at_an_end or says_total) and self.is_plain.any():
            return f"a line of {kind}s", not is_bare
        if is_bare and (is_at_an_end or says_total) and self.is_plain.any():
            return "taken for a line of sums, though they are not those of the other rows", True
        is_suspect = says_total or (len(words.tokens(label)) == 1 and kind != "sum")
        return "", is_suspect and is_at_an_end and bool(self.is_plain.any())

    def _of_last(self, row: int, plain: list[int], is_stranger: bool) -> tuple[str, bool]:
        if len(plain) < 3:
            return "", False
        label, shapes = self.labels[row], {_shape(self.labels[other]) for other in plain[:-1]}
        is_sum, is_mean = self.share(row, "sum") == 1, self.share(row, "mean") == 1
        if (is_sum or is_mean) and (is_stranger or not label):
            return f"a line of {'sums' if is_sum else 'averages'}", False
        do_rows_vary = len(np.unique(np.nan_to_num(self._values[0][self.is_plain]), axis=0)) > 1
        is_mean = is_mean and do_rows_vary and len(shapes) == 1
        return "", (is_sum or is_mean) and _shape(label) not in shapes

    def _label(self, row: int) -> str:
        """The id; or any other text in the row, where that alone says what the row is."""
        cells, columns = self.table.grid.rows[row], self.table.columns
        if words.is_total(period := cells.get(columns.get("period", 0))):
            return str(period)
        if columns["id"] in cells:
            return as_text(cells[columns["id"]])
        return next((value for value in cells.values() if kind_of(value)), "")

    @cached_property
    def _values(self) -> list[Array]:
        """[row, column] under each decimal mark."""
        cells = [[self.table.grid.rows[row].get(c) for c in self.columns] for row in self.rows]
        is_ambiguous = any(isinstance(v, str) and not v.isdigit() for row in cells for v in row)
        marks = ".," if is_ambiguous else "."
        return [np.array([[guess(v, m) for v in row] for row in cells], float) for m in marks]

    def _share(self, lines: Array, own: Array, kind: str) -> float:
        stated = ~np.isnan(own) & (own != 0)
        if not len(lines):
            return 0
        with np.errstate(all="ignore"):
            found = agrees(lines[:, stated], own[stated], kind)
            if (count := self.table.columns.get("count")) in self.columns:
                weights = np.nan_to_num(lines[:, [self.columns.index(count)]], nan=1)
                found |= agrees((weights * lines)[:, stated], own[stated], kind)
        return float(found.mean())


def _shape(label: str) -> str:
    return re.sub(r"\d+", "0", label)
