"""Loading instances and plans. A file is recognised by its content, whatever its name."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from elrp.errors import InputError, suggestion
from elrp.files.benchmarks import read_benchmark
from elrp.files.disk import INSTANCES, decode, naming, read_bytes
from elrp.files.json_files import instance_from_json, plan_from_json
from elrp.files.sheets import grids, words
from elrp.files.sheets.reading import read_instance
from elrp.instance import Instance
from elrp.plan import Plan


def load(source: str | PathLike[str]) -> Instance:
    """An instance from a shipped name, a file in any format, or a folder of CSV files."""
    with naming(source):
        path = locate(source)
        if path.is_dir():
            return read_instance(grids.from_folder(path), path.resolve().name)
        if path.suffix.lower() == ".csv" and words.plain(path.stem) in words.SHEETS:
            raise InputError("this is one sheet: name the folder that holds them all")
        return from_bytes(read_bytes(path), path.stem)


def locate(source: str | PathLike[str]) -> Path:
    """The path that a name stands for. A file of the user's goes before a shipped one."""
    path = Path(source)
    shipped = {file.stem: file for kind in ("json", "xlsx") for file in INSTANCES.glob(f"*.{kind}")}
    if str(source) in shipped and not path.is_file():
        # A folder of results may well be called "small", and is no instance.
        names = (words.plain(file.stem) for file in path.glob("*"))
        return path if any(name in words.SHEETS for name in names) else shipped[str(source)]
    if not str(source) or not path.exists():
        hint = suggestion(str(source), shipped) or f" ({', '.join(sorted(shipped))})"
        raise InputError(f"there is no such file, nor a shipped instance of that name{hint}")
    return path


def from_bytes(content: bytes, name: str) -> Instance:
    """An instance from the content of a file, such as an upload. `name` serves if it has none."""
    if content.startswith(b"PK"):
        return read_instance(grids.from_workbook(content), name)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old .xls file, or has a password: save it as a plain .xlsx")
    text = decode(content)
    if text.lstrip().startswith(("{", "[")):
        return instance_from_json(text, name)
    return read_benchmark(text, name)


def from_tables(tables: Mapping[str, Any], name: str = "tables") -> Instance:
    """An instance from pandas tables, named and laid out as the sheets of a workbook."""
    return read_instance(grids.from_frames(tables), name)


def load_plan(path: str | PathLike[str]) -> Plan:
    """A plan from its JSON file."""
    with naming(path):
        content = read_bytes(Path(path))
        if content.startswith(b"PK"):
            raise InputError("a plan is read from its .json file, not from its workbook")
        return plan_from_json(decode(content))
