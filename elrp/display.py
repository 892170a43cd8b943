"""How an instance, a plan or a result describes itself, as text and in Jupyter."""

from html import escape


def amount(value: float) -> str:
    """A number for people: thousands marked, and no more decimals than it needs."""
    if 0 < abs(value) < 0.1:
        return f"{value:.3g}"
    return f"{value:,.3f}".rstrip("0").rstrip(".")


class Summarised:
    """Gives a class both displays from one title and one list of (label, text) rows."""

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        raise NotImplementedError

    def __repr__(self) -> str:
        title, rows = self._summary()
        width = max((len(label) for label, _ in rows), default=0)
        return "\n".join([title, *(f"  {label:<{width}}  {text}" for label, text in rows)])

    def _repr_html_(self) -> str:
        title, rows = self._summary()
        left = 'style="text-align:left"'
        body = "".join(
            f"<tr><th {left}>{plain_html(label)}</th><td {left}>{plain_html(text)}</td></tr>"
            for label, text in rows
        )
        return f"<p><b>{plain_html(title)}</b></p><table>{body}</table>"


def plain_html(text: object) -> str:
    """Text that stays text in HTML. Jupyter finds no formula where each $ stands alone."""
    return escape(str(text)).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")
