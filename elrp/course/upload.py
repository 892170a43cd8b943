"""A button that reads a planner's workbook, and shows its problems or its map."""

from pathlib import PurePath
from typing import Any

import ipywidgets

from elrp.course.widgets import Panel
from elrp.files import from_bytes, load
from elrp.files.disk import naming
from elrp.instance import Instance
from elrp.views.network import plot_network


class Upload(Panel):
    """The file stays in memory: nothing is written."""

    def __init__(self) -> None:
        button = ipywidgets.FileUpload(accept=".xlsx,.json", description="Workbook")
        super().__init__(self._draw, files=button)

    def instance(self, otherwise: str) -> Instance:
        """The uploaded instance, or `otherwise` if there is no upload. A bad upload is an error."""
        files = self.controls["files"].value
        return _read(files) if files else load(otherwise)

    def _draw(self, files: Any) -> Any:
        if not files:
            return "No file yet."
        instance = _read(files)
        return plot_network(instance), instance

    def __repr__(self) -> str:
        return "Interactive: upload a workbook (run the notebook to use the button)"


def _read(files: Any) -> Instance:
    if isinstance(files, dict):  # ipywidgets 7 gives them by name
        name, file = next(iter(files.items()))
    else:
        name, file = files[0]["name"], files[0]
    with naming(name):
        return from_bytes(bytes(file["content"]), PurePath(name).stem)
