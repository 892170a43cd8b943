"""The passages of a lesson or a page, and how to put their translations in their place.

One walk serves both to list the passages and to replace them: `change` gets each with its context,
and returns it or its translation. Every string of a lesson's code that could be a word is a
passage. The translator repeats those that the code needs as they are, such as keys and options.
"""

import copy
import re
from collections.abc import Callable
from typing import Any

Change = Callable[[str, str | None], str]
IN_CODE = re.compile(
    r"(?P<keyword>\b(?:[xy]?label|title)=)?(?P<f>\bf(?=[\"']))?"
    r"""(?P<quoted># .*|\"\"\"(?s:.*?)\"\"\"|"(?:[^"\\\n]|\\.)*"|'[^'\n]*')"""
)
WORDS = re.compile(r"[A-Za-z]{2}")
NAME = re.compile(r"\S*(_|[./]\w)\S*|[^a-z\s]*")  # such as if_better, plan.xlsx and FO
NUMBER_GAP = re.compile(
    r"\{([^{}]+):([-+<> z\d]*(?:,|,?(?:\.\d+)?[efg%]))\}"
)  # such as {cost:,.0f}
SET_UP = re.compile(r"^(?=views\.use_style\(|check_parameters\()", re.MULTILINE)


def changed_code(source: str, change: Change) -> str:
    """Comments, docstrings and strings. The numbers in an f-string then follow the language."""

    def one(found: re.Match[str]) -> str:
        quoted = found["quoted"]
        opening = next(mark for mark in ("# ", '"""', '"', "'") if quoted.startswith(mark))
        closing = opening.strip("# ")
        text = quoted.removeprefix(opening).removesuffix(closing)
        words = re.sub(r"\{[^{}\"']*\}", "", text) if found["f"] else text
        if WORDS.search(words) and not NAME.fullmatch(words) and not text.startswith("NBVAL"):
            # In label="period" the word is shown, though elsewhere it may be a column's name.
            text = change(text, "label" if found["keyword"] and " " not in text else None)
        if found["f"]:
            text = NUMBER_GAP.sub(r"{localised(\1):\2}", text)
        return found[0].removesuffix(quoted) + opening + text + closing

    return IN_CODE.sub(one, source)


def changed_prose(source: str, change: Change) -> str:
    """Paragraph by paragraph. A block of Python is treated as code, and any other block stays."""
    parts = re.split(r"(^```.*?^```)", source, flags=re.DOTALL | re.MULTILINE)
    for n, part in enumerate(parts):
        if part.startswith("```python"):
            parts[n] = changed_code(part, change)
        elif not part.startswith("```"):
            paragraphs = re.split(r"(\n\n+|\A\n|\n\Z)", part)
            has_words = (WORDS.search(re.sub(r"</?\w+>|\\\w+", "", own)) for own in paragraphs)
            parts[n] = "".join(
                change(p, None) if yes else p for p, yes in zip(paragraphs, has_words)
            )
    return "".join(parts)


def changed_notebook(book: Any, change: Change, language: str) -> Any:
    """A copy of the notebook, whose first lines also ask the package for that language."""
    book = copy.deepcopy(book)
    for cell in book.cells:
        walk = changed_code if cell.cell_type == "code" else changed_prose
        cell.source = walk(cell.source, change)
    setup = next(cell for cell in book.cells if "check_parameters(" in cell.source)
    call = f'use_language("{language}")'
    names = "use_language"
    if any("localised(" in cell.source for cell in book.cells):
        call += "  # " + change("localised(x) then writes a number in this language's way", None)
        names = "localised, use_language"
    setup.source = re.sub(r"(from elrp.course import .*)", rf"\1, {names}", setup.source)
    # Not at the cell's end, where it would hide the picture that the cell shows.
    setup.source = SET_UP.sub(call + "\n", setup.source, count=1)
    return book
