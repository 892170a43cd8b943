"""Writing tables as a workbook or as CSV files, in which text always stays text."""

import csv
import io
import re
import shutil
import tempfile
from numbers import Real
from pathlib import Path
from typing import Any

from elrp.errors import InputError
from elrp.files.sheets.grid import Grid, fill
from elrp.files.sheets.reading import read_instance
from elrp.files.sheets.tables import LAYOUTS
from elrp.files.sheets.values import readings
from elrp.instance import GROUPS, MATRICES, Instance

Sheets = dict[str, list[list[Any]]]  # by name; the first row is the header
LONGEST_TEXT = 32_767  # Excel's limit for one cell


def instance_sheets(instance: Instance) -> Sheets:
    """The instance in the layout that `elrp.load` reads."""
    sheets: Sheets = {}
    for group, (required, optional) in LAYOUTS.items():
        records = [vars(record) for record in getattr(instance, group)]
        used = [key for key in optional if any(r.get(key) not in (None, "") for r in records)]
        columns = sorted([*required, *used], key=lambda key: key not in ("id", "name"))
        sheets[group] = [columns, *([record[key] for key in columns] for record in records)]
    demand = ([customer.id, *customer.demand] for customer in instance.customers)
    sheets["demand"] = [["id", *range(1, instance.periods + 1)], *demand]
    settings = ([key, getattr(instance, key)] for key in ("name", "notes"))
    sheets["settings"] = [
        ["key", "value"],
        *settings,
        ["visit_all", "yes" if instance.visit_all else "no"],
    ]
    for matrix, groups in MATRICES.items():
        ids = [place.id for group in groups for place in getattr(instance, group)]
        rows = zip(ids, getattr(instance, matrix).tolist())
        sheets[matrix] = [["from \\ to", *ids], *([name, *costs] for name, costs in rows)]
    if _read_back(instance, sheets).input_warnings:
        sheets["settings"].append(["numbers_checked", "yes"])
    return sheets


def _read_back(instance: Instance, sheets: Sheets) -> Instance:
    """An id such as "Total" may be taken for something else. It is better to say so now."""
    try:
        again = read_instance([fill(Grid(name), rows) for name, rows in sheets.items()], "")
    except InputError as error:
        raise InputError(f"it would not be read back from sheets: {error}") from None
    for group in GROUPS:
        kept = {record.id for record in getattr(again, group)}
        for name in (r.id for r in getattr(instance, group) if r.id not in kept):
            raise InputError(f"the id {name!r} would not be read back from a sheet: change it")
    return again


def workbook(sheets: Sheets, formats: dict[str, str] | None = None) -> bytes:
    """An .xlsx file. `formats` gives number formats by column heading."""
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    book.properties.creator = "elrp"
    for rows in sheets.values():
        for text in (value for row in rows for value in row if isinstance(value, str)):
            if len(text) > LONGEST_TEXT or re.search("[\0-\b\v\f\x0e-\x1f\ufffe\uffff]", text):
                raise InputError(f"a workbook cannot hold the text {text!r:.60}")
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for number, column in enumerate(zip(*rows[:200]), start=1):
            longest = max(len(value) if isinstance(value, str) else 11 for value in column)
            sheet.column_dimensions[get_column_letter(number)].width = min(longest + 3, 60)
        shown = [(formats or {}).get(heading) for heading in rows[0]]
        sheet.append([_cell(sheet, heading, None, bold=True) for heading in rows[0]])
        for row in rows[1:]:
            sheet.append([_cell(sheet, value, style) for value, style in zip(row, shown)])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def write_folder(sheets: Sheets, folder: Path) -> None:
    """One CSV file for each sheet, in a folder that appears whole or not at all."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError("this exists already: name a new or empty folder")
    holder = Path(tempfile.mkdtemp(dir=folder.absolute().parent, prefix="."))
    try:
        (draft := holder / "draft").mkdir()
        for title, rows in sheets.items():
            (draft / f"{title}.csv").write_bytes(csv_file(rows))
        if folder.exists():
            folder.rmdir()
        draft.rename(folder)
    finally:
        shutil.rmtree(holder)


def csv_file(rows: list[list[Any]]) -> bytes:
    """A CSV file, with the mark by which Excel knows UTF-8."""
    csv.writer(text := io.StringIO()).writerows(map(_csv_text, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _cell(sheet: Any, value: Any, number_format: str | None, bold: bool = False) -> Any:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    if value is None or value == "":
        return None
    # Left to itself, openpyxl drops a number's last digit, and takes =1+1 for a formula.
    is_number = isinstance(value, Real)
    cell = WriteOnlyCell(sheet, _digits(value) if is_number else value)
    cell.data_type = "n" if is_number else "s"
    if not is_number or number_format:
        cell.number_format = number_format if is_number else "@"
    if bold:
        cell.font = Font(name="Calibri", size=11, bold=True)
    return cell


def _digits(number: Any) -> str:
    return repr(float(number)).removesuffix(".0")


def _csv_text(value: Any) -> str:
    if isinstance(value, Real):  # 1.125 gets a 0, lest it be read as 1125
        text = _digits(value)
        return text + "0" * ("." in text and len(set(readings(text).values())) > 1)
    return "'" * bool(re.match("'*[=+@-]", value or "")) + (value or "")
