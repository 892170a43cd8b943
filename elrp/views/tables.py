"""Tables for notebooks and pages: whole, with no row left out, and with users' text as text."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from elrp.display import amount, html_table, plain_html


@dataclass(frozen=True, repr=False)
class Tables:
    """Titled tables that display side by side."""

    frames: dict[str, pd.DataFrame]
    index: bool = True

    def __repr__(self) -> str:
        return "\n\n".join(
            f"{title}\n{_as_text(frame).to_string(index=self.index)}".strip("\n")
            for title, frame in self.frames.items()
        )

    def _repr_html_(self) -> str:
        blocks = "".join(
            f"<div><b>{plain_html(title)}</b>{table_html(frame, self.index)}</div>"
            for title, frame in self.frames.items()
        )
        return f'<div style="display:flex;flex-wrap:wrap;gap:0 2em">{blocks}</div>'


def show(frames: pd.DataFrame | dict[str, pd.DataFrame], index: bool = True) -> Tables:
    """Display one table, or several by title, in full. Numbers keep at most three decimals."""
    return Tables(frames if isinstance(frames, dict) else {"": frames}, index)


def table_html(frame: pd.DataFrame, index: bool = True) -> str:
    """A table as HTML in which every cell and label is plain text."""
    corner = [name or "" for name in frame.index.names] if index else []
    rows = []
    for label, *values in frame.itertuples(name=None):
        labels = label if isinstance(label, tuple) else (label,)
        rows.append([_text(value) for value in (*labels[: len(corner)], *values)])
    return html_table([_text(name) for name in (*corner, *frame.columns)], rows, len(corner))


def _as_text(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.map(_text).rename(index=_text, columns=_text)


def _text(value: Any) -> str:
    if isinstance(value, tuple | list):
        return " ".join(map(_text, value))
    if pd.isna(value):
        return ""
    is_amount = isinstance(value, float) or (type(value) is int and abs(value) >= 10_000)
    return amount(value + 0.0) if is_amount else str(value)
