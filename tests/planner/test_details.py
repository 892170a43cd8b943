"""Details of the readers that are easy to break without any other test noticing."""

import json
import re
import unicodedata
import zipfile

import pytest

import elrp
from tests.helpers import ROOT, case


def test_a_sheet_that_understates_its_size_is_read_whole(tmp_path):
    elrp.save(case("four"), tmp_path / "true.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "true.xlsx") as true,
        zipfile.ZipFile(tmp_path / "false.xlsx", "w") as false,
    ):
        for name in true.namelist():
            text = re.sub(rb"<dimension [^>]*>", b"", true.read(name))
            false.writestr(
                name, text.replace(b"<sheetViews", b'<dimension ref="A1:B2"/><sheetViews')
            )
    assert elrp.load(tmp_path / "false.xlsx") == case("four")


def test_south_is_negative_and_an_accent_may_be_a_character_of_its_own(tmp_path):
    decomposed = unicodedata.normalize("NFD", "Girón")
    for name, text in {
        "depots": "id,capacity,opening_cost,lat,lon\nD,9,1,4.1 S,69.9 W",
        "centres": "id,capacity,opening_cost,lat,lon\nR,9,1,4.2 S,69.9 W",
        "customers": f"id,lat,lon\n{decomposed},4.3 S,69.8 W",
        "demand": "id,1\nGirón,5",
        "trucks": "id,capacity\nV,9",
        "vans": "id,capacity\nW,9",
    }.items():
        (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
    (customer,) = elrp.load(tmp_path).customers
    assert (customer.id, customer.lat, customer.lon) == ("Girón", -4.3, -69.8)


def test_true_is_no_cost(tmp_path):
    data = json.loads((ROOT / "tests" / "cases" / "four.json").read_text())
    data["van_costs"][0][2] = True
    (tmp_path / "four.json").write_text(json.dumps(data))
    with pytest.raises(elrp.InputError, match="row 1, column 3: True is not a number"):
        elrp.load(tmp_path / "four.json")


def test_contardos_third_cost_nature_rounds_to_the_nearest(tmp_path):
    text = "1 1 1 9 9 0 0 0\n0 0 2 1\n1 2 2 5\n2 0 0 1 9\n3 1 1 1 9\n"
    (tmp_path / "tiny").write_text(text)
    instance = elrp.load(tmp_path / "tiny")
    assert (instance.van_costs[0, 1], instance.truck_costs[0, 1]) == (3, 1)  # 2.83 and 1.41
