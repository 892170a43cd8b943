"""The passages of a notebook, a page or a module, and how to put others in their place.

One walk serves both to list the passages and to replace them: `change` gets each, and returns it or
its translation.
"""

import ast
import copy
import re
from collections.abc import Callable, Iterator
from typing import Any

Change = Callable[[str], str]
IN_CODE = re.compile(r'# .*|"""(?s:.*?)"""|"(?:[^"\\\n]|\\.)*"|\'[^\'\n]*\'')
WORDS = re.compile(r"[A-Za-z]{2}")


def changed_code(source: str, change: Change) -> str:
    """Comments, docstrings, and strings of several words. Names and keys of one word stay."""

    def one(found: re.Match[str]) -> str:
        opening = next(mark for mark in ("# ", '"""', '"', "'") if found[0].startswith(mark))
        closing = opening.strip("# ")
        text = found[0].removeprefix(opening).removesuffix(closing)
        is_phrase = opening == "# " or " " in re.sub(r"\{.*?\}", "", text)
        is_passage = is_phrase and WORDS.search(text) and not text.startswith(("NBVAL", "noqa"))
        return opening + (change(text) if is_passage else text) + closing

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
            parts[n] = "".join(change(p) if yes else p for p, yes in zip(paragraphs, has_words))
    return "".join(parts)


def changed_notebook(book: Any, change: Change, language: str) -> Any:
    """A copy of the notebook, whose first lines also ask the package for that language."""
    book = copy.deepcopy(book)
    for cell in book.cells:
        walk = changed_code if cell.cell_type == "code" else changed_prose
        cell.source = walk(cell.source, change)
    setup = next(cell for cell in book.cells if "check_parameters(" in cell.source)
    setup.source = re.sub(r"(from elrp.course import .*)", r"\1, use_language", setup.source)
    setup.source += f'\nuse_language("{language}")'
    return book


def messages_in(source: str) -> Iterator[str]:
    """Every text of a module but its docstrings, with a gap for each value that is put into it."""
    tree = ast.parse(source)
    nested: list[ast.expr | None] = []
    nested += [part for n in ast.walk(tree) if isinstance(n, ast.JoinedStr) for part in n.values]
    nested += [n.value for n in ast.walk(tree) if isinstance(n, ast.Expr)]
    nested += [n.format_spec for n in ast.walk(tree) if isinstance(n, ast.FormattedValue)]
    skipped = set(map(id, nested))
    for node in (node for node in ast.walk(tree) if id(node) not in skipped):
        if isinstance(node, ast.JoinedStr):
            yield "".join(_with_gaps(node))
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value


def _with_gaps(text: ast.JoinedStr) -> Iterator[str]:
    gaps = 0
    for part in text.values:
        if isinstance(part, ast.Constant):
            yield str(part.value)
        elif isinstance(part, ast.FormattedValue):
            gaps += 1
            layout = ast.unparse(part.format_spec)[2:-1] if part.format_spec else ""
            is_number = layout.endswith(tuple(",fg%d")) or re.match(
                r"(amount|len|_up)\(", ast.unparse(part.value)
            )
            yield f"{{{'n' if is_number else 't'}{gaps}}}"
