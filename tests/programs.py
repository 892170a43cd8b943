"""Programs that some tests need and that pip does not install."""

import os
import shutil

import pytest


def find(*names):
    """The path of the first of these programs on PATH.

    Without any, the test is skipped; or it fails, if ELRP_REQUIRE_PROGRAMS is set.
    """
    for name in names:
        if path := shutil.which(name):
            return path
    reason = f"this test needs {' or '.join(names)} on PATH"
    if os.environ.get("ELRP_REQUIRE_PROGRAMS"):
        pytest.fail(f"{reason}, and ELRP_REQUIRE_PROGRAMS forbids skipping it", pytrace=False)
    pytest.skip(reason)
