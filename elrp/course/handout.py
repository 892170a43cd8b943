"""Handing out the notebooks, and opening them in JupyterLab."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from elrp.files.disk import INSTANCES, MOST_BYTES, NOTEBOOKS, naming, write_whole

# Left to itself, the server drops in silence any upload over 10 MB.
LARGE_UPLOADS = f"--ServerApp.tornado_settings={{'websocket_max_message_size': {2 * MOST_BYTES}}}"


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
    command = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={folder}", LARGE_UPLOADS]
    command.append("--LabApp.default_url=/lab/tree/notebooks/00_tour.ipynb")
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in most containers
        command.append("--allow-root")
    with subprocess.Popen(command, env=this_python_first()) as lab:
        while True:
            try:
                return lab.wait()
            except KeyboardInterrupt:
                continue  # JupyterLab got it too, and asks whether to shut down


def this_python_first() -> dict[str, str]:
    """An environment in which the kernel `python3`, which may look on the PATH, starts ours."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ.get('PATH', '')}"
    return os.environ | {"PATH": path}
