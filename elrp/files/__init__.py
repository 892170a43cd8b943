"""Loading instances and plans. A file is recognised by its content, whatever its name."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from elrp.errors import InputError, InputWarning, suggestion
from elrp.files.account import Account
from elrp.files.benchmarks import read_benchmark
from elrp.files.disk import INSTANCES, decode, naming, read_bytes
from elrp.files.encodings import decode_together
from elrp.files.json_files import instance_from_json, plan_from_json
from elrp.files.sheets import grids, names
from elrp.files.sheets.reading import read_sheets
from elrp.instance import GROUPS, Instance
from elrp.plan import Plan


def load(source: str | PathLike[str]) -> Instance:
    """An instance from a shipped name, a file in any format, or a folder of CSV files.

    Whatever was left out or assumed, and could change a plan, is an `InputWarning`.
    """
    return _announced(account_of(source), source)


def from_bytes(content: bytes, name: str) -> Instance:
    """An instance from the content of a file, such as an upload. `name` serves if it has none."""
    return _announced(account_of_bytes(content, name), name)


def from_tables(tables: Mapping[str, Any], name: str = "tables") -> Instance:
    """An instance from pandas tables, named and laid out as the sheets of a workbook."""
    return _announced(read_sheets(grids.from_frames(tables), name), name)


def account_of(source: str | PathLike[str]) -> Account:
    """What `load` reads, with what became of every cell. It raises no warning."""
    with naming(source):
        path = locate(source)
        if path.is_dir():
            return read_sheets(grids.from_folder(path), path.resolve().name)
        if path.suffix.lower() == ".csv" and names.role(path.stem)[0]:
            raise InputError("this is one sheet: name the folder that holds them all")
        return account_of_bytes(read_bytes(path), path.stem)


def account_of_bytes(content: bytes, name: str) -> Account:
    """Likewise, from a file's content."""
    if grids.is_workbook(content):
        return read_sheets(grids.from_workbook(content), name)
    ((text, encoding, doubt, failure),) = decode_together([content])
    if failure:
        raise InputError(failure)
    is_json = text.lstrip().startswith(("{", "["))
    instance = (instance_from_json if is_json else read_benchmark)(text, name)
    notes = [(group, f"{len(getattr(instance, group)):,}") for group in GROUPS]
    notes.append(("periods", str(instance.periods)))
    notes.append(
        ("format", f"{'JSON' if is_json else 'a benchmark file'}, {encoding or 'Unicode'}")
    )
    if doubt:
        instance = replace(instance, input_warnings=(*instance.input_warnings, doubt))
    return Account(instance, notes)


def locate(source: str | PathLike[str]) -> Path:
    """The path that a name stands for. A file of the user's goes before a shipped one."""
    path = Path(source)
    shipped = {file.stem: file for kind in ("json", "xlsx") for file in INSTANCES.glob(f"*.{kind}")}
    if str(source) in shipped and not path.is_file():
        # A folder of results may well be called "small", and is no instance.
        roles = {names.role(file.stem) for file in path.glob("*")}
        is_instance = any(role in names.REQUIRED for role, _ in roles)
        return path if is_instance else shipped[str(source)]
    if not str(source) or not path.exists():
        hint = suggestion(str(source), shipped) or f" ({', '.join(sorted(shipped))})"
        raise InputError(f"there is no such file, nor a shipped instance of that name{hint}")
    return path


def load_plan(path: str | PathLike[str]) -> Plan:
    """A plan from its JSON file."""
    with naming(path):
        content = read_bytes(Path(path))
        if grids.is_workbook(content):
            raise InputError("a plan is read from its .json file, not from its workbook")
        return plan_from_json(decode(content))


def _announced(account: Account, source: object) -> Instance:
    for text in account.instance.input_warnings:
        warnings.warn(f"{source}: {text}", InputWarning, stacklevel=3)
    return account.instance
