"""Files as people really save them give the same instance as clean ones, or a clear message."""

import datetime
import io
import subprocess
import zipfile
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import elrp
from elrp import Customer, Facility, Vehicle
from elrp.files import from_bytes
from tests.helpers import OPTIMA, ROOT, case
from tests.programs import find

CLEAN = {
    "depots": "id,capacity,opening_cost,x,y\nD1,12000,1500.5,0,0\n",
    "centres": "id,name,capacity,opening_cost,x,y\nR1,Girón,900,200,3,4\n",
    "customers": "id,x,y\n007,3,5\nNA,6,8\n1E3,3,0\n",
    "demand": "id,1,2\n007,10,0\nNA,2.5,30\n1E3,0,7\n",
    "trucks": "id,capacity,trip_cost\nV,1000,9\n",
    "vans": "id,capacity,period_cost,count\nW,50,4,2\n",
    "van_costs": ",R1,007,NA,1E3\nR1,0,1,2,3\n007,1,0,4,5\nNA,2,4,0,6\n1E3,3,5,6,0\n",
    "settings": "key,value\nname,mine\ntruck_rate,2\n",
}
EXPECTED = elrp.Instance(
    "mine",
    [Facility("D1", 12000, 1500.5, x=0, y=0)],
    [Facility("R1", 900, 200, name="Girón", x=3, y=4)],
    [
        Customer("007", (10, 0), x=3, y=5),
        Customer("NA", (2.5, 30), x=6, y=8),
        Customer("1E3", (0, 7), x=3, y=0),
    ],
    [Vehicle("V", 1000, 0, 9)],
    [Vehicle("W-1", 50, 4), Vehicle("W-2", 50, 4)],
    [[0, 10], [10, 0]],
    [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]],
)


def load(folder, sheets, encoding="utf-8"):
    for name, text in sheets.items():
        (folder / f"{name}.csv").write_bytes(text.encode(encoding, "replace"))
    return elrp.load(folder)


def workbook(change=lambda book: None):
    book = openpyxl.Workbook()
    for name, text in CLEAN.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append(line.split(","))
    change(book)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(("separator", "decimal"), [",.", ";,", ";.", "\t,", "\t."])
def test_encodings_separators_and_decimal_marks(encoding, separator, decimal, tmp_path):
    marks = str.maketrans({",": separator, ".": decimal, "\n": "\r\n"})
    assert load(tmp_path, {n: t.translate(marks) for n, t in CLEAN.items()}, encoding) == EXPECTED


def test_spanish_names_for_sheets_and_columns(tmp_path):
    names = [
        "DP",
        "Centros de Distribución",
        "CLIENTES",
        "demanda ",
        "Camiones",
        "furgonetas",
        "Costos furgonetas",
        "Parámetros",
    ]
    sheets = dict(zip(names, CLEAN.values()))
    sheets[names[1]] = (
        " CD ; Nombre;CAPACIDAD (cajas);Costo de Apertura ($);X;Y;Responsable\nR1;Girón;900;200;3;4;x"
    )
    sheets[names[3]] = "Cliente;Período 1;Período 2\n007;10;\nNA;2,5;30\n1E3;-;7"
    assert load(tmp_path, sheets) == EXPECTED


BODY = "\n007,10,\nNA,2.5,30\n1E3,,7\n"
SAME = {
    "currency and thousands": ("depots", "id;capacity;opening_cost;x;y\nD1;12.000;$ 1.500,50;0;0"),
    "quoted thousands": ("depots", 'id,capacity,opening_cost,x,y\nD1,"12,000","USD 1,500.50",0,0'),
    "spaces as thousands": ("depots", "id;capacity;opening_cost;x;y\nD1;12\xa0000;1 500,5 €;0;0"),
    "a title": ("customers", "Clientes\nRed norte, 2026\n\n" + CLEAN["customers"]),
    "Excel's separator line": ("trucks", "sep=;\nid;capacity;trip_cost\nV;1000;9"),
    "empty rows and columns": (
        "customers",
        ",,,,\n,id,,x,y\n,007,,3,5\n,,,,\n,NA,,6,8\n, 1E3 ,,3,0\n\n",
    ),
    "a total and a source": ("customers", CLEAN["customers"] + "TOTAL,12,13\nFuente: propia\n"),
    "totals": (
        "demand",
        "id,1,2,Total\n007,10,,10\nNA,2.5,30,32.5\n1E3,,7,7\nTotal general,12.5,37,49.5",
    ),
    "rows and periods in any order": ("demand", "id,P2,P1\n1E3,7,\n007,,10\nNA,30,2.5"),
    "numbers in scientific form": ("demand", "id,1E+00,2.00E+00" + BODY),
    "months": ("demand", "id,Enero,FEB" + BODY),
    "months over new year": ("demand", "id,December,January" + BODY),
    "months with years": ("demand", "id,dic-25,ene-26" + BODY),
    "dates": ("demand", "id,2026-01-31,2026-02-28" + BODY),
    "dates that could be read two ways": ("demand", "id,01/02/2026,02/01/2026" + BODY),
    "no heading over the ids": ("demand", ",1,2" + BODY),
    "long form": ("demand", "id,period,demand\nNA,10,30\n007,9,10\n1E3,10,7\nNA,9,2.5"),
    "long form by month": (
        "demand",
        "cliente,mes,demanda\nNA,abril,30\n007,mar,10\n1E3,abril,7\nNA,marzo,2.5",
    ),
    "edges in any order": (
        "van_costs",
        "Costos\nde/a,NA,1E3,R1,007\n1E3,6,-,3,5\nR1,2,3,-,1\n007,4,5,1,-\nNA,-,6,2,4",
    ),
    "upper triangle": ("van_costs", ",R1,007,NA,1E3\nR1,,1,2,3\n007,,,4,5\nNA,,,,6\n1E3"),
    "lower triangle": ("van_costs", ";R1;007;NA\n007;1,0\nNA;2,0;4,0\n1E3;3,0;5,0;6,0"),
    "no column for centres": ("van_costs", ",007,NA,1E3\nR1,1,2,3\n007,0,4,5\nNA,4,0,6\n1E3,5,6,0"),
    "an edge in another case": (
        "van_costs",
        CLEAN["van_costs"].replace(",R1,007,NA", ",r1,007,na"),
    ),
    "origins in the last column": (
        "van_costs",
        "007,NA,1E3,from\n1,2,3,R1\n0,4,5,007\n4,0,6,NA\n5,6,0,1E3",
    ),
    "names and remarks beside a matrix": (
        "van_costs",
        "name,id,007,NA,1E3,Remarks\nGirón,R1,1,2,3,ok\na,007,0,4,5\nb,NA,4,0,6\nc,1E3,5,6,0,route 45",
    ),
    "a value beyond its column": ("settings", "key,value\nname,mine\ntruck_rate,,2"),
    "values before keys": ("settings", "value,key\nmine,name\n2,truck_rate"),
    "remarks on settings": (
        "settings",
        "key,value,Remarks\nname,mine,ok\ntruck_rate,2,per km\nnotes,,none",
    ),
    "settings without a header": ("settings", "Nombre;mine\nTarifa camión;2,0\nvisit all;No"),
}


@pytest.mark.parametrize("form", SAME)
def test_the_same_instance(form, tmp_path):
    assert load(tmp_path, CLEAN | dict([SAME[form]])) == EXPECTED


WRONG = [
    ("trucks", "id;capacity\nV;1.500", r"trucks.csv, row 2, column B: '1.500' may be 1500 or 1.5"),
    ("trucks", "id;capacity\nV;1.500\nX;2,5\nY;2.5", "may be 1500 or 1.5"),
    ("trucks", "id,capacity\nV,1,5", "row 2, column C: more cells than the header"),
    ("trucks", "id,capacity\nV,", "row 2, column B: capacity is missing"),
    ("trucks", "id,capacity\nV,10 kg", "'10 kg' is not a number"),
    ("trucks", "id,capacity,trip_cots\nV,1000,9", "did you mean 'trip_cost'"),
    ("trucks", "id,capacity,Capacidad\nV,1,2", "a second column for capacity"),
    ("trucks", "id,capacity\nV,1000\nV,900", "row 3, column A: the id 'V' is already in row 2"),
    ("trucks", 'id,capacity\n"V,1000\nX,900', "not valid CSV"),
    ("vans", "id,capacity,count\nW,50,1.5", "count must be a whole number"),
    (
        "customers",
        "id,lat,lon\n007,97,5\nNA,6,8\n1E3,3,0",
        "row 2, column B: lat runs from -90 to 90",
    ),
    ("centres", "id,capacity,opening_cost\nR1,900,200", "row 2: R1 needs x and y"),
    ("demand", "id,1,2" + BODY.replace("007", "07"), r"row 2, column A: '07' .*did you mean '007'"),
    (
        "demand",
        "id,1,2" + BODY.replace("30", "-30"),
        "row 3, column C: demand must not be negative",
    ),
    ("demand", "id,1,zona" + BODY, "column C: 'zona' is not a period"),
    ("demand", "id,1,1" + BODY, "a second column for the same period"),
    ("demand", "id,1,2" + BODY + ",12.5,8", "row 5, column A: the id is missing"),
    ("demand", "id,period,demand\n007,1/2/26,1\nNA,2/1/26,1\n1E3,2/1/26,1", "order of the periods"),
    (
        "van_costs",
        CLEAN["van_costs"].replace("0,4,5", "0,,5"),
        "row 3, column D: the cost from 007 to NA",
    ),
    (
        "van_costs",
        ",R1,007,NA,1E3\nR1,0,1,2,3\n007,0,0,4,5\nNA,0,0,0,6\n1E3,0,0,0,0",
        "leave the other empty",
    ),
    ("van_costs", "", "van_costs.csv: this is empty"),
    ("settings", "", "settings.csv: this is empty"),
    ("settings", "key,value,Remarks\ntruck_rate,2,5", "row 2, column C: more than one value"),
    ("settings", "2,truck_rate", "row 1, column A: unknown setting '2'"),
    ("settings", "key,value\ntruck_rate,2,5", "row 2, column C: more than one value"),
    ("truck_cots", ",D1,R1\nD1,0,1\nR1,1,0", "did you mean 'truck_costs'"),
    ("settings", "key,value\ntruck_rte,2", "did you mean 'truck_rate'"),
]


@pytest.mark.parametrize(("sheet", "text", "message"), WRONG)
def test_a_message_with_the_place_and_the_cause(sheet, text, message, tmp_path):
    with pytest.raises(elrp.InputError, match=message):
        load(tmp_path, CLEAN | {sheet: text})


def test_utf8_with_a_stray_byte_is_not_read_as_windows_1252(tmp_path):
    load(tmp_path, CLEAN)
    (tmp_path / "centres.csv").write_bytes(CLEAN["centres"].encode() + b"R2,V\xe9lez,9,9,1,1")
    with pytest.raises(elrp.InputError, match=r"centres\.csv: line 3 is not UTF-8"):
        elrp.load(tmp_path)


def test_points_in_coordinates_do_not_settle_a_sum_of_money(tmp_path):
    with pytest.raises(elrp.InputError, match=r"'1\.500' may be") as caught:
        load(
            tmp_path,
            CLEAN | {"depots": "id;capacity;opening_cost;lat;lon\nD1;9;1.500;7.119;-73.12"},
        )
    assert "7.119" not in str(caught.value)


def test_all_problems_in_a_workbook_are_listed_together():
    def spoil(book):
        book["depots"]["B2"], book["demand"]["B2"] = "=6000*2", "#REF!"
        book["trucks"]["C2"] = datetime.date(2026, 5, 1)

    with pytest.raises(elrp.InputError) as caught:
        from_bytes(workbook(spoil), "")
    assert str(caught.value).splitlines() == [
        "3 problems:",
        "- sheet depots, row 2, column B: a formula with no stored value: open the file and save it",
        "- sheet trucks, row 2, column C: 2026-05-01 is a date or time, not a number",
        "- sheet demand, row 2, column B: the cell holds the error #REF!",
    ]


def test_real_dates_and_an_id_that_only_its_format_pads():
    def restyle(book):
        book["demand"]["B1"], book["demand"]["C1"] = (datetime.date(2026, m, 1) for m in (1, 2))
        book["customers"]["A2"] = 7
        book["customers"]["A2"].number_format = "000"

    assert from_bytes(workbook(restyle), "") == EXPECTED


def test_pandas_tables_with_ids_as_a_column_or_as_the_index():
    options = {"dtype": str, "keep_default_na": False}
    tables = {name: pd.read_csv(io.StringIO(text), **options) for name, text in CLEAN.items()}
    assert elrp.from_tables(tables) == EXPECTED
    tables["demand"] = pd.DataFrame([[10, None], [2.5, 30], [0, 7]], ["007", "NA", "1E3"])
    tables["settings"] = {"name": "mine", "truck_rate": 2}
    assert elrp.from_tables(tables) == EXPECTED


HOSTILE = replace(
    EXPECTED,
    name="=1+1",
    notes='a, "b" ; c\n@d',
    depots=[Facility("=D", 1.125, 1 / 3, name="'+x", lat=7.119, lon=-73.125)],
    visit_all=True,
)


@pytest.mark.parametrize("target", ["copy.xlsx", "folder"])
@pytest.mark.parametrize(
    "instance",
    [
        *map(elrp.load, ["example", "small", "medium", "robust", "santander"]),
        *map(case, OPTIMA),
        HOSTILE,
    ],
    ids=lambda instance: instance.name,
)
def test_an_instance_survives_a_round_trip(instance, target, tmp_path):
    elrp.save(instance, tmp_path / target)
    assert elrp.load(tmp_path / target) == instance


def test_a_workbook_stored_by_the_first_release_opens():
    assert elrp.load(ROOT / "tests" / "stored" / "four.xlsx") == case("four")


def test_workbooks_saved_again_by_libreoffice_read_the_same(tmp_path):
    office, instances = find("soffice", "libreoffice"), [elrp.load("santander"), case("fractional")]
    for instance in instances:
        elrp.save(instance, tmp_path / f"{instance.name}.xlsx")
    (tmp_path / "mine.xlsx").write_bytes(
        workbook(lambda book: book["depots"].cell(2, 2, "=6000*2"))
    )
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [
        office,
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        tmp_path / "again",
    ]
    subprocess.run(
        [*command, *tmp_path.glob("*.xlsx")], check=True, capture_output=True, timeout=300
    )
    for instance in (*instances, EXPECTED):
        assert elrp.load(tmp_path / "again" / f"{instance.name}.xlsx") == instance


def rezipped(content, change):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return buffer.getvalue()


def test_size_limits(tmp_path):
    bomb = rezipped(workbook(), lambda name, part: part + b" " * 30_000_000 * ("sheet2" in name))
    with pytest.raises(elrp.InputError, match="unpacks to 30 MB"):
        from_bytes(bomb, "")
    with pytest.raises(elrp.InputError, match="limit of 5,000"):
        load(tmp_path, CLEAN | {"customers": "id\n" + "\n".join(map(str, range(6000)))})
    with pytest.raises(elrp.InputError, match="limit of 1,000"):
        load(tmp_path, CLEAN | {"demand": "id,period,demand\n007,1,1\nNA,5000,1"})


def assert_instance_or_our_error(read):
    try:
        assert read().periods >= 1
    except elrp.InputError as error:
        assert str(error)


junk = st.sampled_from(
    [
        "",
        ",",
        ";",
        "\n",
        '"',
        "\0",
        "-",
        "1e999",
        "9" * 400,
        "id",
        "Total",
        "1.500",
        "x",
        "²",
        "1/2/3",
    ]
)


@settings(max_examples=400)
@given(
    st.sampled_from([*CLEAN.items(), *SAME.values()]), st.integers(0, 70), st.integers(0, 9), junk
)
def test_damaged_csv(tmp_path_factory, sheet, at, cut, new):
    name, text = sheet
    sheets = CLEAN | {name: text[:at] + new + text[at + cut :]}
    assert_instance_or_our_error(lambda: load(tmp_path_factory.mktemp("csv"), sheets))


@settings(max_examples=120)
@given(
    st.sampled_from(list(CLEAN)),
    st.integers(1, 4),
    st.integers(1, 5),
    st.sampled_from(
        [
            None,
            True,
            -1,
            1e308,
            0.5,
            "=A1",
            "#N/A",
            "x",
            datetime.time(1),
            datetime.date(2026, 1, 1),
        ]
    ),
)
def test_damaged_cells(sheet, row, column, value):
    content = workbook(lambda book: setattr(book[sheet].cell(row, column), "value", value))
    assert_instance_or_our_error(lambda: from_bytes(content, ""))


@settings(max_examples=100)
@given(st.sampled_from(["", "sheet3", "workbook", "Strings", "styles"]), st.integers(0, 1200), junk)
def test_damaged_workbooks(part_name, at, new):
    def damage(name, part):
        return part[:at] + new.encode() + part[at + 3 :] if part_name in name else part

    content = rezipped(workbook(), damage) if part_name else workbook()[: 5 * at]
    assert_instance_or_our_error(lambda: from_bytes(content, ""))
