"""Settings for both the tests and the notebooks that nbval runs."""

import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from elrp.course import EXPERIMENTS

os.environ["TQDM_DISABLE"] = "1"  # whether a bar appears depends on the clock
# The suite starts over a hundred processes. They need not each compile the package, or start a
# pool of threads for linear algebra, or (on Linux) hand every large array back to the system.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("MALLOC_TOP_PAD_", str(64 * 2**20))
# xdist already fills the cores, so a study starts workers only where a test names its `jobs`.
os.environ.setdefault("LOKY_MAX_CPU_COUNT", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# The test of `elrp reproduce` runs these notebooks, and compares them with their stored output.
collect_ignore = [f"notebooks/{name}.ipynb" for name in EXPERIMENTS]
# These lessons race against the clock, and no compared output depends on how long the race lasts.
RACE_SECONDS = {"01a_solving_the_model": 0.5, "09c_hybrids": 0.1}


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups
def pytest_collection_modifyitems(items):
    for item in items:
        # One core runs all of a file, or all the tests that share JupyterLab.
        group = item.path.parent if "lab" in getattr(item, "fixturenames", ()) else item.path
        item.add_marker(pytest.mark.xdist_group("/".join(group.parts[-2:])))
        is_cell = item.path.suffix == ".ipynb"
        if is_cell and item.path.stem in RACE_SECONDS and item.cell_num == 0:
            item.cell.source += f"\nseconds = {RACE_SECONDS[item.path.stem]}"
    # Slow tests and notebooks go first, so that no core is left with a long one at the end.
    items.sort(key=lambda item: item.path.suffix == ".py" and not item.get_closest_marker("slow"))


def pytest_collection_finish():
    gc.freeze()  # or each full collection would walk through all the libraries that tests import
