"""Marking a class's notebooks with our own checks, as `elrp grade` does. It runs their code."""

import json
import os
import re
import subprocess
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

from elrp.course.checking import RIGHT, lessons
from elrp.course.processes import end_children, run_apart
from elrp.errors import InputError, require_positive
from elrp.files.disk import decode, naming, read_bytes

CRASHED, TIMED_OUT, MISSING = "crashed", "timed out", "not handed in"
CELLS_ALLOWED = 5  # a whole notebook may take this many times the limit of a cell


def grade(folder: Path, seconds: float = 120) -> tuple[list[list[Any]], list[str]]:
    """A table of student by exercise, its header first; and remarks on files that were left out.

    A student is a folder within `folder`, or else the name of a file less that of its lesson.
    `seconds` is the limit for one cell or one check.
    """
    require_positive("seconds", seconds)
    if not folder.is_dir():
        raise InputError(f"{folder}: there is no such folder")
    marks: dict[str, dict[str, str]] = {}
    handed_in, remarks = [], []
    for path in sorted(folder.rglob("*.ipynb")):
        if not any(part.startswith(".") for part in path.relative_to(folder).parts):
            marks.setdefault(student := _student(path.relative_to(folder)), {})
            try:
                handed_in.append((student, path, *_read(path)))
            except InputError as error:
                remarks.append(str(error))
    if not handed_in:
        raise InputError("\n".join([f"{folder}: it holds no notebook of the course", *remarks]))

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        try:
            found = list(pool.map(lambda one: _run(one[2], one[3], seconds), handed_in))
        except KeyboardInterrupt:
            pool.shutdown(wait=False, cancel_futures=True)
            end_children()
            raise
    for (student, path, *_), states in zip(handed_in, found):
        if states.keys() & marks[student].keys():
            remarks.append(f"{path}: {student} handed this lesson in twice; the better mark counts")
        marks[student] |= {n: s for n, s in states.items() if marks[student].get(n) != RIGHT}
    return _table(marks), remarks


def _student(path: Path) -> str:
    if len(path.parts) > 1:
        return path.parts[0]
    longest_first = sorted(lessons(), key=len, reverse=True)
    return re.sub("|".join(longest_first) or "$", "", path.stem).strip(" _-.") or path.stem


def _read(path: Path) -> tuple[list[str], list[str]]:
    """The code to run, and the names of the exercises of the notebook's lesson."""
    with naming(path):
        try:
            cells = json.loads(decode(read_bytes(path)))["cells"]
            code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
        except (ValueError, KeyError, TypeError):
            raise InputError("this is damaged, or not a notebook") from None
        shares: dict[str, float] = defaultdict(float)
        for lesson, checks in lessons().items():
            for name in checks:
                shares[lesson] += bool(
                    re.search(rf"def {name}\b|[\"']{name}[\"']\)", "\n".join(code))
                )
            shares[lesson] += 0.5 * (lesson in path.stem)
        if not any(shares.values()):
            raise InputError("it has none of the course's exercises")
    names = list(lessons()[max(shares, key=shares.__getitem__)])
    # What follows the last mention of an exercise cannot change a mark.
    mentions = [n for n, cell in enumerate(code) if any(name in cell for name in names)]
    return code[: max(mentions, default=-1) + 1], names


def _run(code: list[str], names: list[str], seconds: float) -> dict[str, str]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        record, unfinished = Path(scratch, "marks.jsonl"), CRASHED
        request = {"code": code, "names": names, "seconds": seconds, "record": str(record)}
        try:
            run_apart("elrp.course.marking", request, Path(scratch), 20 + CELLS_ALLOWED * seconds)
        except subprocess.TimeoutExpired:
            unfinished = TIMED_OUT
        states = dict.fromkeys(names, unfinished)
        with suppress(OSError, ValueError):
            for line in record.read_text(encoding="utf-8").splitlines():
                states |= json.loads(line)
    return {name: states[name] for name in names}


def _table(marks: dict[str, dict[str, str]]) -> list[list[Any]]:
    set_work = {name for states in marks.values() for name in states}
    columns = {
        name: f"{lesson.partition('_')[0]} {name}"
        for lesson, checks in lessons().items()
        for name in checks
        if name in set_work
    }
    rows = []
    for student, states in marks.items():
        cells = [states.get(name, MISSING) for name in columns]
        rows.append([student, *cells, cells.count(RIGHT)])
    return [["student", *columns.values(), "total right"], *rows]
