"""Instances in spreadsheets: a workbook, a folder of CSV files, or pandas tables.

`workbooks` and `csv_and_pandas` turn a source into the grids of `cells`. Then `reading`, which is
the place to start, finds which sheet is which and hands each to `records` (places, vehicles and
settings), `demand` (with `periods`) or `travel` (with `matrices`). They all use `tables` to find
a header and its rows, `words` and `units` to understand headings, and `cell_reader` to read each
cell and to collect the errors and warnings. `writing` goes the other way.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from elrp.files.account import Account
from elrp.planner.sheets.csv_and_pandas import folder_grids, frame_grids
from elrp.planner.sheets.reading import REQUIRED_SHEETS, read_sheets, role_of
from elrp.planner.sheets.workbooks import workbook_grids


def read_workbook(content: bytes, name: str) -> Account:
    """Read an .xlsx, .ods or .xls file."""
    return read_sheets(workbook_grids(content), name)


def read_folder(folder: Path) -> Account:
    """Read a folder that has a CSV file for each sheet."""
    return read_sheets(folder_grids(folder), folder.resolve().name)


def read_frames(tables: Mapping[str, Any], name: str) -> Account:
    """Read pandas tables, given by sheet name."""
    return read_sheets(frame_grids(tables), name)


def is_one_sheet(path: Path) -> bool:
    """Whether a file is named as one of our sheets."""
    return bool(role_of(path.stem)[0])


def holds_an_instance(folder: Path) -> bool:
    """Whether any file in the folder is named as a sheet that every instance needs."""
    return any(role_of(file.stem)[0] in REQUIRED_SHEETS for file in folder.glob("*"))
