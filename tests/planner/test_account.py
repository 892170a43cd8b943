"""The account is complete, and its warnings reach whoever acts on a plan."""

import io
import re
import zipfile
from contextlib import suppress
from dataclasses import replace
from functools import cache

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils import column_index_from_string

import elrp
from elrp.cli import main
from elrp.files import account_of, account_of_bytes
from elrp.planner.sheets.cells import Grid, fill
from elrp.planner.sheets.reading import read_sheets
from tests.planner.network import BASE, MATRIX, pairs, read, typed, workbook
from tests.planner.test_sheets import rezipped

UNTIDY = BASE | {
    "centres": "Sites,2026\n"
    + BASE["centres"].replace("lon", "lon,phone")
    + ",6071\nTotal,700,2700",
    "demand": "id,1,2,3,Total\nH1,30,10,25,65\nH2,20,45,15,80\nH3,35,5,40,80",
    "van_costs": MATRIX + "\nD1,1,2,3,4,5",
    "truck_costs": "from,to,km,minutes\nD1,R1,50,70\nD1,R2,60,80\nR1,R2,40,45\nH1,H2,3,4",
    "settings": "key,value,remarks\ntruck_rate,2,\nvan_rate,3,idle\nfuel,4",
    "read me": "Made in,2026",
    "budget": "a,1\nb,2",
}
ORDERS = BASE | {
    "demand": "order,id,week,qty\n7,H1,1,3\n8,H1,1,4\n9,H2,2,5\n10,H3,3,6",
    "distances": pairs("origin,destination,km", "{a},{b},{cost}"),
}
PLACE = (
    r"sheet {}(?:, rows? ((?:\d+|[–, ]|and )+?))?(?:, columns? ((?:[A-Z]+|[–, ]|and )+?))?"
    r"(?=[:).;]|, [a-z]{{2}} |$)"
)


def within(runs, position, number):
    spans = [list(map(number, run.split("–"))) for run in re.findall(r"[A-Z\d–]+", runs)]
    return not runs or any(span[0] <= position <= span[-1] for span in spans)


def names_the_place(text, sheet, row, column):
    return any(
        within(rows, row, int) and within(columns, column, column_index_from_string)
        for rows, columns in re.findall(PLACE.format(sheet), text, re.MULTILINE)
    )


def account(sheets):
    return read_sheets([fill(Grid(name), rows) for name, rows in sheets.items()], "")


@cache
def account_before(**texts):
    return account({name: typed(text) for name, text in texts.items()})


@settings(max_examples=1500)
@given(st.data())
def test_any_number_changes_the_instance_or_is_named_where_it_stands(data):
    texts = data.draw(st.sampled_from([UNTIDY, ORDERS]))
    sheets = {name: typed(text) for name, text in texts.items()}
    before = account_before(**texts)
    name = data.draw(st.sampled_from(list(sheets)))
    rows = sheets[name]
    row, column = data.draw(st.integers(1, len(rows) + 2)), data.draw(st.integers(1, 8))
    rows += [[], []]
    rows[row - 1] += [None] * 8
    old, new = rows[row - 1][column - 1], data.draw(st.sampled_from([1.0, 7.0, 13.25, 640.0]))
    if isinstance(old, str) or old == new:
        return
    rows[row - 1][column - 1] = new
    try:
        after = account(sheets)
    except elrp.InputError as error:
        assert (
            names_the_place(str(error), name, row, 0)
            or names_the_place(str(error), name, row, column)
            or f"sheet {name}" in str(error)
        )
        return
    if after.instance == before.instance:
        news = set(repr(after).splitlines()) - set(repr(before).splitlines())
        # The warning of an unused rate names its cell, but is the same whatever the number.
        news |= {text for text in after.instance.input_warnings if "rate is not used" in text}
        assert names_the_place("\n".join(news), name, row, column), news


def test_the_test_above_can_tell_a_place():
    text = "sheet vans, rows 2–4 and 9, columns B and D: not read"
    assert names_the_place(text, "vans", 3, 4)
    assert not names_the_place(text, "vans", 5, 4) and not names_the_place(text, "vans", 3, 3)


def test_a_warning_reaches_the_program_the_terminal_and_the_plan(tmp_path, capsys):
    read(tmp_path / "net", {"<b>tolls": "road,toll\n45,12"})
    with pytest.warns(elrp.InputWarning, match="tolls.csv") as caught:
        elrp.load(tmp_path / "net")
    assert caught[0].filename == __file__

    outs = [f"--out={tmp_path / name}" for name in ("plan.xlsx", "plan.html")]
    assert main(["solve", str(tmp_path / "net"), "--method", "ga", *outs]) == 0
    assert re.fullmatch("elrp: warning: .*<b>tolls.csv.*not read.*\n", capsys.readouterr().err)
    assert "&lt;b&gt;tolls.csv" in (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert "<b>tolls.csv" in str(
        list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["summary"].values)
    )


def test_inspect_prints_the_account(tmp_path, capsys):
    read(tmp_path, UNTIDY)
    assert main(["inspect", str(tmp_path)]) == 0
    said = capsys.readouterr().out
    for words in (
        "was read with 4 warnings",
        "in this order: 1, 2, 3",
        "225; by period 85, 60, 80",
        "from truck_costs.csv, rows 2–4, column C, times 2 (settings.csv, row 2, column B)",
        "centres.csv, row 5, columns A–C: a line of sums",
        "the column 'phone' is not read",
    ):
        assert words in said


@pytest.mark.parametrize("target", ["copy.xlsx", "folder"])
def test_what_we_write_raises_no_warning_even_with_odd_numbers(target, tmp_path):
    odd = read(tmp_path / "odd", {"van_costs": MATRIX.replace(",93", ",999999")}).instance
    odd = replace(odd, vans=[*odd.vans, elrp.Vehicle("big", 210, 140)])
    for name, instance in (("a", odd), ("b", elrp.load("santander"))):
        elrp.save(instance, path := tmp_path / f"{name}-{target}")
        again = account_of(path).instance
        assert again == instance and again.input_warnings == ()


def test_an_id_that_would_not_come_back_is_refused_when_written(tmp_path):
    instance = read(tmp_path / "net", {}).instance
    instance = replace(instance, vans=[*instance.vans, elrp.Vehicle("Total", 210, 140)])
    with pytest.raises(elrp.InputError, match="'Total' would not be read back"):
        elrp.save(instance, tmp_path / "copy.xlsx")


@pytest.fixture(scope="module")
def content():
    return workbook({"van_costs": MATRIX})


@settings(max_examples=150)
@given(st.data())
def test_a_damaged_workbook_is_read_or_refused_with_a_message(content, data):
    def damage(name, part):
        if name != chosen:
            return part
        start = data.draw(st.integers(0, len(part)))
        put = data.draw(st.sampled_from([b"", b"9", b"-1", b"<", b'"', b"A0", b"1e999"]))
        return part[:start] + put + part[start + data.draw(st.integers(0, 12)) :]

    chosen = data.draw(st.sampled_from(zipfile.ZipFile(io.BytesIO(content)).namelist()))
    with suppress(elrp.InputError):
        assert account_of_bytes(rezipped(content, damage), "").instance.customers


ODD = [
    None,
    "",
    "Total",
    "id",
    "-",
    "1.500",
    "R1",
    "H1",
    "x",
    "Jan",
    0,
    -1,
    2.5,
    1e300,
    True,
    "a, b",
]


@settings(max_examples=600)
@given(st.data())
def test_sheets_with_odd_cells_are_read_or_refused_with_a_message(data):
    sheets = {
        name: typed(text) for name, text in data.draw(st.sampled_from([UNTIDY, ORDERS])).items()
    }
    rows = sheets[data.draw(st.sampled_from(list(sheets)))]
    for _ in range(data.draw(st.integers(1, 5))):
        row = rows[data.draw(st.integers(0, len(rows) - 1))]
        row[data.draw(st.integers(0, len(row) - 1))] = data.draw(st.sampled_from(ODD))
    del rows[data.draw(st.integers(1, 12)) :]
    with suppress(elrp.InputError):
        assert "was read with" in repr(account(sheets))
