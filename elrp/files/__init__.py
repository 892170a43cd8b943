"""Loading and saving. A file is recognised by its content, and written by its extension."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from elrp.errors import InputError, suggestion
from elrp.files.benchmarks import read_benchmark
from elrp.files.disk import INSTANCES, decode, naming, read_bytes, write_whole
from elrp.files.json_files import instance_from_json, instance_to_json, plan_from_json, plan_to_json
from elrp.instance import Instance
from elrp.plan import Plan


def load(source: str | PathLike[str]) -> Instance:
    """An instance from a shipped name, a file in any format, or a folder of CSV files."""
    with naming(source):
        path = locate(source)
        return from_bytes(read_bytes(path), path.stem)


def locate(source: str | PathLike[str]) -> Path:
    """The path that a name stands for. A file of the user's goes before a shipped one."""
    path = Path(source)
    shipped = {file.stem: file for kind in ("json", "xlsx") for file in INSTANCES.glob(f"*.{kind}")}
    # A folder of results may well be called "small", and is no instance.
    is_own = path.is_file() or any(path.glob("[cC][uUlL]*.[cC][sS][vV]"))
    if str(source) in shipped and not is_own:
        return shipped[str(source)]
    if not str(source) or not path.exists():
        hint = suggestion(str(source), shipped) or f" ({', '.join(sorted(shipped))})"
        raise InputError(f"there is no such file, nor a shipped instance of that name{hint}")
    return path


def from_bytes(content: bytes, name: str) -> Instance:
    """An instance from the content of a file, such as an upload. `name` serves if it has none."""
    text = decode(content)
    if text.lstrip().startswith(("{", "[")):
        return instance_from_json(text, name)
    return read_benchmark(text, name)


def from_tables(tables: Mapping[str, Any], name: str = "tables") -> Instance:
    raise NotImplementedError


def load_plan(path: str | PathLike[str]) -> Plan:
    """A plan from its JSON file."""
    with naming(path):
        return plan_from_json(decode(read_bytes(Path(path))))


def save(item: Instance | Plan, path: str | PathLike[str]) -> None:
    """Write an instance or a plan as JSON."""
    with naming(path):
        text = instance_to_json(item) if isinstance(item, Instance) else plan_to_json(item)
        write_whole(Path(path), text)
