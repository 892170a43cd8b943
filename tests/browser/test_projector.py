"""Every lesson in JupyterLab with its solutions filled in: its panels work, and fit a projector."""

import os

import pytest
from nbformat.v4 import new_code_cell

from tests.helpers import ROOT
from tests.lessons import LIGHT, panel_count, panels_of, read, solved, with_parameters
from tests.slicing import panels_and_exercises

pytestmark = pytest.mark.slow
EDITION = ROOT / os.environ.get("ELRP_EDITION", "notebooks")  # see `make test-spanish`
WITH_PANELS = [path for path in sorted(EDITION.glob("*.ipynb")) if panel_count(read(path))]

SHORTER_RUNS = {  # what these panels show does not depend on how good the plans are
    "09_factorial_analysis": {"ng_low": 1, "ng_high": 3},
    "09c_hybrids": {"seconds": 0.1},
}


def one_cell_for_each_panel(cells):
    """The same code in fewer cells, since the browser is slow to build each cell's editor."""
    joined = [""]
    for cell in cells:
        joined[-1] += f"{cell.source}\n"
        if panels_of(cell):
            joined.append("")
    return [new_code_cell(source) for source in joined]


@pytest.mark.parametrize("path", WITH_PANELS, ids=lambda path: path.stem)
def test_every_panel_responds_and_fits_with_readable_text(lab, path):
    from tests.lab import ROOM

    book = with_parameters(solved(read(path)), **LIGHT, **SHORTER_RUNS.get(path.stem, {}))
    count = panel_count(book)
    book = panels_and_exercises(book)
    book.cells = one_cell_for_each_panel(book.cells)
    trial = (ROOT / "tests" / "in_kernel.py").read_text(encoding="utf-8")
    book.cells.append(new_code_cell(trial + "\ntry_every_control()"))
    lab.run(book, path.name)
    for panel in lab.panels(count):
        size = lab.measure(panel)
        assert size["height"] <= ROOM and size["overflow"] <= 1, size
        assert size["text"] >= 16 and size["scale"] == 1, size
