"""A plan as one HTML page that needs no other file."""

import warnings
from base64 import b64encode
from html import escape

import matplotlib
import pandas as pd

from elrp.display import amount, plain_html
from elrp.files.plan_tables import FORMATS, plan_tables
from elrp.result import Result
from elrp.views.costs import plot_cost_split
from elrp.views.network import plot_network
from elrp.views.style import STYLE, Figure, png
from elrp.views.tables import table_html

CSS = """
body { font: 15px/1.45 system-ui, sans-serif; color: #222; max-width: 62em; margin: 2em auto;
       padding: 0 1em; background: white }
table { border-collapse: collapse; margin: 0.6em 0 1.2em }
th, td { text-align: left; padding: 0.2em 0.8em; border-bottom: 1px solid #ddd }
img { max-width: 100% }
summary { cursor: pointer; margin: 0.4em 0 }
"""


def plan_page(result: Result) -> str:
    """The summary, the costs and the sites, then each period's map, trips and use of capacity."""
    tables = {title: _frame(rows) for title, rows in plan_tables(result).items()}
    title = f"Plan for {result.instance.name}"
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the tables still show such a name in full
        parts = [
            f"<h1>{plain_html(title)}</h1>",
            table_html(tables["summary"], index=False),
            f"<h2>Cost: {amount(round(result.cost, 2))}</h2>",
            _picture(plot_cost_split(result.split), "The cost, term by term"),
            table_html(tables["costs"], index=False),
            "<h2>Open sites</h2>",
            table_html(tables["sites"], index=False),
        ]
        for t in range(1, result.instance.periods + 1):
            figure = plot_network(result.instance, result.plan, t)
            parts += [f"<h2>Period {t}</h2>", _picture(figure, f"The trips of period {t}")]
            for name, label in (("trips", "Every stop"), ("capacity", "Use of capacity")):
                rows = tables[name][tables[name]["period"] == t].drop(columns="period")
                parts.append(
                    f"<details><summary>{label}</summary>{table_html(rows, False)}</details>"
                )
    head = f'<meta charset="utf-8"><title>{escape(title)}</title><style>{CSS}</style>'
    head += '<meta name="viewport" content="width=device-width, initial-scale=1">'
    body = "\n".join(parts)
    return f'<!doctype html>\n<html lang="en"><head>{head}</head><body>\n{body}\n</body></html>\n'


def _frame(rows: list[list]) -> pd.DataFrame:
    frame = pd.DataFrame(rows[1:], columns=rows[0], dtype=object)
    for column in set(frame) & set(FORMATS):
        layout = "{:.1%}" if FORMATS[column].endswith("%") else "{:,.2f}"
        frame[column] = frame[column].map(layout.format)
    return frame


def _picture(figure: Figure, description: str) -> str:
    return (
        f'<img alt="{description}" src="data:image/png;base64,{b64encode(png(figure)).decode()}">'
    )
