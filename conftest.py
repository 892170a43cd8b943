"""Settings for both the tests and the notebooks that nbval runs."""

import os

from hypothesis import HealthCheck, settings

os.environ["TQDM_DISABLE"] = "1"  # whether a bar appears depends on the clock
# The suite starts over a hundred processes, which need not each compile the package or start
# a pool of threads for linear algebra.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Slow tests and notebooks go first, so that no core is left with a long one at the end."""
    items.sort(key=lambda item: item.path.suffix == ".py" and not item.get_closest_marker("slow"))
