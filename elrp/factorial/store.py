"""A folder of results that survives a kill: study.json says what is run, runs.csv what is done."""

import csv
import hashlib
import io
import json
import os
import platform
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd
from filelock import FileLock, Timeout

from elrp.errors import InputError
from elrp.files.disk import decode, naming, write_whole
from elrp.files.json_files import instance_to_json, parse_json
from elrp.instance import Instance
from elrp.language import all_of, tr, tr_noop

FORMAT = 1
RECORD = "study.json"
RUNS = "runs.csv"


def fingerprint(instance: Instance) -> str:
    """A digest of everything in the instance but its name, notes and labels."""
    text = instance_to_json(replace(instance, name="", notes="", period_labels=()))
    return hashlib.sha256(json.dumps(json.loads(text), sort_keys=True).encode()).hexdigest()


@contextmanager
def opened(folder: Path, study: Mapping[str, Any], columns: Sequence[str]) -> Iterator[None]:
    """Hold the folder for one study, refusing it if another study or process has it."""
    with naming(folder):
        folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder / ".lock")  # the system frees it if we are killed
        try:
            lock.acquire(timeout=0)
        except Timeout:
            raise InputError(tr("another process is running a study in this folder")) from None
    try:
        _prepare(folder, json.loads(json.dumps(study)), list(columns))
        yield
    finally:
        lock.release()


def append(folder: Path, values: Sequence[Any]) -> None:
    """Store one run, and wait until it is on the disk."""
    with naming(folder / RUNS), (folder / RUNS).open("ab") as file:
        file.write(_line(values))
        file.flush()
        os.fsync(file.fileno())


def read_runs(folder: str | Path) -> pd.DataFrame:
    """The finished runs in a folder. `order` counts them as they finished."""
    record = _read_record(Path(folder))
    path = Path(folder) / RUNS
    with naming(path):
        text = decode(_whole_lines(path.read_bytes()))
        header, *rows = list(csv.reader(io.StringIO(text, newline=None))) or [[]]
        if header != record["columns"]:
            wanted = ",".join(record["columns"])
            raise InputError(tr("line 1 must be {header}: was it edited?", header=wanted))
        for number, row in enumerate(rows, start=2):
            if len(row) != len(header) or not isinstance(_value(row[-1]), int | float):
                message = tr_noop("line {line} is damaged: delete it, and that run is repeated")
                raise InputError(tr(message, line=number))
    frame = pd.DataFrame([[name, *map(_value, rest)] for name, *rest in rows], columns=header)
    repeated = frame["run"].duplicated()
    if repeated.any():
        message = tr_noop("{file}: line {line} repeats an earlier run: delete it")
        raise InputError(tr(message, file=path, line=repeated.idxmax() + 2))
    return frame.assign(order=range(1, len(frame) + 1))


def _prepare(folder: Path, study: dict[str, Any], columns: list[str]) -> None:
    record: dict[str, Any] = {"format": FORMAT, "study": study, "columns": columns, "versions": []}
    if (folder / RECORD).exists():
        record = _read_record(folder)
        stored = record["study"]
        if differing := [key for key in study | stored if study.get(key) != stored.get(key)]:
            message = tr_noop("{folder} holds a study with another {keys}: choose a new folder")
            raise InputError(tr(message, folder=folder, keys=all_of(differing)))
        if record["columns"] != columns:
            message = tr_noop("{folder} holds a study with other columns: choose a new folder")
            raise InputError(tr(message, folder=folder))
    elif (folder / RUNS).exists():
        message = tr_noop("{folder} has a {runs} but no {record}: choose a new folder")
        raise InputError(tr(message, folder=folder, runs=RUNS, record=RECORD))

    versions = {name: version(name) for name in ("elrp", "numpy", "highspy")}
    versions["python"] = platform.python_version()
    with naming(folder):
        stored_bytes = (folder / RUNS).read_bytes() if (folder / RUNS).exists() else b""
        whole = _whole_lines(stored_bytes) or _line(columns)
        if not any(entry.get("packages") == versions for entry in record["versions"][-1:]):
            record["versions"].append({"from_line": whole.count(b"\n") + 1, "packages": versions})
            write_whole(folder / RECORD, json.dumps(record, indent=1) + "\n")
        if whole != stored_bytes:
            write_whole(folder / RUNS, whole)


def _read_record(folder: Path) -> dict[str, Any]:
    with naming(folder / RECORD):
        record = parse_json(decode((folder / RECORD).read_bytes()))
        found = record.get("format") if isinstance(record, dict) else None
        if found != FORMAT:
            message = tr_noop("this is format {found!r}, and elrp reads studies of format {known}")
            raise InputError(tr(message, found=found, known=FORMAT))
        for key, kind in (("study", dict), ("columns", list), ("versions", list)):
            if not isinstance(record.get(key), kind):
                raise InputError(tr("the entry {key!r} is missing or damaged", key=key))
    return dict(record)


def _whole_lines(content: bytes) -> bytes:
    """A line that lacks its end was cut short by a kill, and may hold half a number."""
    return content[: content.rfind(b"\n") + 1]


def _line(values: Sequence[Any]) -> bytes:
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(values)
    return line.getvalue().encode()


def _value(text: str) -> Any:
    """A cell as it was before it was written, to the last digit."""
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return {"True": True, "False": False, "": None}.get(text, text)
