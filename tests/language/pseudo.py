"""A pseudo-language that shows what was translated, and ways to gather all the text a user sees.

Every message of the catalogue is put in brackets, and its letters become Cyrillic ones. Its gaps
stay as they are, so Latin letters in the output are either a user's words or untranslated English.
"""

import io
import re
from dataclasses import replace
from html import unescape
from string import ascii_letters

import ipywidgets
import openpyxl
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

import elrp
from elrp.course.widgets import Panel

# Each is also a word of our own messages, which a translator of finished text would change.
PLACES = ("Children", "Best", "Centre")
CYRILLIC = str.maketrans(ascii_letters, "абцдефгхижклмнопщрстувшюызАБЦДЕФГХИЖКЛМНОПЩРСТУВШЮЫЗ")
NOT_PROSE = r"(\{[^{}]*\}|%(?:\(\w+\))?[sr]|<[^<>]*>|&\w+;|\$[^$]*\$)"  # gaps, markup and formulas


def bracketed(message):
    parts = re.split(NOT_PROSE, message)
    parts[::2] = [part.translate(CYRILLIC) for part in parts[::2]]
    return f"⟦{''.join(parts)}⟧"


def english_in(text, allowed=""):
    """The words outside any message, but for ids such as R1, PLACES and the `allowed` words."""
    words = set(re.findall(r"(?<![\w\\])[A-Za-z_][A-Za-z_]+(?!\w)", text))
    return sorted(words - {*PLACES, *allowed.split()})


def assert_translated(*shown, allowed="", keeps=()):
    """All that is `shown` has messages, no English but `allowed`, and each text that it `keeps`."""
    text = "\n".join(map(text_of, shown))
    assert "⟦" in text, text
    assert english_in(text, allowed) == [], text
    assert [own for own in keeps if own not in text] == [], text


def text_of(shown):
    """What a user reads in a figure, a widget, a workbook's bytes, or anything with a display."""
    if isinstance(shown, Figure):
        FigureCanvasAgg(shown).draw()  # which writes the ticks
        texts = [text.get_text() for text in shown.findobj(Text) if text.get_visible()]
        return re.sub(r"(?<!\\)\$.*?\$", "", "\n".join(texts))
    if isinstance(shown, ipywidgets.Widget):
        return "\n".join(_widget_texts(shown))
    if isinstance(shown, bytes):
        book = openpyxl.load_workbook(io.BytesIO(shown))
        values = [value for sheet in book for row in sheet.values for value in row]
        return "\n".join([*book.sheetnames, *(v for v in values if isinstance(v, str))])
    if hasattr(shown, "_repr_html_"):
        return f"{shown!r}\n{page_text(shown._repr_html_())}"
    return str(shown)


def page_text(html):
    """A page's text, with that of its tooltips and pictures' descriptions."""
    html = re.sub(r"(?s)<(style|script|svg:defs)\b.*?</\1>", " ", html)
    described = re.findall(r'\b(?:title|alt|aria-label|placeholder)="([^"]*)"', html)
    return unescape(" ".join([re.sub(r"<[^>]*>", " ", html), *described]))


def _widget_texts(widget):
    for trait in ("description", "tooltip", "placeholder"):
        yield getattr(widget, trait, None) or ""
    yield from getattr(widget, "_options_labels", ())
    yield from getattr(widget, "titles", ())
    if isinstance(widget, ipywidgets.HTML | ipywidgets.Label):
        yield page_text(widget.value)
    if isinstance(widget, Panel) and widget.renderer.figure:
        yield text_of(widget.renderer.figure)
    for child in getattr(widget, "children", ()):
        yield from _widget_texts(child)


def with_places(instance):
    """The instance as N1, whose first customer, centre and depot take PLACES as id and name."""
    changes = {}
    for group, place in zip(("customers", "centres", "depots"), ("Children", "Centre", "Best")):
        first, *others = getattr(instance, group)
        changes[group] = [replace(first, id=place, name=place), *others]
    return replace(instance, name="N1", notes="", **changes)


def network():
    """A small instance with those places, all of which a good plan uses."""
    return with_places(elrp.generate(6, 2, centres=2, depots=1, seed=1))
