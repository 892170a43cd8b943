"""The sheets of an .xlsx file.

Calamine reads a large sheet of plain values many times as fast as openpyxl. But it does not see
errors, formats or missing results, and it fills the whole rectangle around the cells, however few
they are. So openpyxl reads every other sheet. Neither tells what is hidden: the XML does.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import repeat
from typing import Any

from elrp.errors import InputError
from elrp.planner.sheets.grid import MOST_CELLS, NO_VALUE, Cell, Grid, Unreadable, fill, padded

LARGE = 300_000  # bytes of XML
MOST_TEXT = 200_000_000  # bytes, once each cell has its own copy of a shared text
# Patterns for tags start at the name and look back for "<" or a prefix: that is ten times as quick.
FORMULA = re.compile(rb"f(?<=[<:]f)[\s>/]")
EMPTY_SHEET = b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"/>'
NEVER_CALCULATED = Unreadable(
    "a formula that was never calculated: recalculate the workbook (Ctrl+Shift+F9) and save it"
)


def read(archive: zipfile.ZipFile, content: bytes) -> list[Grid]:
    """Every worksheet, with what is hidden or merged in it."""
    import openpyxl

    parts = {name: archive.read(name) for name in archive.namelist()}
    book_xml = b"".join(xml for name, xml in parts.items() if name.endswith("workbook.xml"))
    is_pending = bool(re.search(rb'fullCalcOnLoad="(1|true)"', book_xml))
    quick = {name for name in parts if "sheets/" in name and _is_plain(name, parts, is_pending)}
    with zipfile.ZipFile(rest := io.BytesIO(), "w") as slim:
        for name, xml in parts.items():
            slim.writestr(name, EMPTY_SHEET if name in quick else xml)
    values, typed = (
        openpyxl.load_workbook(rest, read_only=True, data_only=stored) for stored in (True, False)
    )

    grids, results = [], dict[Grid, dict[Cell, Any]]()
    for sheet in values.worksheets:
        part = sheet._worksheet_path
        grids.append(grid := Grid(sheet.title, is_hidden=sheet.sheet_state != "visible"))
        formulas = typed[sheet.title] if FORMULA.search(parts[part]) else None
        try:
            if part in quick:
                fill(grid, _plain_rows(content, sheet.title))
            else:
                fill(grid, _rows(sheet, formulas, results.setdefault(grid, {})))
        except InputError as error:
            grid.failure = str(error)
        _mark_layout(grid, parts[part])
        if formulas and b'calcMode="manual"' in book_xml:
            doubt = "the workbook calculates only on request, so its formulas may be out of date"
            grid.doubts[doubt] = list(results.get(grid, ()))
    _doubt_zeros(results, is_pending)
    return grids


def _is_plain(name: str, parts: dict[str, bytes], is_pending: bool) -> bool:
    from openpyxl.utils import column_index_from_string

    xml = parts[name]
    cells = xml.count(b'<c r="')
    if len(xml) < LARGE or not cells or b't="e"' in xml:
        return False
    if re.search(rb'<c(?=[\s>/])(?! r="[A-Z]{1,3}\d{1,7}")', xml) or re.search(rb":c[\s>/]", xml):
        return False  # some cells have no stated position
    if FORMULA.search(xml) and (is_pending or re.search(rb"(</f>|<f [^>]*/>)(?!<v>[^<0])", xml)):
        return False
    shared = b"".join(parts[part] for part in parts if "sharedStrings" in part)
    stated = re.search(rb'uniqueCount="(\d+)"', shared)
    if max(map(len, shared.split(b"</si>"))) * xml.count(b't="s"') > MOST_TEXT:
        return False
    if stated and int(stated[1]) > len(shared):
        return False
    if any(re.search(rb'formatCode="00+"', parts[part]) for part in parts if "styles" in part):
        return False
    if cells > MOST_CELLS:
        return False
    columns = set(re.findall(rb'<c r="([A-Z]+)', xml))
    rows = set(re.findall(rb'<c r="[A-Z]+(\d+)', xml))
    width = max(column_index_from_string(column.decode()) for column in columns)
    return width * max(map(int, rows)) <= min(4 * cells + 100_000, MOST_CELLS)


def _plain_rows(content: bytes, title: str) -> Iterator[list[Any]]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    yield from book.get_sheet_by_name(title).to_python(skip_empty_area=False)


def _rows(sheet: Any, formulas: Any, results: dict[Cell, Any]) -> Iterator[list[Any]]:
    """The values, row by row. Those of formulas also go into `results`."""
    from openpyxl.utils.escape import unescape

    for version in filter(None, (sheet, formulas)):
        version.reset_dimensions()  # some programs state a wrong size, which would hide cells
    typed = formulas.iter_rows() if formulas else repeat(())
    for number, (cells, sources) in enumerate(zip(sheet.iter_rows(), typed), start=1):
        row = [cell.value for cell in cells]
        for n, cell in enumerate(cells):
            if sources and sources[n].data_type == "f":
                results[number, n + 1] = cell.value
                if cell.value is None and cell.data_type != "str":
                    row[n] = NO_VALUE
            if cell.value is None:
                continue
            if cell.data_type == "e":
                row[n] = Unreadable(f"the cell holds the error {cell.value}")
            elif isinstance(cell.value, str):
                row[n] = unescape(cell.value)  # Excel writes a carriage return as _x000D_
            elif type(cell.value) is int:
                row[n] = padded(cell.value, cell.number_format)
        yield row


def _doubt_zeros(results: dict[Grid, dict[Cell, Any]], is_pending: bool) -> None:
    """A script stores 0 for each formula, and usually asks the next program to calculate them."""
    stored = [value for own in results.values() for value in own.values()]
    are_all_zero = not any(stored)
    for grid, own in results.items():
        zeros = [cell for cell, value in own.items() if value in (0, "0") and cell[0] in grid.rows]
        if is_pending and are_all_zero:
            for row, column in zeros:
                grid.rows[row][column] = NEVER_CALCULATED
        elif zeros and (is_pending or are_all_zero):
            grid.doubts["a formula is stored as 0, and may never have been calculated"] = zeros


def _mark_layout(grid: Grid, xml: bytes) -> None:
    from openpyxl.utils import range_boundaries

    number, widest = 0, max(grid.widths.values(), default=0)
    for row in _tags(b"row", xml):
        number = int(float(row.get("r", number + 1)))
        if _is_hidden(row):
            grid.hidden_rows.add(number)
    for span in filter(_is_hidden, _tags(b"col", xml)):
        grid.hidden_columns.update(range(int(span["min"]), min(int(span["max"]), widest) + 1))
    for merged in _tags(b"mergeCell", xml):
        left, top, right, bottom = range_boundaries(merged["ref"])
        if None not in (left, top):
            grid.merged.append((range(top, bottom + 1), range(left, right + 1)))


def _tags(name: bytes, xml: bytes) -> Iterator[dict[str, str]]:
    """The attributes of each opening tag of this name."""
    for match in re.finditer(rb"%s(?<=[<:]%s)(\s[^>]*|/)?>" % (name, name), xml):
        if not xml.startswith(b"</", xml.rfind(b"<", 0, match.start())):
            yield dict(re.findall(r"""(\w+)\s*=\s*["']([^"']*)""", (match[1] or b"").decode()))


def _is_hidden(given: dict[str, str]) -> bool:
    size = given.get("ht") or given.get("width") or 1
    return given.get("hidden") in ("1", "true") or float(size) == 0
