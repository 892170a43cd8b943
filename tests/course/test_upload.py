from dataclasses import replace
from datetime import UTC, datetime

import ipywidgets
import pytest

import elrp
from elrp.course import copy_template
from elrp.course.upload import Upload
from tests.planner.network import workbook


def send(upload, name, content):
    """As the browser does, for either version of ipywidgets."""
    button, file = upload.controls["files"], {"name": name, "type": "", "size": len(content)}
    if ipywidgets.__version__.startswith("7"):
        button.set_trait("value", {name: {"metadata": file, "content": content}})
    else:
        button.value = [file | {"content": memoryview(content), "last_modified": datetime.now(UTC)}]


def test_an_upload_shows_its_map_and_replaces_the_example(tmp_path):
    upload = Upload()
    assert upload.instance(otherwise="example") == elrp.load("example")
    mine = replace(elrp.generate(5), name="<b>$x$")
    elrp.save(mine, tmp_path / "mine.xlsx")
    send(upload, "mine.xlsx", (tmp_path / "mine.xlsx").read_bytes())
    assert upload.instance(otherwise="example") == mine
    assert bytes(upload.picture.value).startswith(b"\x89PNG") and "&lt;b&gt;" in upload.text.value


def test_a_bad_upload_shows_its_problem_and_is_never_swapped_for_the_example():
    upload = Upload()
    send(upload, "<i>.xlsx", b"PK broken")
    assert "&lt;i&gt;.xlsx: " in upload.text.value
    with pytest.raises(elrp.InputError, match=r"<i>\.xlsx"):
        upload.instance(otherwise="example")


def test_a_template_that_was_typed_over_is_kept(tmp_path):
    copy = copy_template(tmp_path / "out")
    assert elrp.load(copy) == elrp.load("santander")
    copy.write_bytes(b"my work")
    assert copy_template(tmp_path / "out").read_bytes() == b"my work"


def test_an_upload_shows_its_account_and_warns_when_it_is_used():
    upload = Upload()
    send(upload, "mine.xlsx", workbook({"tolls": "road,toll\n45,12"}))
    assert "sheet tolls" in upload.text.value and "in this order: P1, P2, P3" in upload.text.value
    with pytest.warns(elrp.InputWarning, match="sheet tolls"):
        upload.instance(otherwise="example")
