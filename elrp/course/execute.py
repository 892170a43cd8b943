"""The process in which `elrp reproduce` runs one notebook, inside the output folder.

papermill takes braces in a path for a template, so it is given no path of the user's.
"""

import json
import sys
from pathlib import Path
from typing import Any

from elrp.course.processes import receive
from elrp.files.disk import write_whole


def execute(source: str, parameters: dict[str, Any]) -> None:
    """Run the notebook with those parameters that it has, and keep it and an HTML copy."""
    import nbconvert
    import nbformat
    import papermill

    name, draft = Path(source).stem, f"{Path(source).stem}.unfinished.ipynb"
    write_whole(Path(draft), Path(source).read_bytes())
    known = papermill.inspect_notebook(draft)
    given = {key: value for key, value in parameters.items() if key in known} | {"out": "."}
    bar = {"desc": name, "file": sys.stdout}
    try:
        papermill.execute_notebook(draft, draft, given, kernel_name="python3", progress_bar=bar)
    except papermill.PapermillExecutionError as error:
        sys.exit("\n" + json.dumps([error.ename, error.evalue]))
    page, _ = nbconvert.HTMLExporter().from_notebook_node(nbformat.read(draft, as_version=4))
    write_whole(Path(f"{name}.html"), page)
    Path(draft).replace(f"{name}.ipynb")


if __name__ == "__main__":
    execute(**receive())
