"""The package's messages: each is marked as gettext needs, and has a translation that fits it."""

import argparse
import ast
import re
from pathlib import Path
from string import Formatter

import pytest
from babel.numbers import format_decimal
from hypothesis import given
from hypothesis import strategies as st

import elrp
from elrp.display import amount, amounts
from elrp.language import current_language, in_language, localised, tr, tr_plural
from elrp.workers import Workers
from scripts import translate
from tests.helpers import ROOT

AGAIN = "run `python -m scripts.translate`"
CATALOGUE = translate.package_catalogue("es")
KNOWN = translate.translations(CATALOGUE)
MODULES = {
    path.relative_to(ROOT).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
    for path in sorted((ROOT / "elrp").rglob("*.py"))
}


def marker_calls(tree):
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    return [call for call in calls if getattr(call.func, "id", None) in translate.MARKERS]


def key_of(call):
    """A call's message and context as the catalogue has them, or None if it names a constant."""
    texts = [node.value for node in call.args if isinstance(node, ast.Constant)]
    if call.func.id == "tr_context":
        return texts[1], texts[0]
    if call.func.id == "tr_plural":
        return (texts[0], texts[1]), None
    return (texts[0], None) if texts else None


def gaps(text):
    """Each gap with its layout. argparse's own are written as %(name)s."""
    found = {part[1:] for part in Formatter().parse(text) if part[1] is not None}
    return found | set(re.findall(r"%\(\w+\)[sr]|%[sr]", text))


def test_the_catalogue_holds_what_babel_extracts_and_is_compiled():
    extracted = {(entry.id, entry.context) for entry in translate.package_messages() if entry.id}
    assert extracted == set(KNOWN), AGAIN
    for path in CATALOGUE.parent.glob("*.po"):
        assert path.with_suffix(".mo").read_bytes() == translate.compiled(path), AGAIN


def test_every_marked_message_is_whole_and_extracted_and_has_its_gaps_filled():
    for file, tree in MODULES.items():
        for call in marker_calls(tree):
            place = f"{file}:{call.lineno}"
            assert not isinstance(call.args[0], ast.JoinedStr | ast.BinOp | ast.IfExp), place
            if not (key := key_of(call)):
                continue
            assert key in KNOWN, place  # Babel does not look inside an f-string
            filled = {keyword.arg for keyword in call.keywords}
            if filled and None not in filled:
                text = key[0][1] if call.func.id == "tr_plural" else key[0]
                named = {gap[0] for gap in gaps(text) if isinstance(gap, tuple)}
                assert named - {"count"} == filled - {"count"}, place


def test_no_error_is_raised_with_unmarked_words():
    for file, tree in MODULES.items():
        for statement in (node for node in ast.walk(tree) if isinstance(node, ast.Raise)):
            marked = {text for call in marker_calls(statement) for text in call.args}
            texts = (n for n in ast.walk(statement) if isinstance(n, ast.Constant))
            phrases = [n.value for n in texts if n not in marked and " " in str(n.value)]
            phrases = [text for text in phrases if re.search("[a-z]{2}", text)]
            assert phrases == [] or file == "elrp/compat/__init__.py", file  # which imitates Python


def test_nothing_is_translated_on_import_when_the_language_is_not_yet_known():
    for file, tree in MODULES.items():
        functions = [n for n in ast.walk(tree) if isinstance(n, ast.FunctionDef)]
        bodies = [statement for function in functions for statement in function.body]
        bodies += [node.body for node in ast.walk(tree) if isinstance(node, ast.Lambda)]
        later = {call for body in bodies for call in marker_calls(body)}
        early = [c.lineno for c in marker_calls(tree) if c not in later and c.func.id != "tr_noop"]
        assert early == [], file


@pytest.mark.parametrize("domain", ["elrp", "argparse"])
def test_a_translation_has_the_gaps_of_its_message(domain):
    known = translate.translations(translate.package_catalogue("es", domain))
    for (english, _), spanish in known.items():
        if isinstance(english, str):
            assert gaps(spanish) == gaps(english), english
        else:  # a singular may say "one" in place of its count
            assert gaps(spanish[1]) == gaps(english[1]), english
            lacking = gaps(english[0]) - gaps(spanish[0])
            assert {gap[0] for gap in lacking} <= {"count"}, english
            assert gaps(spanish[0]) <= gaps(english[0]) | gaps(english[1]), english


def test_the_words_that_we_translate_for_argparse_are_its_own():
    source = Path(argparse.__file__).read_text(encoding="utf-8")
    known = translate.translations(translate.package_catalogue("es", "argparse"))
    unknown = [text for text, _ in known if text.strip() not in source]
    assert all("invalid choice" in text for text in unknown)  # its wording varies with the version


@given(st.integers(-(10**12), 10**12))
def test_an_amount_is_written_as_babel_writes_it_for_colombia(thousandths):
    value = thousandths / 1000
    with in_language("es"):
        assert amount(value) == format_decimal(value, locale="es_CO")
    assert amount(value) == format_decimal(value, locale="en_GB")


def test_only_numbers_follow_the_language(spanish):
    assert f"{localised(1302):,} {localised(0.125):.1%} {localised('1,302')}" == "1.302 12,5% 1,302"
    assert amounts([1000, 2.5]) == "1.000; 2,5"
    message = "{key} must not be negative, but is {value}"
    assert tr(message, key="{best}, 1.5", value=-1.5).startswith("{best}, 1.5 no ")
    assert tr(message, key="x", value=-1.5).endswith(" -1,5")
    with pytest.raises(elrp.InputError, match=r"^seed debe ser .* 1\.5$"):  # as it was typed
        elrp.generate(3, seed=1.5)


def test_an_empty_message_stays_empty(spanish):
    assert tr("") == ""


def test_a_plural_has_both_forms(spanish):
    forms = ("{count} more row in .periods", "{count} more rows in .periods")
    assert [tr_plural(*forms, n).split()[1] for n in (0, 1, 2)] == ["filas", "fila", "filas"]


def test_an_unknown_language_is_refused_and_changes_nothing():
    with pytest.raises(elrp.InputError, match="language must be one of en, es, not 'fr'"):
        elrp.use_language("fr")
    assert current_language() == "en"


def test_a_worker_uses_the_language_of_its_parent(spanish):
    with Workers(2, dict) as workers:
        assert workers.pool.submit(current_language).result() == "es"
