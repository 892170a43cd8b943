import io
import random
import zipfile

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from tests.helpers import ROOT

pytestmark = pytest.mark.slow


def test_a_workbook_over_ten_megabytes_loads_and_its_account_fits(lab, tmp_path):
    from playwright.sync_api import expect

    from tests.lab import ROOM

    content = io.BytesIO((ROOT / "instances" / "santander.xlsx").read_bytes())
    with zipfile.ZipFile(content, "a") as book:
        book.writestr("xl/media/photo.bin", random.Random(0).randbytes(12_000_000))
    (tmp_path / "large.xlsx").write_bytes(content.getvalue())
    code = (
        "from elrp import views; views.use_style()\nfrom elrp.course.upload import Upload\nUpload()"
    )
    lab.run(new_notebook(cells=[new_code_cell(code)]), "upload.ipynb")
    (panel,) = lab.panels(1)
    with lab.page.expect_file_chooser() as chooser:
        panel.get_by_role("button").click()
    chooser.value.set_files(tmp_path / "large.xlsx")
    expect(panel).to_contain_text("was read with no warnings", timeout=120_000)
    assert lab.measure(panel)["height"] <= ROOM
    lab.page.screenshot(path=tmp_path / "upload.png")
