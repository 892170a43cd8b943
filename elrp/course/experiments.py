"""Running the experiment notebooks into a folder, as `elrp reproduce` does."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from elrp.course.processes import run_apart
from elrp.errors import InputError
from elrp.files.disk import NOTEBOOKS, naming

EXPERIMENTS = ("08_experiments", "09_factorial_analysis", "09a_verdicts", "09b_readings")


class NotebookError(RuntimeError):
    """A cell of a notebook failed."""


def reproduce(out: Path, parameters: Mapping[str, Any]) -> Iterator[Path]:
    """Run the experiment notebooks into `out`, then write the report. Yields each page."""
    with naming(out):
        out.mkdir(parents=True, exist_ok=True)
    for name in EXPERIMENTS:
        request = {"source": str(NOTEBOOKS / f"{name}.ipynb"), "parameters": dict(parameters)}
        _run("elrp.course.execute", request, out / f"{name}.unfinished.ipynb")
        yield out / f"{name}.html"
    _run("elrp.course.replication.report", dict(parameters), out / "report.html")
    yield out / "report.html"


def _run(module: str, request: Any, target: Path) -> None:
    with naming(target.parent):
        status, log = run_apart(module, request, target.parent, bar=True)
    if status:
        raise _failure(target, log)


def _failure(draft: Path, log: str) -> Exception:
    last_line = log.strip().rpartition("\n")[2]
    try:
        kind, message = json.loads(last_line)
    except (ValueError, TypeError):
        return NotebookError(f"{draft}: {last_line or 'its process was ended'}")
    if kind == "InputError":
        return InputError(message)
    return NotebookError(f"{draft}: {kind}: {message}")
