"""Turning an .xlsx, .xls or .ods workbook into grids, with what is hidden or merged in it.

Calamine reads a large .xlsx sheet of plain values many times as fast as openpyxl. But it does not
see errors, formats or missing results, and it fills the whole rectangle around the cells, however
few they are. So openpyxl reads every other sheet. Neither tells what is hidden: the XML does.
For the same reason, xlrd reads an .xls file, and we walk through the XML of an .ods file.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import repeat
from typing import Any

from elrp.errors import InputError
from elrp.files.disk import MOST_BYTES, OLD_EXCEL
from elrp.language import tr, tr_noop
from elrp.planner.sheets.cells import MOST_CELLS, MOST_ROWS, Cell, Grid, Unreadable, fill

MOST_INFLATION = 200  # ordinary sheets pack down to a twentieth or so
MOST_TEXT = 200_000_000  # bytes, once each cell has its own copy of a shared text
MOST_COLUMNS = 16_384
MOST_REPEATED = 2_000_000  # cells: one line of an .ods file's XML can stand for a billion
LARGE_SHEET = 300_000  # bytes of XML
# Patterns for tags start at the name and look back for "<" or a prefix: that is ten times as quick.
FORMULA = re.compile(rb"f(?<=[<:]f)[\s>/]")
EMPTY_SHEET = b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"/>'
OFFICE, TABLE, TEXT, STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style")
)
NO_VALUE = Unreadable("", tr_noop("a formula with no stored value: open the file and save it"))
NEVER_CALCULATED = tr_noop(
    "a formula that was never calculated: recalculate the workbook (Ctrl+Shift+F9) and save it"
)


def workbook_grids(content: bytes) -> list[Grid]:
    """A grid for each sheet of the file."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which we do not read
            if content.startswith(OLD_EXCEL):
                return _xls_grids(content)
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                size = sum(part.file_size for part in archive.infolist())
                limit = min(MOST_BYTES, max(20_000_000, MOST_INFLATION * len(content)))
                if size > limit:
                    message = tr_noop("it unpacks to {size:,} MB, over its limit of {limit}")
                    raise InputError(tr(message, size=size // 10**6, limit=limit // 10**6))
                is_ods = "content.xml" in archive.namelist()
                return _ods_grids(archive) if is_ods else _xlsx_grids(archive, content)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged file can fail anywhere in zipfile, XML or a library
        cause = tr("this is damaged, has a password, or is not an .xlsx, .xls or .ods workbook")
        raise InputError(cause) from error


class ZeroPadded(int):
    """A number that the workbook shows with leading zeros, as in the id 007."""

    digits = 0

    def __str__(self) -> str:
        return str(int(self)).zfill(self.digits)


def _padded(value: float, number_format: str) -> float:
    """The number, which remembers its leading zeros if its format gives it any."""
    if len(number_format) < 2 or number_format.strip("0") or value % 1:
        return value
    number = ZeroPadded(value)
    number.digits = len(number_format)
    return number


def _xlsx_grids(archive: zipfile.ZipFile, content: bytes) -> list[Grid]:
    from openpyxl import load_workbook

    parts = {name: archive.read(name) for name in archive.namelist()}
    book_xml = b"".join(xml for name, xml in parts.items() if name.endswith("workbook.xml"))
    is_stale = bool(re.search(rb'fullCalcOnLoad="(1|true)"', book_xml))
    large = {name for name in parts if "sheets/" in name and _suits_calamine(name, parts, is_stale)}
    without_large = io.BytesIO()
    with zipfile.ZipFile(without_large, "w") as copy:
        for name, xml in parts.items():
            copy.writestr(name, EMPTY_SHEET if name in large else xml)
    value_book = load_workbook(without_large, read_only=True, data_only=True)
    formula_book = load_workbook(without_large, read_only=True)

    results: dict[Grid, dict[Cell, Any]] = {}  # of the formulas in each sheet
    for sheet in value_book.worksheets:
        part = sheet._worksheet_path
        grid = Grid(sheet.title, is_hidden=sheet.sheet_state != "visible")
        results[grid] = {}
        formulas = formula_book[sheet.title] if FORMULA.search(parts[part]) else None
        try:
            if part in large:
                fill(grid, _calamine_rows(content, sheet.title))
            else:
                fill(grid, _openpyxl_rows(sheet, formulas, results[grid]))
        except InputError as error:
            grid.failure = str(error)
        _find_hidden_and_merged(grid, parts[part])
        if formulas and b'calcMode="manual"' in book_xml:
            text = tr("the workbook calculates only on request, so its formulas may be out of date")
            grid.warnings[text] = list(results[grid])
    _check_zero_results(results, is_stale)
    return list(results)


def _suits_calamine(name: str, parts: dict[str, bytes], is_stale: bool) -> bool:
    """Whether a sheet is large, and calamine would neither miss anything nor fill the memory."""
    from openpyxl.utils import column_index_from_string

    xml = parts[name]
    cells = xml.count(b'<c r="')
    if len(xml) < LARGE_SHEET or not 0 < cells <= MOST_CELLS or b't="e"' in xml:
        return False
    if re.search(rb'<c(?=[\s>/])(?! r="[A-Z]{1,3}\d{1,7}")', xml) or re.search(rb":c[\s>/]", xml):
        return False  # some cells have no stated position
    if FORMULA.search(xml) and (is_stale or re.search(rb"(</f>|<f [^>]*/>)(?!<v>[^<0])", xml)):
        return False  # some formulas may never have been calculated
    if any(re.search(rb'formatCode="00+"', parts[part]) for part in parts if "styles" in part):
        return False  # some ids may have leading zeros
    shared = b"".join(parts[part] for part in parts if "sharedStrings" in part)
    stated_count = re.search(rb'uniqueCount="(\d+)"', shared)
    most_text = max(map(len, shared.split(b"</si>"))) * xml.count(b't="s"')
    if most_text > MOST_TEXT or (stated_count and int(stated_count[1]) > len(shared)):
        return False
    columns = set(re.findall(rb'<c r="([A-Z]+)', xml))
    rows = set(re.findall(rb'<c r="[A-Z]+(\d+)', xml))
    width = max(column_index_from_string(column.decode()) for column in columns)
    return width * max(map(int, rows)) <= min(4 * cells + 100_000, MOST_CELLS)


def _calamine_rows(content: bytes, title: str) -> list[list[Any]]:
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return book.get_sheet_by_name(title).to_python(skip_empty_area=False)


def _openpyxl_rows(sheet: Any, formulas: Any, results: dict[Cell, Any]) -> Iterator[list[Any]]:
    """The values, row by row. Those of formulas also go into `results`."""
    from openpyxl.utils.escape import unescape

    for version in filter(None, (sheet, formulas)):
        version.reset_dimensions()  # some programs state a wrong size, which would hide cells
    formula_rows = formulas.iter_rows() if formulas else repeat(())
    for number, (cells, sources) in enumerate(zip(sheet.iter_rows(), formula_rows), start=1):
        row = [cell.value for cell in cells]
        for n, cell in enumerate(cells):
            if sources and sources[n].data_type == "f":
                results[number, n + 1] = cell.value
                if cell.value is None and cell.data_type != "str":
                    row[n] = NO_VALUE
            if cell.value is None:
                continue
            if cell.data_type == "e":
                row[n] = Unreadable(cell.value)
            elif isinstance(cell.value, str):
                row[n] = unescape(cell.value)  # Excel writes a carriage return as _x000D_
            elif type(cell.value) is int:
                row[n] = _padded(cell.value, cell.number_format)
        yield row


def _check_zero_results(results: dict[Grid, dict[Cell, Any]], is_stale: bool) -> None:
    """A script stores 0 for each formula, and usually asks the next program to calculate them."""
    are_all_zero = not any(value for own in results.values() for value in own.values())
    for grid, own in results.items():
        zeros = [cell for cell, value in own.items() if value in (0, "0") and cell[0] in grid.rows]
        if is_stale and are_all_zero:
            for row, column in zeros:
                grid.rows[row][column] = Unreadable("", NEVER_CALCULATED)
        elif zeros and (is_stale or are_all_zero):
            grid.warnings[tr("a formula is stored as 0, and may never have been calculated")] = (
                zeros
            )


def _find_hidden_and_merged(grid: Grid, xml: bytes) -> None:
    from openpyxl.utils import range_boundaries

    number = 0
    for row in _tags(b"row", xml):
        number = int(float(row.get("r", number + 1)))
        if _is_hidden(row):
            grid.hidden_rows.add(number)
    widest = max(grid.widths.values(), default=0)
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


def _is_hidden(attributes: dict[str, str]) -> bool:
    size = attributes.get("ht") or attributes.get("width") or 1
    return attributes.get("hidden") in ("1", "true") or float(size) == 0


def _xls_grids(content: bytes) -> list[Grid]:
    import xlrd

    options = {"formatting_info": True, "ragged_rows": True, "on_demand": True}
    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), **options)
    grids = []
    for name in book.sheet_names():
        sheet = book.sheet_by_name(name)
        grid = Grid(name, is_hidden=bool(sheet.visibility))
        fill(grid, ([_xls_value(book, cell) for cell in row] for row in sheet.get_rows()))
        grid.hidden_rows = {n + 1 for n, row in sheet.rowinfo_map.items() if row.hidden}
        grid.hidden_columns = {n + 1 for n, column in sheet.colinfo_map.items() if column.hidden}
        for top, bottom, left, right in sheet.merged_cells:
            grid.merged.append((range(top + 1, bottom + 1), range(left + 1, right + 1)))
        empty = [
            (number, column)
            for number, row in enumerate(sheet.get_rows(), start=1)
            for column, cell in enumerate(row, start=1)
            if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value
        ]
        if empty:
            text = tr("a formula is stored as empty, and may never have been calculated")
            grid.warnings[text] = empty
        grids.append(grid)
        book.unload_sheet(name)
    return grids


def _xls_value(book: Any, cell: Any) -> Any:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Unreadable(xlrd.error_text_from_code[cell.value])
    if cell.ctype == xlrd.XL_CELL_DATE:
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        number_format = book.format_map[book.xf_list[cell.xf_index].format_key]
        return _padded(cell.value, number_format.format_str)
    return cell.value


def _ods_grids(archive: zipfile.ZipFile) -> list[Grid]:
    from defusedxml.ElementTree import iterparse

    grids = []
    hidden_styles = set()
    events = iterparse(archive.open("content.xml"), ("start", "end"))
    for event, element in events:
        if event == "end" and element.tag == f"{STYLE}style":
            if any(child.get(f"{TABLE}display") == "false" for child in element):
                hidden_styles.add(element.get(f"{STYLE}name"))
        elif event == "start" and element.tag == f"{TABLE}table":
            is_hidden = element.get(f"{TABLE}style-name") in hidden_styles
            grid = Grid(element.get(f"{TABLE}name"), is_hidden=is_hidden)
            grids.append(grid)
            try:
                fill(grid, _ods_rows(grid, events))
            except InputError as error:
                grid.failure = str(error)
    return grids


def _ods_rows(grid: Grid, events: Iterator[Any]) -> Iterator[list[Any]]:
    """The rows of one table. Blank ones wait for a filled one: a sheet may end with a million."""
    rows = blank_rows = columns = repeated_cells = 0
    for event, element in events:
        if event == "start":
            continue
        is_hidden = element.get(f"{TABLE}visibility", "visible") != "visible"
        if element.tag == f"{TABLE}table":
            return
        if element.tag == f"{TABLE}table-column":
            first = columns + 1
            columns = min(columns + _ods_count(element, "columns-repeated"), MOST_COLUMNS)
            grid.hidden_columns.update(range(first, columns + 1) if is_hidden else ())
        elif element.tag == f"{TABLE}table-row":
            count = _ods_count(element, "rows-repeated")
            row = _ods_row(grid, rows + 1, element)
            rows += count
            repeated_cells += count * len(row) - len(element) if row else 0
            element.clear()
            if not row:
                blank_rows += count
                continue
            if repeated_cells > MOST_REPEATED or rows > MOST_ROWS:
                cause = tr("its repeated rows and cells are over the limit: save it as .xlsx")
                raise InputError(cause)
            yield from [[]] * blank_rows + [row] * count
            blank_rows = 0
            grid.hidden_rows.update(range(rows - count + 1, rows + 1) if is_hidden else ())


def _ods_row(grid: Grid, number: int, element: Any) -> list[Any]:
    row: list[Any] = []
    column = 0
    for cell in element:
        count = _ods_count(cell, "columns-repeated")
        if (value := _ods_value(cell)) is not None:
            if column + count > MOST_COLUMNS:
                message = tr_noop("row {row} is over the limit of {most:,} columns")
                raise InputError(tr(message, row=number, most=MOST_COLUMNS))
            row += [None] * (column - len(row)) + [value] * count
            down = range(number, number + _ods_count(cell, "rows-spanned"))
            across = range(column + 1, column + 1 + _ods_count(cell, "columns-spanned"))
            if down[1:] or across[1:]:
                grid.merged.append((down, across))
        column += count
    return row


def _ods_count(element: Any, what: str) -> int:
    return max(int(element.get(f"{TABLE}number-{what}", 1)), 1)


def _ods_value(cell: Any) -> Any:
    kind = cell.get(f"{OFFICE}value-type")
    paragraphs = cell.findall(f"{TEXT}p")
    shown = "\n".join(map(_ods_text, paragraphs))
    if cell.get(f"{TABLE}formula"):
        if re.fullmatch(r"#[A-Z/0]+[!?]?|Err:\d+", shown):
            return Unreadable(shown)
        if not kind and not paragraphs:
            return NO_VALUE
    if kind in ("float", "currency", "percentage"):
        if (stored := cell.get(f"{OFFICE}value")) is None:
            return NO_VALUE
        return _padded(float(stored), "0" * len(shown) if re.fullmatch(r"0\d+", shown) else "")
    if kind == "date":
        return datetime.fromisoformat(cell.get(f"{OFFICE}date-value"))
    length = re.fullmatch(r"PT(\d{1,9})H(\d+)M([\d.]+)S", cell.get(f"{OFFICE}time-value", ""))
    if kind == "time" and length:
        return timedelta(hours=int(length[1]), minutes=int(length[2]), seconds=float(length[3]))
    if kind == "boolean":
        return cell.get(f"{OFFICE}boolean-value") == "true"
    return shown or cell.get(f"{OFFICE}string-value") or None


def _ods_text(element: Any) -> str:
    if element.tag == f"{TEXT}s":
        return " " * min(int(element.get(f"{TEXT}c", 1)), 100)
    own = {f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}.get(element.tag, element.text or "")
    return own + "".join(_ods_text(child) + (child.tail or "") for child in element)
