"""Loading instances and plans. A file is recognised by its content, whatever its name.

JSON and benchmark files are read here. A spreadsheet goes to `elrp.planner.sheets`, which is
loaded only then. `saving` writes files.
"""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from types import ModuleType
from typing import Any

from elrp.compat import submodule
from elrp.display import amount
from elrp.errors import InputError, InputWarning, suggestion
from elrp.files.account import Account
from elrp.files.benchmarks import read_benchmark
from elrp.files.disk import INSTANCES, decode, is_workbook, naming, read_bytes
from elrp.files.encodings import decode_together
from elrp.files.json_files import instance_from_json, plan_from_json
from elrp.instance import GROUPS, Instance
from elrp.language import tr
from elrp.plan import Plan


def load(source: str | PathLike[str]) -> Instance:
    """An instance from a shipped name, a file in any format, or a folder of CSV files.

    Whatever was left out or assumed, and could change a plan, is an `InputWarning`.
    """
    return _with_warnings(account_of(source), source)


def from_bytes(content: bytes, name: str) -> Instance:
    """An instance from the content of a file, such as an upload. `name` serves if it has none."""
    return _with_warnings(account_of_bytes(content, name), name)


def from_tables(tables: Mapping[str, Any], name: str = "tables") -> Instance:
    """An instance from pandas tables, named and laid out as the sheets of a workbook."""
    from elrp.planner import sheets

    return _with_warnings(sheets.read_frames(tables, name), name)


def account_of(source: str | PathLike[str]) -> Account:
    """What `load` reads, with what became of every cell. It raises no warning."""
    with naming(source):
        path = locate(source)
        if path.is_dir() or path.suffix.lower() == ".csv":
            from elrp.planner import sheets

            if path.is_dir():
                return sheets.read_folder(path)
            if sheets.is_one_sheet(path):
                raise InputError(tr("this is one sheet: name the folder that holds them all"))
        return account_of_bytes(read_bytes(path), path.stem)


def account_of_bytes(content: bytes, name: str) -> Account:
    """Likewise, from a file's content."""
    if is_workbook(content):
        from elrp.planner import sheets

        return sheets.read_workbook(content, name)
    ((text, encoding, doubt, failure),) = decode_together([content])
    if failure:
        raise InputError(failure)
    if text.lstrip().startswith(("{", "[")):
        kind = "JSON"
        instance = instance_from_json(text, name)
    else:
        kind = tr("a benchmark file")
        instance = read_benchmark(text, name)
    notes = [(group, amount(len(getattr(instance, group)))) for group in GROUPS]
    notes.append(("periods", str(instance.periods)))
    notes.append(("format", f"{kind}, {encoding or 'Unicode'}"))
    if doubt:
        instance = replace(instance, input_warnings=(*instance.input_warnings, doubt))
    return Account(instance, notes)


def locate(source: str | PathLike[str]) -> Path:
    """The path that a name stands for. A file of the user's goes before a shipped one."""
    path = Path(source)
    shipped = {file.stem: file for kind in ("json", "xlsx") for file in INSTANCES.glob(f"*.{kind}")}
    if str(source) in shipped and not path.is_file():
        if path.is_dir():  # a folder of results may well be called "small", and is no instance
            from elrp.planner import sheets

            if sheets.holds_an_instance(path):
                return path
        return shipped[str(source)]
    if not str(source) or not path.exists():
        hint = suggestion(str(source), shipped) or f" ({', '.join(sorted(shipped))})"
        raise InputError(tr("there is no such file, nor a shipped instance of that name") + hint)
    return path


def load_plan(path: str | PathLike[str]) -> Plan:
    """A plan from its JSON file."""
    with naming(path):
        content = read_bytes(Path(path))
        if is_workbook(content):
            raise InputError(tr("a plan is read from its .json file, not from its workbook"))
        return plan_from_json(decode(content))


def _with_warnings(account: Account, source: object) -> Instance:
    for text in account.instance.input_warnings:
        warnings.warn(f"{source}: {text}", InputWarning, stacklevel=3)
    return account.instance


def __getattr__(name: str) -> ModuleType:
    return submodule(__name__, name)  # a released notebook calls elrp.files.geojson.unlocated
