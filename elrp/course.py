"""Handing out the notebooks, and running the experiments among them."""

import inspect
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from elrp.errors import InputError, suggestion
from elrp.files.disk import INSTANCES, NOTEBOOKS, naming, write_whole

EXPERIMENTS = ("08_experiments", "09_factorial_analysis")


class NotebookError(RuntimeError):
    """A cell of a notebook failed."""


def copy_course(folder: Path) -> int:
    """Copy the notebooks and instances, never over a file that is there. Returns how many."""
    copied = 0
    with naming(folder):
        for source in (*NOTEBOOKS.glob("*.ipynb"), *INSTANCES.rglob("*.*")):
            target = folder / source.relative_to(NOTEBOOKS.parent)
            if not os.path.lexists(target):
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, target)
                copied += 1
    return copied


def copy_template(folder: Path) -> Path:
    """A copy of the template workbook in the folder. One that is there may hold work, and stays."""
    target = folder / "template.xlsx"
    with naming(folder):
        folder.mkdir(parents=True, exist_ok=True)
        if not os.path.lexists(target):
            write_whole(target, (INSTANCES / "santander.xlsx").read_bytes())
    return target


def open_lab(folder: Path) -> int:
    """Run JupyterLab on the first lesson, until the user stops it."""
    command = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={folder}"]
    command.append("--LabApp.default_url=/lab/tree/notebooks/00_tour.ipynb")
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in most containers
        command.append("--allow-root")
    with _this_python_first(), subprocess.Popen(command) as lab:
        while True:
            try:
                return lab.wait()
            except KeyboardInterrupt:
                continue  # JupyterLab got it too, and asks whether to shut down


def reproduce(out: Path, parameters: Mapping[str, Any]) -> Iterator[Path]:
    """Run the experiment notebooks into `out`, and yield each one's HTML copy when it is done."""
    import nbconvert
    import papermill

    with naming(out):
        out.mkdir(parents=True, exist_ok=True)
    for name in EXPERIMENTS:
        source, draft = NOTEBOOKS / f"{name}.ipynb", out / f"{name}.unfinished.ipynb"
        known = papermill.inspect_notebook(str(source))
        given = {key: value for key, value in parameters.items() if key in known}
        try:
            with _this_python_first():
                papermill.execute_notebook(
                    str(source),
                    str(draft),
                    given | {"out": "."},
                    kernel_name="python3",
                    cwd=str(out),
                    progress_bar={"desc": name, "disable": not sys.stderr.isatty()},
                )
        except papermill.PapermillExecutionError as error:
            if error.ename == "InputError":
                raise InputError(error.evalue) from None
            raise NotebookError(f"{draft}: {error.ename}: {error.evalue}") from None
        if _has_unrun_cells(draft):  # papermill swallows Ctrl-C and returns
            raise KeyboardInterrupt
        page, _ = nbconvert.HTMLExporter().from_filename(str(draft))
        write_whole(out / f"{name}.html", page)
        draft.replace(out / f"{name}.ipynb")
        yield out / f"{name}.html"


def check_parameters(**rules: Any) -> None:
    """Check a notebook's parameters, from the cell that follows them.

    papermill only warns of an unknown parameter, and passes `-p x true` as text. So each keyword
    names a parameter, with a type, a (lowest, highest) pair, or a list of allowed values; and a
    parameter that papermill set but that is not named here is refused.
    """
    variables = inspect.stack(0)[1].frame.f_globals
    injected = [cell for cell in variables.get("In", []) if cell.startswith("# Parameters\n")]
    for line in "\n".join(injected[-1:]).splitlines():
        name = line.partition(" = ")[0]
        if " = " in line and name.isidentifier() and name not in rules:
            hint = suggestion(name, rules) or f": it has {', '.join(rules)}"
            raise InputError(f"this notebook has no parameter {name!r}{hint}")
    for name, rule in rules.items():
        if wanted := _unmet(variables[name], rule):
            raise InputError(f"the parameter {name} must be {wanted}, not {variables[name]!r}")


def _unmet(value: Any, rule: Any) -> str | None:
    if isinstance(rule, list):
        return None if value in rule else f"one of {', '.join(map(str, rule))}"
    if isinstance(rule, tuple):
        low, high = rule
        kinds, what = ((int,), "a whole number") if type(low) is int else ((int, float), "a number")
        return None if type(value) in kinds and low <= value <= high else f"{what}, {low} to {high}"
    fits = type(value) is rule or (rule is float and type(value) is int)
    return None if fits else f"of type {rule.__name__}"


def _has_unrun_cells(path: Path) -> bool:
    import nbformat

    cells = nbformat.read(path, as_version=4).cells
    return any(cell.metadata.papermill.status != "completed" for cell in cells)


@contextmanager
def _this_python_first() -> Iterator[None]:
    """The kernel `python3` may start whichever `python` is on the PATH: make that ours."""
    before = os.environ.get("PATH", "")
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{before}"
    try:
        yield
    finally:
        os.environ["PATH"] = before
