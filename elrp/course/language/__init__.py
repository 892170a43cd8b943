"""The course in other languages, from gettext catalogues: one folder of them for each language.

A lesson's own text is translated when its notebook is made. What the package says is translated on
its way to the screen (`screen`), so the code that a student calls has one language.
"""

from pathlib import Path

from elrp.errors import require_choice

FOLDER = Path(__file__).parent
LANGUAGES = ("en", *sorted(path.parent.name for path in FOLDER.glob("*/package.po")))


def catalogue(language: str, name: str) -> dict[str, str]:
    """The translations of a lesson, a page or the "package". Those marked fuzzy are left out."""
    from babel.messages.pofile import read_po

    require_choice("the language", language, LANGUAGES[1:])
    with (FOLDER / language / f"{name}.po").open("rb") as file:
        entries = [entry for entry in read_po(file) if entry.id and entry.string]
    return {str(entry.id): str(entry.string) for entry in entries if not entry.fuzzy}


def use_language(language: str) -> None:
    """From now on, show this kernel's figures, panels, tables and messages in that language."""
    from elrp.course.language.screen import install
    from elrp.course.language.translator import Translator

    install(Translator({} if language == "en" else catalogue(language, "package")))
