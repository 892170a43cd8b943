"""`elrp reproduce`: run the experiment notebooks into a folder, then write the report."""

import json
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from elrp.course.handout import edition
from elrp.course.processes import call_in_process
from elrp.errors import InputError
from elrp.files.disk import naming, write_whole
from elrp.language import current_language, tr

EXPERIMENTS = ("08_experiments", "09_factorial_analysis", "09a_verdicts", "09b_readings")


class NotebookError(RuntimeError):
    """A cell of a notebook failed."""


def reproduce(out: Path, parameters: Mapping[str, Any]) -> Iterator[Path]:
    """Run the experiment notebooks into `out`, then write the report. Yields each page."""
    with naming(out):
        out.mkdir(parents=True, exist_ok=True)
    for name in EXPERIMENTS:
        arguments = [str(edition(current_language()) / f"{name}.ipynb"), dict(parameters)]
        _make(out / f"{name}.unfinished.ipynb", f"{__name__}:run_notebook", arguments)
        yield out / f"{name}.html"
    arguments = [".", dict(parameters)]
    _make(out / "report.html", "elrp.course.replication.report:write_report", arguments)
    yield out / "report.html"


def run_notebook(source: str, parameters: dict[str, Any]) -> None:
    """Run a notebook with those parameters that it has, and keep it and an HTML copy.

    This works in the current folder, since papermill takes braces in a path for a template.
    """
    import nbconvert
    import nbformat
    import papermill

    name = Path(source).stem
    draft = f"{name}.unfinished.ipynb"
    write_whole(Path(draft), Path(source).read_bytes())
    known = papermill.inspect_notebook(draft)
    given = {key: value for key, value in parameters.items() if key in known} | {"out": "."}
    bar = {"desc": name, "unit": tr("cell"), "file": sys.stdout}
    try:
        papermill.execute_notebook(draft, draft, given, kernel_name="python3", progress_bar=bar)
    except papermill.PapermillExecutionError as error:
        sys.exit("\n" + json.dumps([error.ename, error.evalue]))  # `_make` reads this line
    exporter = nbconvert.HTMLExporter(language_code=current_language())
    book = nbformat.read(draft, as_version=4)
    page, _ = exporter.from_notebook_node(book, {"metadata": {"name": name}})  # the page's title
    write_whole(Path(f"{name}.html"), page)
    Path(draft).replace(f"{name}.ipynb")


def _make(target: Path, function: str, arguments: list[Any]) -> None:
    """Call the function that writes `target`, in its folder. If that fails, raise the cause."""
    with naming(target.parent):
        status, log = call_in_process(function, arguments, target.parent, show_progress=True)
    if status == 0:
        return
    last_line = log.strip().rpartition("\n")[2]
    try:
        kind, message = json.loads(last_line)
    except (ValueError, TypeError):
        cause = last_line or tr("its process was ended")
        raise NotebookError(f"{target}: {cause}") from None
    if kind == "InputError":
        raise InputError(message)
    raise NotebookError(f"{target}: {kind}: {message}")
