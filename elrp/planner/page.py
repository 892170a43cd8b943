"""A plan as one HTML page that needs no other file, and no connection."""

import json
import warnings
from base64 import b64encode
from collections.abc import Iterator
from html import escape
from importlib.resources import files
from typing import Any

import matplotlib
import pandas as pd

from elrp.display import amount, plain_html
from elrp.planner.compare import Comparison
from elrp.planner.driver_sheets import DriverSheet, driver_sheets, period_name
from elrp.planner.geojson import plan_to_geojson, unlocated
from elrp.planner.plan_tables import FORMATS, plan_tables
from elrp.planner.sheets.writing import Heading
from elrp.result import Result
from elrp.views.costs import plot_cost_split
from elrp.views.network import add_legend, plot_network
from elrp.views.style import PALETTE, STYLE, Figure, png, subplots
from elrp.views.tables import table_html

CSS = """
body { font: 15px/1.45 system-ui, sans-serif; color: #222; max-width: 62em; margin: 2em auto;
       padding: 0 1em; background: white }
table { border-collapse: collapse; margin: 0.6em 0 1.2em }
th, td { text-align: left; padding: 0.2em 0.8em; border-bottom: 1px solid #ddd }
img { max-width: 100% }
summary { cursor: pointer; margin: 0.4em 0 }
#map { height: 34em; margin: 0.6em 0; background: #f4f4f0 }
#map .site { font-size: 28px; line-height: 28px; text-align: center }
.sheet { break-before: page }
.sheet table { width: 100% }
.sheet tr { break-inside: avoid }
.sheet :is(td, th) { border: 1px solid #999; padding: 0.25em 0.4em }
.sheet td:first-child { white-space: nowrap }
.sheet td:nth-child(2) { width: 38% }
.sheet :is(td, th):nth-child(n + 4) { text-align: right }
.sheet th:last-child { width: 15%; text-align: left }
.sheet thead td:only-child { border: 0; padding: 0; white-space: normal }
.sheet .trip { font-weight: bold; background: #eee; break-after: avoid }
@media print { body { font-size: 9.5pt; margin: 0 } .on-screen, details { display: none } }
"""


def plan_page(result: Result) -> str:
    """The summary, the costs and the sites; each period's trips; and then the drivers' sheets."""
    instance = result.instance
    tables = {title: _frame(rows) for title, rows in plan_tables(result).items()}
    title = f"Plan for {instance.name}"
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the tables still show such a name in full
        parts = [
            f"<h1>{plain_html(title)}</h1>",
            table_html(tables["summary"], index=False),
            '<p class="on-screen">Print this page for <a href="#sheets">the drivers\' sheets</a>, '
            "each on paper of its own.</p>",
            *(_comparison(result, tables) if isinstance(result, Comparison) else ()),
            "" if unlocated(instance) else _map(result),
            f"<h2>Cost: {amount(round(result.cost, 2))}</h2>",
            _picture(plot_cost_split(result.split), "The cost, term by term"),
            table_html(tables["costs"], index=False),
            "<h2>Open sites</h2>",
            table_html(tables["sites"], index=False),
            '<div class="on-screen">',
            *(part for t in range(instance.periods) for part in _period(result, tables, t)),
            '<h2 id="sheets">Drivers\' sheets</h2></div>',
            *map(_sheet, driver_sheets(instance, result.plan)),
        ]
    head = f'<meta charset="utf-8"><title>{escape(title)}</title><style>{CSS}</style>'
    head += '<meta name="viewport" content="width=device-width, initial-scale=1">'
    body = "\n".join(parts)
    return f'<!doctype html>\n<html lang="en"><head>{head}</head><body>\n{body}\n</body></html>\n'


def _comparison(result: Comparison, tables: dict[str, pd.DataFrame]) -> Iterator[str]:
    yield "<h2>Today and the proposal</h2>"
    if result.today:
        figure, axes = subplots(1, 2, (10, 5.2))
        for ax, plan, title in zip(axes, (result.today.plan, result.plan), ("Today", "Proposal")):
            plot_network(result.instance, plan, 1, ax, legend=False)
            ax.set_title(f"{title} ({ax.get_title()})")
        add_legend(figure)
        yield _picture(figure, "Today's trips beside the proposal's, in the first period")
    yield from (table_html(tables[name], index=False) for name in result.tables())


def _period(result: Result, tables: dict[str, pd.DataFrame], t: int) -> Iterator[str]:
    yield f"<h2>{plain_html(period_name(result.instance, t))}</h2>"
    figure = plot_network(result.instance, result.plan, t + 1)
    yield _picture(figure, f"The trips of period {t + 1}")
    for name, label in (("trips", "Every stop"), ("capacity", "Use of capacity")):
        rows = tables[name][tables[name]["period"] == t + 1]
        rows = rows.drop(columns=["period", "period label"], errors="ignore")
        yield f"<details><summary>{label}</summary>{table_html(rows, False)}</details>"


def _map(result: Result) -> str:
    """Leaflet itself is in the page, so only the background needs a connection."""
    instance = result.instance
    leaflet = files("xstatic.pkg.leaflet") / "data"
    network = plan_to_geojson(instance, result.plan).replace("<", "\\u003c")
    names = (escape(period_name(instance, t)) for t in range(instance.periods))
    style = (leaflet / "leaflet.css").read_text(encoding="utf-8")
    library = (leaflet / "leaflet.js").read_text(encoding="utf-8")
    ours = (files("elrp.planner") / "map.js").read_text(encoding="utf-8")
    return f"""<div class="on-screen"><h2>Map</h2><style>{style}</style>
<label>Trips of <select id="period"><option>{"<option>".join(names)}</select></label>
<div id="map" data-palette="{escape(json.dumps(PALETTE))}"></div>
<p>■ depot, ▲ centre (hollow if closed), ● customer. Dashed lines are truck trips.
Lines show the order of the stops, not the roads.</p>
<script type="application/json" id="network">{network}</script>
<script>{library}</script><script>{ours}</script></div>"""


def _sheet(sheet: DriverSheet) -> str:
    def row(values: list[Any], tag: str = "td") -> str:
        texts = [amount(value) if isinstance(value, float) else value for value in values]
        texts += [""] * (len(sheet.columns) - len(texts))
        cells = "".join(f"<{tag}>{escape(str(text))}</{tag}>" for text in texts)
        return (
            f'<tr class="trip">{cells}</tr>' if isinstance(values, Heading) else f"<tr>{cells}</tr>"
        )

    # The title is in the table's head, so that a second sheet of paper repeats it.
    title = f"<h3>{escape(sheet.title)}</h3><p>{escape(sheet.details)}</p>"
    head = f'<tr><td colspan="{len(sheet.columns)}">{title}</td></tr>{row(sheet.columns, "th")}'
    return (
        f'<section class="sheet"><table><thead>{head}</thead>'
        f"{''.join(map(row, sheet.rows))}</table></section>"
    )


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
