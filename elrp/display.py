"""Numbers, tables and summaries for people, as text and as HTML."""

from collections.abc import Iterable, Sequence
from html import escape

from elrp.language import localised


def amount(value: float) -> str:
    """A number for people: thousands marked, and no more decimals than it needs."""
    if 0 < abs(value) < 0.1:
        return f"{localised(value):.3g}"
    return f"{localised(value):,.3f}".rstrip("0").rstrip(".,")


def amounts(values: Iterable[float]) -> str:
    """Several such numbers. Where the comma is the decimal mark, it cannot also divide them."""
    separator = "; " if "," in amount(0.5) else ", "
    return separator.join(map(amount, values))


def plain_html(text: object) -> str:
    """Text that stays text in HTML. Jupyter finds no formula where each $ stands alone."""
    return escape(str(text)).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def html_table(header: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 0) -> str:
    """A table in which every cell is plain text. The first `labels` cells of a row are headings."""

    def cells(tag: str, texts: Sequence[str]) -> str:
        return "".join(f"<{tag}>{plain_html(text)}</{tag}>" for text in texts)

    body = "".join(f"<tr>{cells('th', r[:labels])}{cells('td', r[labels:])}</tr>" for r in rows)
    return f"<table><thead><tr>{cells('th', header)}</tr></thead><tbody>{body}</tbody></table>"


def text_table(rows: Sequence[Sequence[str]], align: str = "<") -> str:
    """Indented columns. All but the first are aligned left ("<") or right (">")."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    lines = []
    for first, *rest in rows:
        cells = [f"{text:{align}{width}}" for text, width in zip(rest, widths[1:])]
        lines.append("  ".join(["", first.ljust(widths[0]), *cells]).rstrip())
    return "\n".join(lines)


class Summarised:
    """Gives a class both displays from one title and one list of (label, text) rows."""

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        raise NotImplementedError

    def __repr__(self) -> str:
        title, rows = self._summary()
        return f"{title}\n{text_table(rows)}"

    def _repr_html_(self) -> str:
        title, rows = self._summary()
        left = 'style="text-align:left"'
        body = "".join(
            f"<tr><th {left}>{plain_html(label)}</th><td {left}>{plain_html(text)}</td></tr>"
            for label, text in rows
        )
        return f"<p><b>{plain_html(title)}</b></p><table>{body}</table>"
