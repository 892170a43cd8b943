"""The language of what the package says: ordinary gettext, with numbers written as Babel directs.

A message is marked where it is written, as a whole sentence with named gaps:

    tr("{site} handles {load:,.0f}", site=site.id, load=load)

Only the sentence is translated. Text in a gap stays as it is, and a number in a gap gets the
language's decimal and thousands marks. The catalogues are in `locale/`.
"""

import gettext
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

FOLDER = Path(__file__).with_name("locale")
LOCALES = {"en": "en_GB", "es": "es_CO"}  # whose way of writing numbers and lists each one follows
LANGUAGES = tuple(LOCALES)


class _Language(NamedTuple):
    code: str
    messages: gettext.NullTranslations
    number_marks: dict[int, str]  # what stands for Python's point and comma


_ENGLISH = _Language("en", gettext.NullTranslations(), {})
_current = _ENGLISH


def use_language(language: str) -> None:
    """From now on, write messages, figures, panels, pages and workbooks in "en" or "es"."""
    from elrp.errors import require_choice  # whose own messages need this module

    global _current
    require_choice("language", language, LANGUAGES)
    _current = _ENGLISH if language == "en" else _load(language)


def _load(language: str) -> _Language:
    from babel.numbers import get_decimal_symbol, get_group_symbol

    locale = LOCALES[language]
    marks = str.maketrans({".": get_decimal_symbol(locale), ",": get_group_symbol(locale)})
    return _Language(language, gettext.translation("elrp", FOLDER, [language]), marks)


def current_language() -> str:
    """The language in use, as another process would pass it to `use_language`."""
    return _current.code


@contextmanager
def in_language(language: str) -> Iterator[None]:
    """Use that language for a while, and then the one from before."""
    before = current_language()
    use_language(language)
    try:
        yield
    finally:
        use_language(before)


def tr(message: str, /, **gaps: Any) -> str:
    """The message in the language in use, with its gaps filled."""
    if not message:  # gettext would answer with the catalogue's header
        return ""
    return _filled(_current.messages.gettext(message), gaps)


def tr_plural(singular: str, plural: str, count: int, /, **gaps: Any) -> str:
    """Likewise, in the form that suits `count`, which also fills the gap {count}."""
    return _filled(_current.messages.ngettext(singular, plural, count), {"count": count, **gaps})


def tr_context(context: str, message: str, /, **gaps: Any) -> str:
    """Likewise, for English words that have two meanings. The context tells a translator which."""
    return _filled(_current.messages.pgettext(context, message), gaps)


def tr_noop(message: str) -> str:
    """Mark a message for the catalogue, but leave it in English until `tr` is called on it."""
    return message


def _filled(message: str, gaps: dict[str, Any]) -> str:
    if not gaps:
        return message
    return message.format_map({name: localised(value) for name, value in gaps.items()})


def localised(value: Any) -> Any:
    """For an f-string: f"{localised(cost):,.1f}" is 1,302.5 in English and 1.302,5 in Spanish."""
    is_affected = _current.number_marks and isinstance(value, Real)
    return _LocalNumber(value) if is_affected else value


def with_local_marks(number: str) -> str:
    """A number as Python writes it, with the language's decimal and thousands marks instead."""
    return number.translate(_current.number_marks)


@dataclass(frozen=True, repr=False)
class _LocalNumber:
    """Python lays out and rounds the number, so that every language shows the same digits."""

    number: Any

    def __format__(self, layout: str) -> str:
        return with_local_marks(format(self.number, layout))

    def __str__(self) -> str:
        return format(self)

    def __repr__(self) -> str:
        return repr(self.number)  # {value!r} quotes what a user typed


def all_of(names: Iterable[str]) -> str:
    """Such as "R1, R2 and R3"."""
    return _list(names, "standard")


def one_of(names: Iterable[str]) -> str:
    """Such as "R1, R2 or R3"."""
    return _list(names, "or")


def _list(names: Iterable[str], style: Any) -> str:
    from babel.lists import format_list

    return format_list(list(names), style, LOCALES[_current.code])
