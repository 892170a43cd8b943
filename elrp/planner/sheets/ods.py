"""The sheets of an OpenDocument file.

Calamine would give the values, but not what is hidden, merged or never calculated. Finding those
takes a walk through the XML, which passes the values too.
"""

import re
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from elrp.errors import InputError
from elrp.planner.sheets.grid import MOST_ROWS, NO_VALUE, Grid, Unreadable, fill, padded

OFFICE, TABLE, TEXT, STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style")
)
MOST_COLUMNS = 16_384
MOST_REPEATED = 2_000_000  # cells: one line of XML can stand for a billion


def read(archive: zipfile.ZipFile) -> list[Grid]:
    """Every sheet, with what is hidden or merged in it."""
    from defusedxml.ElementTree import iterparse

    grids, hidden_styles = [], set()
    events = iterparse(archive.open("content.xml"), ("start", "end"))
    for event, element in events:
        if event == "end" and element.tag == f"{STYLE}style":
            if any(child.get(f"{TABLE}display") == "false" for child in element):
                hidden_styles.add(element.get(f"{STYLE}name"))
        elif event == "start" and element.tag == f"{TABLE}table":
            is_hidden = element.get(f"{TABLE}style-name") in hidden_styles
            grids.append(grid := Grid(element.get(f"{TABLE}name"), is_hidden=is_hidden))
            try:
                fill(grid, _rows(grid, events))
            except InputError as error:
                grid.failure = str(error)
    return grids


def _rows(grid: Grid, events: Iterator[Any]) -> Iterator[list[Any]]:
    done, blank, columns, repeated = 0, 0, 0, 0
    for event, element in events:
        if event == "start":
            continue
        is_hidden = element.get(f"{TABLE}visibility", "visible") != "visible"
        if element.tag == f"{TABLE}table":
            return
        if element.tag == f"{TABLE}table-column":
            start, columns = columns, min(columns + _count(element, "columns"), MOST_COLUMNS)
            grid.hidden_columns.update(range(start + 1, columns + 1) if is_hidden else ())
        elif element.tag == f"{TABLE}table-row":
            count, row = _count(element, "rows"), _row(grid, done + blank + 1, element)
            repeated += count * len(row) - len(element) if row else 0
            element.clear()
            if not row:  # a sheet often ends with a million of these
                blank += count
                continue
            if repeated > MOST_REPEATED or done + blank + count > MOST_ROWS:
                raise InputError("its repeated rows and cells are over the limit: save it as .xlsx")
            yield from [[]] * blank + [row] * count
            done, blank = done + blank + count, 0
            grid.hidden_rows.update(range(done - count + 1, done + 1) if is_hidden else ())


def _row(grid: Grid, number: int, element: Any) -> list[Any]:
    row, column = list[Any](), 0
    for cell in element:
        count, value = _count(cell, "columns"), _value(cell)
        if value is not None:
            if column + count > MOST_COLUMNS:
                raise InputError(f"row {number} is over the limit of {MOST_COLUMNS:,} columns")
            row += [None] * (column - len(row)) + [value] * count
            high, wide = (_count(cell, axis, "spanned") for axis in ("rows", "columns"))
            if high * wide > 1:
                spans = range(number, number + high), range(column + 1, column + 1 + wide)
                grid.merged.append(spans)
        column += count
    return row


def _count(element: Any, axis: str, how: str = "repeated") -> int:
    return max(int(element.get(f"{TABLE}number-{axis}-{how}", 1)), 1)


def _value(cell: Any) -> Any:
    paragraphs = cell.findall(f"{TEXT}p")
    kind, shown = cell.get(f"{OFFICE}value-type"), "\n".join(map(_text, paragraphs))
    if cell.get(f"{TABLE}formula"):
        if re.fullmatch(r"#[A-Z/0]+[!?]?|Err:\d+", shown):
            return Unreadable(f"the cell holds the error {shown}")
        if not kind and not paragraphs:
            return NO_VALUE
    if kind in ("float", "currency", "percentage"):
        if (stored := cell.get(f"{OFFICE}value")) is None:
            return NO_VALUE
        return padded(float(stored), "0" * len(shown) if re.fullmatch(r"0\d+", shown) else "")
    if kind == "date":
        return datetime.fromisoformat(cell.get(f"{OFFICE}date-value"))
    length = re.fullmatch(r"PT(\d{1,9})H(\d+)M([\d.]+)S", cell.get(f"{OFFICE}time-value", ""))
    if kind == "time" and length:
        return timedelta(hours=int(length[1]), minutes=int(length[2]), seconds=float(length[3]))
    if kind == "boolean":
        return cell.get(f"{OFFICE}boolean-value") == "true"
    return shown or cell.get(f"{OFFICE}string-value") or None


def _text(element: Any) -> str:
    if element.tag == f"{TEXT}s":
        return " " * min(int(element.get(f"{TEXT}c", 1)), 100)
    own = {f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}.get(element.tag, element.text or "")
    return own + "".join(_text(child) + (child.tail or "") for child in element)
