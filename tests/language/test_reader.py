"""Spreadsheets in Spanish: what is said of them, what is written, and the template."""

import re
from dataclasses import replace

import openpyxl
import pytest

import elrp
from elrp.cli import main
from elrp.course import copy_template
from elrp.course.upload import Upload
from elrp.files import from_bytes
from elrp.language import in_language
from elrp.planner.sheets import reading, words
from tests.course.test_upload import send
from tests.helpers import case
from tests.language.pseudo import PLACES, assert_translated, network, text_of
from tests.planner.network import BASE, MATRIX, read, workbook
from tests.planner.test_forms import REFUSED, WARNED
from tests.planner.test_sheets import CLEAN, WRONG

# What a message may say to type, and symbols.
OURS = " ".join([*words.SPANISH.values(), "id lat lon csv kg km COP EUR USD"])
FAULTS = [BASE | changes for changes, *_ in (*WARNED.values(), *REFUSED.values())]
FAULTS += [CLEAN | {sheet: text} for sheet, text, _ in WRONG]
SPANISH_BASE = {words.SPANISH[name]: text for name, text in BASE.items()}


def outcome(folder, sheets):
    """The account of these sheets, or the error."""
    try:
        return read(folder, sheets, base={})
    except elrp.InputError as error:
        return str(error).replace(str(folder), "")


def typed_in(sheets):
    texts = (f"{name} {text}" for name, text in sheets.items() if text is not None)
    return " ".join(re.findall(r"\w+", " ".join(texts)))


def test_every_fault_is_translated_and_read_as_in_english(pseudo, tmp_path):
    for number, sheets in enumerate(FAULTS):
        folder = tmp_path / f"N{number}"
        found = outcome(folder, sheets)
        assert_translated(found, allowed=f"{OURS} {typed_in(sheets)}")
        with in_language("en"):
            english = outcome(folder, sheets)
        assert str(found).count("\n") == str(english).count("\n")
        if not isinstance(found, str):
            assert found.instance == english.instance


def test_an_upload_keeps_the_users_words(pseudo):
    upload = Upload()
    assert_translated(upload, repr(upload), allowed="xlsx")
    renamed = {name: text.replace("H1", "Children") for name, text in BASE.items()}
    renamed["vans"] = "id,capacity,Centre\nV1,120,5\nV2,90,6"
    sheets = renamed | {"Best": "1,2"}
    send(upload, "N1.xlsx", workbook(sheets))
    assert_translated(upload.text, allowed=f"{OURS} {typed_in(sheets)}", keeps=("Best", "'Centre'"))

    def spoil(book):
        book["vans"]["B2"] = "=1+1"
        book["vans"]["B3"] = "#REF!"

    for content in (workbook({}, spoil), b"PK broken"):
        with pytest.raises(elrp.InputError) as caught:
            from_bytes(content, "N1")
        assert_translated(caught.value, allowed="vans REF")


def test_a_message_names_the_users_own_sheet_and_heading(spanish, tmp_path):
    sheets = SPANISH_BASE | {"clientes": None, "Hospitales": BASE["customers"]}
    sheets["camiones"] = "id,Capacidad (kg),Costo por ruta\nT1,,-2.5"
    sheets["demanda"] += "\nZ9,1,2,3"
    assert outcome(tmp_path, sheets).splitlines()[1:] == [
        "- camiones.csv, fila 2, columna B: la celda está vacía: falta el valor de Capacidad (kg)",
        "- camiones.csv, fila 2, columna C: Costo por ruta no admite valores negativos, "
        "pero vale -2,5",
        "- demanda.csv, fila 5, columna A: 'Z9' no aparece en Hospitales.csv",
    ]
    with pytest.raises(elrp.InputError, match=r"^la hoja Furgonetas falta o está vacía$"):
        from_bytes(workbook({"Furgonetas": ""}, lambda book: book.remove(book["vans"])), "N1")


def test_many_errors_of_one_kind_are_reported_as_one(spanish, tmp_path):
    strangers = "".join(f"\n{name},1,2,3" for name in ("Norte", "H11", "Sur", "H22", "Oriente"))
    error = outcome(tmp_path, BASE | {"demand": BASE["demand"] + strangers})
    assert error.endswith("Lo mismo ocurre en 4 casos más: demand.csv, filas 6–9, columna A")


def test_every_spanish_word_that_we_advise_is_understood(spanish, tmp_path):
    untested = dict(words.SPANISH)
    for name in (*words.SHEETS.values(), "truck_distances", "van_distances"):
        role = name.replace("distances", "costs")
        assert reading.role_of(words.spelt(name))[0] == role
        untested.pop(name, None)
    for name in words.SETTINGS.values():
        assert words.SETTINGS[words.plain(words.spelt(name))] == name
        untested.pop(name, None)
    for name in untested.keys() - {"key", "value", "yes", "closed", "cost", "from \\ to"}:
        heading = words.spelt(name)
        is_loose = words.plain(heading) in words.OTHER_COLUMNS.get(name, ())
        assert is_loose or name in (words.column_name(heading), words.hours_column(heading))

    sheets = SPANISH_BASE | {"costos_furgonetas": MATRIX.replace("17", "-1")}
    (word,) = re.findall(r"la palabra (\w+)", outcome(tmp_path, sheets))
    sheets["costos_furgonetas"] = MATRIX.replace("17", word)
    sheets["demanda"] = "id,periodo,demanda\nH1,1,5\nH2,1,5\nH3,1,5"
    sheets["ajustes"] = "clave,valor\ndividir_cargas,sí"
    instance = outcome(tmp_path, sheets).instance
    assert instance.split and instance.van_costs[0, 2] == float("inf")


@pytest.mark.parametrize("name", ["shifts/everything", "santander-road", "places"])
def test_a_workbook_is_written_in_spanish_and_reads_back(name, tmp_path):
    makers = {"places": network, "santander-road": lambda: elrp.load(name)}
    instance = makers[name]() if name in makers else case(name)
    elrp.save(instance, tmp_path / "in.json")
    target = tmp_path / "out.xlsx"
    assert main(["convert", str(tmp_path / "in.json"), str(target), "--lang", "es"]) == 0
    again = elrp.load(target)
    assert again == instance and not again.input_warnings
    cells = set(text_of(target.read_bytes()).splitlines())
    assert cells.isdisjoint(words.SPANISH)
    assert cells >= {"furgonetas", "capacidad", *(PLACES if name == "places" else ["cerrada"])}


def test_a_folder_of_csv_files_is_the_same_in_both_languages(tmp_path):
    instance = replace(network(), notes=elrp.shipped_notes.SANTANDER_ROAD, split=True)
    customers = [replace(customer, demand=(5, 6, 7)) for customer in instance.customers]
    instance = replace(instance, customers=customers, period_labels=("Week 1", "Week 2", "Week 3"))
    files = []
    for language in ("en", "es"):
        with in_language(language):
            elrp.save(instance, tmp_path / language)
        files.append({path.name: path.read_bytes() for path in (tmp_path / language).iterdir()})
    assert files[0] == files[1] and b"Week 1" in files[1]["demand.csv"]


def test_the_spanish_template_is_the_same_network_and_is_never_overwritten(spanish, tmp_path):
    copy = copy_template(tmp_path)
    account = elrp.files.account_of(copy)
    assert repr(account).startswith("santander se leyó sin advertencias\n")
    english = elrp.load("santander")
    changes = {"notes": elrp.shipped_notes.shown_notes(english.notes)}
    for group in ("trucks", "vans"):
        pairs = zip(getattr(english, group), getattr(account.instance, group), strict=True)
        changes[group] = [replace(vehicle, id=renamed.id) for vehicle, renamed in pairs]
    assert account.instance == replace(english, **changes)
    assert account.instance.vans[0].id == "grande-1"
    assert account.instance.period_labels == ("Enero", "Febrero", "Marzo")
    assert set(text_of(copy.read_bytes()).splitlines()).isdisjoint(words.SPANISH)
    assert "centres" in openpyxl.load_workbook(elrp.files.locate("santander"), read_only=True)
    copy.write_bytes(b"my work")
    assert copy_template(tmp_path).read_bytes() == b"my work"
