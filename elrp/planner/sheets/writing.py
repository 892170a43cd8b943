"""Writing tables as a workbook or as CSV files, in which text always stays text."""

import csv
import io
import re
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import chain, zip_longest
from math import inf
from numbers import Real
from pathlib import Path
from typing import Any

from elrp.errors import InputError
from elrp.files.json_files import given_fields
from elrp.instance import GROUPS, MATRICES, TIMES, Instance
from elrp.language import current_language, in_language, tr, tr_noop
from elrp.planner.sheets.cells import Grid, fill, number_readings
from elrp.planner.sheets.reading import read_sheets
from elrp.planner.sheets.records import LAYOUTS
from elrp.planner.sheets.words import spelt

Sheets = dict[str, list[list[Any]]]  # by name; the first row is the header
LONGEST_TEXT = 32_767  # Excel's limit for one cell
FORBIDDEN = re.compile("[\0-\b\v\f\x0e-\x1f\ufffe\uffff]")  # XML has no such characters


class Heading(list):
    """A row in bold."""


class NewPage(Heading):
    """A row with which a printed page begins."""


def instance_sheets(instance: Instance, language: str = "") -> Sheets:
    """The instance in the layout that `elrp.load` reads, in that language or the one in use."""
    word = partial(spelt, language=language)
    sheets: Sheets = {}
    for group, (required, optional) in LAYOUTS.items():
        records = getattr(instance, group)
        used = [key for key in optional if any(key in given_fields(record) for record in records)]
        columns = sorted([*required, *used], key=lambda key: key not in ("id", "name"))
        rows = ([vars(record)[key] for key in columns] for record in records)
        sheets[word(group)] = [list(map(word, columns)), *rows]
    demand = [[customer.id, *customer.demand] for customer in instance.customers]
    sheets[word("demand")] = [["id", *range(1, instance.periods + 1)], *demand]
    settings = sheets[word("settings")] = [[word("key"), word("value")]]
    settings += [[word("name"), instance.name], [word("notes"), instance.notes]]
    settings.append([word("visit_all"), word("yes" if instance.visit_all else "no")])
    if instance.split:
        settings.append([word("split"), word("yes")])
    for name in instance.matrices:
        sheets[word(name)] = _matrix(instance, name, word)
    if _read_back(instance, sheets).input_warnings:
        settings.append([word("numbers_checked"), word("yes")])
    if instance.period_labels:  # they head the demand, if they read back in order with no warning
        with in_language(language or current_language()):
            labels = instance.labels
        labelled: Sheets = {**sheets, word("demand"): [["id", *labels], *demand]}
        with suppress(InputError):
            again = _read_back(instance, labelled)
            if list(again.period_labels) == labels and not again.input_warnings:
                return labelled
    return sheets


def _matrix(instance: Instance, name: str, word: Callable[[str], str]) -> list[list[Any]]:
    groups = MATRICES[TIMES.get(name, name)]
    ids = [place.id for group in groups for place in getattr(instance, group)]
    corner = word("from \\ to")
    rows = [[f"{corner} ({word('hours')})" if name in TIMES else corner, *ids]]
    for origin, numbers in zip(ids, getattr(instance, name).tolist()):
        rows.append([origin, *(word("closed") if number == inf else number for number in numbers)])
    return rows


def _read_back(instance: Instance, sheets: Sheets) -> Instance:
    """Read the sheets, and refuse them if an id such as "Total" is taken for something else."""
    try:
        again = read_sheets([fill(Grid(name), rows) for name, rows in sheets.items()], "").instance
    except InputError as error:
        cause = tr("it would not be read back from sheets: {cause}", cause=error)
        raise InputError(cause) from None
    for group in GROUPS:
        kept = {record.id for record in getattr(again, group)}
        if lost := [record.id for record in getattr(instance, group) if record.id not in kept]:
            message = tr_noop("the id {id!r} would not be read back from a sheet: change it")
            raise InputError(tr(message, id=lost[0]))
    return again


def workbook(sheets: Sheets, formats: dict[str, str] | None = None) -> bytes:
    """An .xlsx file. `formats` gives number formats by column heading."""
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    book.properties.creator = "elrp"
    for value in chain.from_iterable(chain(*sheets.values())):
        if isinstance(value, str) and (len(value) > LONGEST_TEXT or FORBIDDEN.search(value)):
            raise InputError(tr("a workbook cannot hold the text {text!r:.60}", text=value))
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        _lay_out(sheet, rows)
        shown = {n: (formats or {}).get(heading) for n, heading in enumerate(rows[0])}
        for row in [Heading(rows[0]), *rows[1:]]:
            bold = isinstance(row, Heading)
            sheet.append([_cell(sheet, value, shown.get(n), bold) for n, value in enumerate(row)])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _lay_out(sheet: Any, rows: list[list[Any]]) -> None:
    """Make the columns wide enough for their text, and break the pages at each `NewPage`."""
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.pagebreak import Break
    from openpyxl.worksheet.properties import PageSetupProperties

    is_paged = isinstance(rows[0], NewPage)
    sample = [row for row in rows if len(row) > 1] if is_paged else rows[:200]
    for number, column in enumerate(zip_longest(*sample, fillvalue=""), start=1):
        longest = max(len(value) if isinstance(value, str) else 11 for value in column)
        sheet.column_dimensions[get_column_letter(number)].width = min(longest + 3, 60)
    if not is_paged:
        sheet.freeze_panes = "A2"
        return
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToHeight = 0
    sheet.print_options.gridLines = True
    for number, row in enumerate(rows):
        if number and isinstance(row, NewPage):
            sheet.row_breaks.append(Break(id=number))


def write_folder(sheets: Sheets, folder: Path) -> None:
    """Write one CSV file for each sheet, in a folder that appears whole or not at all."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(tr("this exists already: name a new or empty folder"))
    holder = Path(tempfile.mkdtemp(dir=folder.absolute().parent, prefix="."))
    try:
        draft = holder / "draft"
        draft.mkdir()
        for title, rows in sheets.items():
            (draft / f"{title}.csv").write_bytes(csv_file(rows))
        if folder.exists():
            folder.rmdir()
        draft.rename(folder)
    finally:
        shutil.rmtree(holder)


def csv_file(rows: list[list[Any]]) -> bytes:
    """A CSV file, with the mark by which Excel knows UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_csv_text, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _cell(sheet: Any, value: Any, number_format: str | None, bold: bool) -> Any:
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
        is_ambiguous = "." in text and len(set(number_readings(text).values())) > 1
        return text + "0" if is_ambiguous else text
    text = value or ""
    return "'" + text if re.match("'*[=+@-]", text) else text  # or Excel takes it for a formula
