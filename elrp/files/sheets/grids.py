"""Getting the cells out of a workbook, CSV files or pandas tables, with their positions."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice, repeat
from pathlib import Path
from typing import Any

from elrp.errors import InputError
from elrp.files.disk import MOST_BYTES, decode, naming, read_bytes
from elrp.files.sheets import words

MOST_CELLS = 30_000_000  # in one sheet
MOST_ROWS = 1_100_000
MOST_INFLATION = 200  # honest sheets pack down to a twentieth or so

Row = dict[int, Any]  # column from 1 -> a value that is not blank


@dataclass
class Grid:
    """One sheet. `rows` holds the rows that are not blank, by their number from 1."""

    name: str
    rows: dict[int, Row] = field(default_factory=dict)
    separator: str = ""  # of a CSV file


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds no usable value."""

    cause: str


class Padded(int):
    """A number that the workbook shows with leading zeros, as in the id 007."""

    shown = ""

    def __str__(self) -> str:
        return self.shown


def from_workbook(content: bytes) -> list[Grid]:
    """Every sheet of an .xlsx file. Those that are not ours are left empty."""
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which we do not read
            has_formulas = _inspect(content)
            values, *formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=stored)
                for stored in [True, False][: 1 + has_formulas]
            )
            return [
                _grid(sheet.title, _workbook_rows(sheet, *(book[sheet.title] for book in formulas)))
                if words.plain(sheet.title) in words.SHEETS
                else Grid(sheet.title)
                for sheet in values.worksheets
            ]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged file can fail anywhere in zipfile, XML or openpyxl
        raise InputError(f"this is damaged, or not an .xlsx workbook ({error!s:.100})") from None


def from_folder(folder: Path) -> list[Grid]:
    """Every CSV file in a folder, likewise."""
    grids = []
    for path in sorted(folder.iterdir()):
        if path.suffix.lower() in (".csv", ".tsv", ".txt") and path.name[0] not in ".~":
            is_ours = words.plain(path.stem) in words.SHEETS
            with naming(path.name):
                grids.append(
                    _csv(path.name, decode(read_bytes(path))) if is_ours else Grid(path.name)
                )
    return grids


def from_frames(frames: Mapping[str, Any]) -> list[Grid]:
    """Tables by sheet name. Ids may be a column or the index, and `settings` may be a dict."""
    import pandas as pd

    if not isinstance(frames, Mapping):
        raise InputError("the tables must be a dict, by sheet name")
    grids = []
    for name, frame in frames.items():
        sheet = words.SHEETS.get(words.plain(name), "")
        if sheet == "settings" and isinstance(frame, Mapping):
            frame = pd.DataFrame(list(frame.items()), columns=["key", "value"])
        if not isinstance(frame, pd.DataFrame):
            raise InputError(f"{name} must be a pandas DataFrame, not {type(frame).__name__}")
        has_ids = any(words.COLUMNS.get(words.plain(column)) == "id" for column in frame.columns)
        is_count = frame.index.dtype.kind == "i" and not any(frame.index.names)
        if not has_ids and (not is_count or set(frame.index) == set(frame.columns)):
            names = [name or "id" for name in frame.index.names]
            frame = frame.reset_index(names=names, allow_duplicates=True)
        head = [None if str(label).startswith("Unnamed: ") else label for label in frame.columns]
        body = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
        grids.append(_grid(str(name), [head, *body]))
    return grids


def _grid(name: str, rows: Iterable[Iterable[Any]], separator: str = "") -> Grid:
    grid, cells = Grid(name, separator=separator), 0
    for number, values in enumerate(rows, start=1):
        row, column = {}, 0
        for column, value in enumerate(values, start=1):
            if isinstance(value, str):
                value = unicodedata.normalize("NFC", value).strip(BLANKS) or None
            if value is not None:
                row[column] = value
        cells += column
        if cells > MOST_CELLS or number > MOST_ROWS:
            raise InputError(
                f"{name} is over the limit of {MOST_CELLS:,} cells or {MOST_ROWS:,} rows"
            )
        if row:
            grid.rows[number] = row
    return grid


BLANKS = " \t\r\n\xa0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\ufeff"


def _inspect(content: bytes) -> bool:
    """Refuse a workbook that inflates beyond reason, and say whether it has any formula."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        size = sum(part.file_size for part in archive.infolist())
        limit = min(MOST_BYTES, max(20_000_000, MOST_INFLATION * len(content)))
        if size > limit:
            raise InputError(
                f"it unpacks to {size // 10**6:,} MB, over its limit of {limit // 10**6}"
            )
        if "mimetype" in archive.namelist():
            raise InputError("this is an OpenDocument file: save it as .xlsx")
        sheets = (name for name in archive.namelist() if name.endswith(".xml"))
        return any(re.search(rb"[<:]f[ >/]", archive.read(name)) for name in sheets)


def _workbook_rows(sheet: Any, formulas: Any = None) -> Iterator[list[Any]]:
    for version in filter(None, (sheet, formulas)):
        version.reset_dimensions()  # some programs state a wrong size, which would hide cells
    typed = formulas.iter_rows(values_only=True) if formulas else repeat(())
    for cells, sources in zip(sheet.iter_rows(), typed):
        row = [cell.value for cell in cells]
        for n, cell in enumerate(cells):
            if row[n] is None:
                if sources and sources[n] is not None and cell.data_type != "str":
                    row[n] = Unreadable("a formula with no stored value: open the file and save it")
            elif cell.data_type == "e":
                row[n] = Unreadable(f"the cell holds the error {cell.value}")
            elif type(row[n]) is int and re.fullmatch("00+", cell.number_format):
                row[n] = Padded(cell.value)
                row[n].shown = str(cell.value).zfill(len(cell.number_format))
        yield row


def _csv(name: str, text: str) -> Grid:
    if stated := re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE):  # Excel's hint
        separator, text = stated[1], text[stated.end() :]
    else:
        separator = _separator(text)
    reader = _reader(text, separator, strict=True)
    try:
        # An apostrophe keeps a spreadsheet from taking text for a formula. ="007" keeps zeros.
        rows = (
            [_GUARD.sub(r"\1", cell) if cell[:1] in "'=" else cell for cell in r] for r in reader
        )
        return _grid(name, rows, separator)
    except (csv.Error, ValueError) as error:
        cause = error if isinstance(error, InputError) else f"not valid CSV ({error})"
        raise InputError(f"row {reader.line_num}: {cause}") from None


_GUARD = re.compile(r"""^'(?='*[=+@-])|^="(.*)"$""")


def _reader(text: str, separator: str, strict: bool = False) -> Any:
    if separator in '" \r\n':
        raise InputError(f"{separator!r} cannot separate cells")
    if strict:  # spaces after a closing quote are harmless
        text = re.sub(rf'" +(?={re.escape(separator)}(?: *"|[^"\r\n]*$)|$)', '"', text, flags=re.M)
    lines = io.StringIO(text, newline=None)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _separator(text: str) -> str:
    """The one that splits out a header; else that splits most rows. Commas may be decimal marks."""
    scores = {}
    for separator in "\t;|,":
        try:
            rows = [row for row in islice(_reader(text, separator), 40) if len(row) > 1]
        except csv.Error:
            rows = []
        headers = (sum(words.plain(cell) in words.COLUMNS for cell in row) for row in rows)
        scores[separator] = (max(headers, default=0), len(rows) * (1 if separator == "," else 1.6))
    return max(scores, key=scores.__getitem__)
