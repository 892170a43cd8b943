"""What only a workbook can hide, in each format and by each of the two ways of reading .xlsx."""

import io
import re
import subprocess
import sys

import pytest
import xlsxwriter

import elrp
from elrp.files import account_of, account_of_bytes
from elrp.planner.sheets import workbooks
from tests.planner.network import BASE, numbers, typed, workbook
from tests.planner.test_sheets import rezipped
from tests.programs import find


@pytest.fixture(params=["openpyxl", "calamine"])
def read(request, monkeypatch):
    monkeypatch.setattr(workbooks, "LARGE_SHEET", 0 if request.param == "calamine" else 10**9)
    return lambda content: account_of_bytes(content, "").instance


def hide(book):
    book["vans"].row_dimensions[3].hidden = True
    book["demand"].column_dimensions["D"].hidden = True
    book["trucks"].sheet_state = "hidden"
    book["vans"].merge_cells("C2:C3")


def assert_hidden_things_are_named(instance):
    assert sorted(warning.partition(":")[0] for warning in instance.input_warnings) == [
        "sheet demand, column D",
        "sheet trucks",
        "sheet vans, row 3",
        "sheet vans, rows 2–3, column C",
    ]
    assert [van.period_cost for van in instance.vans] == [80, 80] and instance.periods == 3


def test_hidden_rows_columns_and_sheets_and_merged_cells_are_named(read):
    assert_hidden_things_are_named(read(workbook({}, hide)))


@pytest.mark.parametrize("area", ["B2:C2", "B2:B3"])
def test_a_merged_demand_is_refused(read, area):
    with pytest.raises(elrp.InputError, match=r"demand, row 2, column B: '30' is merged"):
        read(workbook({}, lambda book: book["demand"].merge_cells(area)))


def test_merged_headings_and_ids_need_no_warning(read):
    def merge(book):
        for area in ("A1:A2", "B1:D1", "A4:D4"):
            book["demand"].merge_cells(area)

    wide = "Hospital,Demand\n,P1,P2,P3\nH1,30,10,25\nSouthern zone\nH2,20,45,15\nH3,35,5,40"
    instance = read(workbook({"demand": wide}, merge))
    assert (numbers(instance), instance.input_warnings) == (numbers(read(workbook({}))), ())
    long = {"demand": "id,period,demand\nH1,1,3\n,2,4\nH2,1,5\nH3,2,6"}
    instance = read(workbook(long, lambda book: book["demand"].merge_cells("A2:A3")))
    assert (instance.demand.tolist(), instance.input_warnings) == ([[3, 4], [5, 0], [0, 6]], ())


def test_excels_escapes_are_undone(read):
    content = workbook({"customers": BASE["customers"].replace("H1", "H1RETURN")})
    content = rezipped(content, lambda name, part: part.replace(b"RETURN", b"_x000D_"))
    assert read(content).customers[0].id == "H1"


def by_script(*stored):
    book = xlsxwriter.Workbook(buffer := io.BytesIO())
    for name, text in BASE.items():
        sheet = book.add_worksheet(name)
        for number, row in enumerate(typed(text)):
            sheet.write_row(number, 0, row)
    for number, value in enumerate(stored, start=1):
        sheet.write_formula(number, 2, "=40*2", None, value)
    book.close()
    return buffer.getvalue()


def test_formulas_that_a_script_wrote(read):
    with pytest.raises(elrp.InputError, match=r"vans, row 2, column C: .*never calculated"):
        read(by_script(0, 0))
    with pytest.raises(elrp.InputError, match="no stored value"):
        read(workbook({}, lambda book: book["vans"].cell(2, 3, "=40*2")))
    assert re.match(
        "sheet vans, row 3, column C: .*stored as 0", *read(by_script(80, 0)).input_warnings
    )
    assert read(by_script(80, 80)).input_warnings == ()


def test_errors_and_padded_ids_are_seen(read):
    with pytest.raises(elrp.InputError, match="#N/A"):
        read(workbook({}, lambda book: book["demand"].cell(2, 3, "#N/A")))

    def pad(book):
        book["vans"].cell(2, 1, 7).number_format = "000"

    assert read(workbook({}, pad)).vans[0].id == "007"


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["ods", "xls"])
def test_the_other_formats_as_libreoffice_writes_them(kind, tmp_path):
    elrp.save(santander := elrp.load("santander"), tmp_path / "santander.xlsx")
    (tmp_path / "hidden.xlsx").write_bytes(workbook({}, hide))
    (tmp_path / "error.xlsx").write_bytes(workbook({}, lambda b: b["demand"].cell(2, 3, "=1/0")))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [find("soffice", "libreoffice"), profile, "--headless", "--convert-to", kind]
    command += ["--outdir", tmp_path, *tmp_path.glob("*.xlsx")]
    subprocess.run(command, check=True, capture_output=True, timeout=300)

    assert elrp.load(tmp_path / f"santander.{kind}") == santander
    assert_hidden_things_are_named(account_of(tmp_path / f"hidden.{kind}").instance)
    with pytest.raises(elrp.InputError, match=r"demand, row 2, column C: .*#DIV/0!"):
        elrp.load(tmp_path / f"error.{kind}")
    if kind == "ods":
        content = (tmp_path / "error.ods").read_bytes()
        formula = rb"(<table:table-cell table:formula=\"[^\"]*\").*?</table:table-cell>"
        with pytest.raises(elrp.InputError, match="no stored value"):
            account_of_bytes(rezipped(content, lambda _, xml: re.sub(formula, rb"\1/>", xml)), "")
        cell = b'<table:table-cell table:number-columns-repeated="3000" office:value-type="float"'
        row = b'<table:table-row table:number-rows-repeated="1000000">%s office:value="1"/>' % cell
        end = b"</table:table>"
        more = row + b"</table:table-row>" + end
        bomb = rezipped(content, lambda _, xml: xml.replace(end, more))
        with pytest.raises(elrp.InputError, match="over the limit"):
            account_of_bytes(bomb, "")


@pytest.mark.skipif(sys.platform != "linux", reason="caps the address space")
def test_a_far_cell_in_a_large_sheet_fills_no_memory(tmp_path):
    def stray(book):
        book["vans"]["XFD200000"] = 5

    (tmp_path / "far.xlsx").write_bytes(workbook({}, stray))
    code = (
        "import resource, elrp.cli, elrp.planner.sheets.workbooks as w; w.LARGE_SHEET = 0;"
        "resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9,) * 2); elrp.cli.main()"
    )
    said = subprocess.check_output([sys.executable, "-c", code, "inspect", tmp_path / "far.xlsx"])
    assert b"sheet vans, row 200000, column XFD: numbers outside the table" in said
