"""Instances in spreadsheets: a workbook, a folder of CSV files, or pandas tables."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from elrp.files.account import Account
from elrp.planner.sheets import grids, names
from elrp.planner.sheets.reading import read_sheets


def read_workbook(content: bytes, name: str) -> Account:
    """From an .xlsx, .ods or .xls file."""
    return read_sheets(grids.from_workbook(content), name)


def read_folder(folder: Path) -> Account:
    """From a CSV file for each sheet."""
    return read_sheets(grids.from_folder(folder), folder.resolve().name)


def read_frames(tables: Mapping[str, Any], name: str) -> Account:
    """From pandas tables, by sheet name."""
    return read_sheets(grids.from_frames(tables), name)


def is_one_sheet(path: Path) -> bool:
    """Whether a file is named as one of our sheets."""
    return bool(names.role(path.stem)[0])


def holds_an_instance(folder: Path) -> bool:
    """Whether any file in the folder is named as a sheet that every instance needs."""
    return any(names.role(file.stem)[0] in names.REQUIRED for file in folder.glob("*"))
