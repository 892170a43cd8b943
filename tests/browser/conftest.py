import pytest

from tests.programs import find


@pytest.fixture(scope="package")
def lab(tmp_path_factory):
    pytest.importorskip("playwright")
    from tests.lab import jupyterlab

    chromium = find("chromium", "chromium-browser", "google-chrome")
    with jupyterlab(chromium, tmp_path_factory.mktemp("lab")) as running:
        yield running
