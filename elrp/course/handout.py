"""Handing out the notebooks, and opening them in JupyterLab."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from elrp.files.disk import INSTANCES, NOTEBOOKS, naming, write_whole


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
    with this_python_first(), subprocess.Popen(command) as lab:
        while True:
            try:
                return lab.wait()
            except KeyboardInterrupt:
                continue  # JupyterLab got it too, and asks whether to shut down


@contextmanager
def this_python_first() -> Iterator[None]:
    """The kernel `python3` may start whichever `python` is on the PATH: make that ours."""
    before = os.environ.get("PATH", "")
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{before}"
    try:
        yield
    finally:
        os.environ["PATH"] = before
