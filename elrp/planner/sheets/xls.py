"""The sheets of an old .xls file. Unlike calamine, xlrd tells what is hidden in one."""

import io
from typing import Any

from elrp.planner.sheets.grid import Grid, Unreadable, fill, padded


def read(content: bytes) -> list[Grid]:
    """Every worksheet, with what is hidden or merged in it."""
    import xlrd

    options = {"formatting_info": True, "ragged_rows": True, "on_demand": True}
    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), **options)
    grids = []
    for name in book.sheet_names():
        sheet = book.sheet_by_name(name)
        grid = Grid(name, is_hidden=bool(sheet.visibility))
        fill(grid, ([_value(book, cell) for cell in row] for row in sheet.get_rows()))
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
            grid.doubts["a formula is stored as empty, and may never have been calculated"] = empty
        grids.append(grid)
        book.unload_sheet(name)
    return grids


def _value(book: Any, cell: Any) -> Any:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Unreadable(f"the cell holds the error {xlrd.error_text_from_code[cell.value]}")
    if cell.ctype == xlrd.XL_CELL_DATE:
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return padded(
            cell.value, book.format_map[book.xf_list[cell.xf_index].format_key].format_str
        )
    return cell.value
