import pytest

from elrp.memetic.tuning import RUN


@pytest.fixture
def few_children(monkeypatch):
    """A fifth of the usual children, for a test that does not ask how cheap the plan is."""
    monkeypatch.setattr(RUN, "batch_nodes", RUN.batch_nodes // 5)
