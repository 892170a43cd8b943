"""`elrp grade`: mark a class's notebooks with our own checks. This runs the students' code.

Each notebook runs in a process of its own, which records every mark as soon as it is known. So the
marks that a student has earned survive a later cell that hangs, or that ends the process.
"""

import json
import os
import re
import signal
import subprocess
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from elrp.course.exercises import NOT_TRIED, RIGHT, lessons, mark
from elrp.course.processes import call_in_process, end_processes
from elrp.errors import InputError, require_positive
from elrp.files.disk import decode, naming, read_bytes
from elrp.language import tr, tr_noop, use_language

CRASHED = tr_noop("crashed")
TIMED_OUT = tr_noop("timed out")
MISSING = tr_noop("not handed in")
CELLS_ALLOWED = 5  # a whole notebook may take this many times the limit of a cell


def grade(folder: Path, seconds: float = 120) -> tuple[list[list[Any]], list[str]]:
    """A table of student by exercise, its header first; and remarks on files that were left out.

    A student is a folder within `folder`, or else the name of a file less that of its lesson.
    `seconds` is the limit for one cell or one check.
    """
    require_positive("seconds", seconds)
    if not folder.is_dir():
        raise InputError(tr("{folder}: there is no such folder", folder=folder))
    marks: dict[str, dict[str, str]] = {}
    handed_in = {}
    remarks = []
    for path in sorted(folder.rglob("*.ipynb")):
        if not any(part.startswith(".") for part in path.relative_to(folder).parts):
            student = _student(path.relative_to(folder))
            marks.setdefault(student, {})
            try:
                handed_in[student, path] = _read(path)
            except InputError as error:
                remarks.append(str(error))
    if not handed_in:
        problem = tr("{folder}: it holds no notebook of the course", folder=folder)
        raise InputError("\n".join([problem, *remarks]))

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        try:
            found = list(pool.map(lambda work: _run(seconds, *work), handed_in.values()))
        except KeyboardInterrupt:
            pool.shutdown(wait=False, cancel_futures=True)
            end_processes()
            raise
    for (student, path), states in zip(handed_in, found):
        if states.keys() & marks[student].keys():
            twice = tr_noop("{file}: {student} handed this lesson in twice; the better mark counts")
            remarks.append(tr(twice, file=path, student=student))
        marks[student] |= {n: s for n, s in states.items() if marks[student].get(n) != RIGHT}
    return _table(marks), remarks


def for_people(table: list[list[Any]]) -> list[list[Any]]:
    """The table of `grade` in the language in use. Students and exercises keep their names."""
    (_, *exercises, _), *rows = table
    marks = [[student, *map(tr, states), total] for student, *states, total in rows]
    return [[tr("student"), *exercises, tr("total right")], *marks]


def _student(path: Path) -> str:
    if len(path.parts) > 1:
        return path.parts[0]
    longest_first = sorted(lessons(), key=len, reverse=True)
    return re.sub("|".join(longest_first), "", path.stem).strip(" _-.") or path.stem


def _read(path: Path) -> tuple[list[str], list[str]]:
    """The code to run, and the names of the exercises of the lesson that it is most like."""
    with naming(path):
        try:
            cells = json.loads(decode(read_bytes(path)))["cells"]
            code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
        except (ValueError, KeyError, TypeError):
            raise InputError(tr("this is damaged, or not a notebook")) from None
        likeness = {}  # how many of a lesson's exercises it has; the file's name breaks a tie
        for lesson, checks in lessons().items():
            found = [n for n in checks if re.search(rf"def {n}\b|[\"']{n}[\"']\)", "\n".join(code))]
            likeness[lesson] = (len(found), lesson in path.stem)
        if max(likeness.values()) == (0, False):
            raise InputError(tr("it has none of the course's exercises"))
    names = list(lessons()[max(likeness, key=likeness.__getitem__)])
    # What follows the last mention of an exercise cannot change a mark.
    mentions = [n for n, cell in enumerate(code) if any(name in cell for name in names)]
    return code[: max(mentions, default=-1) + 1], names


def _run(seconds: float, code: list[str], names: list[str]) -> dict[str, str]:
    """The state of each exercise, from what `mark_cells` records in another process."""
    states = dict.fromkeys(names, CRASHED)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        record = Path(scratch, "marks.jsonl")
        arguments = [code, names, seconds, str(record)]
        limit = 20 + CELLS_ALLOWED * seconds
        try:
            call_in_process(f"{__name__}:mark_cells", arguments, Path(scratch), limit)
        except subprocess.TimeoutExpired:
            states = dict.fromkeys(names, TIMED_OUT)
        with suppress(OSError, ValueError):
            for line in record.read_text(encoding="utf-8").splitlines():
                states |= json.loads(line)
    return {name: states[name] for name in names}


def _table(marks: dict[str, dict[str, str]]) -> list[list[Any]]:
    assigned = {name for states in marks.values() for name in states}
    columns = {
        name: f"{lesson.partition('_')[0]} {name}"
        for lesson, checks in lessons().items()
        for name in checks
        if name in assigned
    }
    rows = []
    for student, states in marks.items():
        cells = [states.get(name, MISSING) for name in columns]
        rows.append([student, *cells, cells.count(RIGHT)])
    return [["student", *columns.values(), "total right"], *rows]


def mark_cells(code: list[str], names: list[str], seconds: float, record: str) -> None:
    """Run one student's cells, then end the process. A cell that fails or hangs is passed over."""
    from IPython.core.interactiveshell import InteractiveShell

    os.environ |= {"IPYTHONDIR": os.getcwd(), "MPLBACKEND": "agg", "TQDM_DISABLE": "1"}
    signal.signal(signal.SIGINT, signal.default_int_handler)
    use_language("en")  # as in a new kernel: a mark must not depend on the marker's language
    lessons()  # loading the checks must not count against a student's time
    shell = InteractiveShell.instance()
    shell.display_formatter.active_types = ["text/plain"]  # type: ignore[union-attr]
    states: dict[str, str] = {}
    marked: dict[str, Any] = {}

    def keep(name: str, state: str) -> None:
        states[name] = state
        with open(record, "a", encoding="utf-8") as file:
            print(json.dumps({name: state}), file=file)

    def check(name: str) -> None:
        marked[name] = shell.user_ns.get(name)
        feedback, failure = _within(seconds, partial(mark, name, shell.user_ns))
        keep(name, failure or feedback.state)

    for cell in code:
        if cell.strip().startswith("check_answer(") and "\n" not in cell.strip():
            continue  # ours runs instead
        result, failure = _within(seconds, partial(shell.run_cell, cell, store_history=False))
        for name in names:
            if shell.user_ns.get(name) is not marked.get(name):
                check(name)
            elif f"def {name}(" in cell and (failure or not result.success):
                keep(name, failure or CRASHED)
    for name in names:  # a helper that an answer needs may have come after it
        if name in marked and states[name] not in (RIGHT, TIMED_OUT):
            check(name)
        elif name not in states:
            keep(name, NOT_TRIED)
    os._exit(0)  # a student's threads must not keep the process alive


def _within(seconds: float, action: Callable[[], Any]) -> tuple[Any, str | None]:
    """The action's result; and TIMED_OUT if it had to be interrupted, or CRASHED if it raised."""
    late = threading.Event()

    def interrupt() -> None:
        late.set()
        if hasattr(signal, "pthread_kill"):  # which also wakes it from a sleep
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
        else:
            signal.raise_signal(signal.SIGINT)

    timer = threading.Timer(seconds, interrupt)
    timer.start()
    try:
        return action(), TIMED_OUT if late.is_set() else None
    except BaseException:
        return None, TIMED_OUT if late.is_set() else CRASHED
    finally:
        timer.cancel()
