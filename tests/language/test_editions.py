"""The Spanish edition: in step with the English one, with its numbers, and handed out."""

import ast
import re
import subprocess
import sys
from collections import Counter

import nbformat
import pytest
from elrp.course.language import catalogue
from elrp.course.language.translator import GAP, Translator

from elrp.cli import main
from elrp.course.exercises import RIGHT, mark
from scripts import translate
from scripts.passages import changed_prose
from tests.helpers import ROOT
from tests.lessons import NOTEBOOKS, exercises, read, solutions

AGAIN = "run `python -m scripts.translate`"
each_lesson = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def twin(path):
    return read(translate.target_of(path, "es"))


@pytest.mark.parametrize("path", [*translate.PAGES, *NOTEBOOKS], ids=lambda path: path.stem)
def test_every_passage_is_translated_and_the_edition_is_made_from_those(path):
    known = catalogue("es", path.stem)
    assert set(translate.passages(path, "es")) == set(known), AGAIN
    made = translate.translated(path, known.__getitem__, "es")
    if path.suffix == ".md":
        assert made == translate.target_of(path, "es").read_text(encoding="utf-8"), AGAIN
    else:
        assert translate.sources(made) == translate.sources(twin(path)), AGAIN


def test_every_phrase_of_the_package_is_translated_with_its_own_gaps():
    known = catalogue("es", "package")
    assert set(translate.package_passages(known)) == set(known), AGAIN
    for english, spanish in known.items():
        assert set(GAP.findall(spanish)) <= set(GAP.findall(english)), english


def test_a_changed_passage_has_no_translation():
    page = translate.PAGES[0].read_text(encoding="utf-8").replace("ten\nminutes", "five\nminutes")
    with pytest.raises(KeyError, match="five"):
        changed_prose(page, catalogue("es", "instructors").__getitem__)


def numbers(cell):
    shown = (o.get("text") or o.get("data", {}).get("text/plain", "") for o in cell.outputs)
    text = re.sub(r"<Figure size.*|<pandas.*|<IPython.*", "", " ".join(shown))
    tables = (o.get("data", {}).get("text/html", "") for o in cell.outputs)
    text = re.sub(r"(?s)<style.*?</style>|<[^>]*>", " ", " ".join(tables)) or text
    return Counter(re.findall(r"\d[\d,]*\.\d+|\d+,\d+|\d{3,}", text))


def names(cell):
    return [node.id for node in ast.walk(ast.parse(cell.source)) if isinstance(node, ast.Name)]


@each_lesson
def test_a_spanish_lesson_has_the_names_and_the_numbers_of_its_twin(path):
    for english, spanish in zip(read(path).cells, twin(path).cells, strict=True):
        if english.cell_type == "code":
            assert spanish.execution_count == english.execution_count
            assert set(names(spanish)) - {"use_language"} == set(names(english))
            if "NBVAL_IGNORE_OUTPUT" not in english.source:
                assert numbers(spanish) == numbers(english), english.source


@pytest.mark.parametrize("path", NOTEBOOKS[1:], ids=lambda path: path.stem)
def test_the_spanish_solutions_pass(path):
    book = twin(path)
    for name, solution in zip(exercises(book), solutions(book), strict=True):
        exec(f"import numpy as np\nimport pandas as pd\nimport elrp\n{solution}", found := {})
        assert mark(name, found, seed=0).state == RIGHT


@pytest.mark.parametrize(
    ("english", "spanish"),
    [
        ("period 2: R1 gets 5, but needs 7", "periodo 2: R1 recibe 5, pero necesita 7"),
        ("Hint: Room is capacity minus load.", "Pista: El espacio es la capacidad menos la carga."),
        ("Best van in town", "Best van in town"),
    ],
)
def test_finished_text_is_translated_by_its_shape(english, spanish):
    assert Translator(catalogue("es", "package"))(english) == spanish


def test_markup_keeps_its_code_and_its_escapes():
    page = "<td>cost</td><td>&lt;b&gt;, van</td><pre>cost</pre>"
    wanted = "<td>costo</td><td>&lt;b&gt;, furgoneta</td><pre>cost</pre>"
    assert Translator({"cost": "costo", "van": "furgoneta"}).markup(page) == wanted


@pytest.mark.parametrize(("first", "second"), [("es", "en"), ("en", "es")])
def test_an_edition_is_handed_out_in_place_of_the_other_but_never_over_it(first, second, tmp_path):
    editions = {"en": ROOT / "notebooks", "es": ROOT / "notebooks-es"}
    for language, folder in ((first, "notebooks"), (second, f"notebooks-{second}")):
        assert not (tmp_path / folder).exists()
        assert main(["lab", str(tmp_path), "--lang", language, "--copy-only"]) == 0
        for path in NOTEBOOKS:
            source = editions[language] / path.name
            assert (tmp_path / folder / path.name).read_bytes() == source.read_bytes()


@pytest.mark.slow
def test_a_spanish_notebook_is_graded(tmp_path):
    book = twin(ROOT / "notebooks" / "02_encoding.ipynb")
    next(iter(exercises(book).values())).source = solutions(book)[0]
    nbformat.write(book, tmp_path / "one_02_encoding.ipynb")
    assert main(["grade", str(tmp_path)]) == 0
    marks = (tmp_path / "grades.csv").read_text(encoding="utf-8-sig").splitlines()
    assert marks[1] == "one,right,not yet tried,not yet tried,1"


def test_labels_that_are_drawn_as_shapes_are_translated_too():
    code = """
from elrp.course import use_language
from elrp.course.pictures import individuals
spanish = individuals.outline_of("de 115", 0).vertices
use_language("es")
assert individuals.outline_of("of 115", 0).vertices.tolist() == spanish.tolist()"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_gap_does_not_span_two_sentences():
    messages = {"You beat the {t1} by {t2}.": "Por {t2} gana a {t1}.", "You tie.": "Empata."}
    assert Translator(messages)("You beat the GA by 1%. You tie.") == "Por 1% gana a GA. Empata."
