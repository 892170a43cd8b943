"""Lesson 12's upload button. It shows a workbook's map and how it was read, or its problems."""

from collections.abc import Callable
from pathlib import PurePath
from typing import Any

import ipywidgets

from elrp.course.widgets import Panel
from elrp.files import account_of_bytes, from_bytes, load
from elrp.files.disk import naming
from elrp.instance import Instance
from elrp.language import tr, tr_noop
from elrp.views.network import plot_network
from elrp.views.style import subplots

# A server drops a message over its limit before the kernel hears of it, so we say so beforehand.
NO_FILE = tr_noop(
    "No file yet. If nothing appears after you choose one, it is too large for this Jupyter "
    "server, which takes 10 MB unless `elrp lab` started it. Then put the file's path in `source`."
)


class Upload(Panel):
    """A panel with an upload button. The file stays in memory: nothing is written."""

    def __init__(self) -> None:
        button = ipywidgets.FileUpload(accept=".xlsx,.xls,.ods,.json", description=tr("Workbook"))
        button.layout.width = "auto"
        super().__init__(self._draw, files=button)
        self.text.layout.max_height = "220px"
        self.text.layout.overflow = "auto"

    def instance(self, otherwise: str) -> Instance:
        """The uploaded instance, or `otherwise` if there is no upload. A bad upload is an error."""
        files = self.controls["files"].value
        return _read(files, from_bytes) if files else load(otherwise)

    def _draw(self, files: Any) -> Any:
        if not files:
            return tr(NO_FILE)
        self.picture.value = b""  # the last file's map must not stand over this one's problems
        account = _read(files, account_of_bytes)
        figure, ax = subplots(size=(9, 3.6))
        plot_network(account.instance, ax=ax)
        return figure, account

    def __repr__(self) -> str:
        return tr("Interactive: upload a workbook (run the notebook to use the button)")


def _read(files: Any, reader: Callable[[bytes, str], Any]) -> Any:
    if isinstance(files, dict):  # ipywidgets 7 gives them by name
        name, file = next(iter(files.items()))
    else:
        file = files[0]
        name = file["name"]
    with naming(name):
        return reader(bytes(file["content"]), PurePath(name).stem)
