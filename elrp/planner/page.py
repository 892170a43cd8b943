"""A plan as one HTML page that needs no other file, and no connection. page.html lays it out."""

import json
import warnings
from importlib.resources import files
from typing import Any

import jinja2
import matplotlib
import pandas as pd

from elrp.display import amount, plain_html
from elrp.language import current_language, localised, tr
from elrp.planner.compare import Comparison, Rows
from elrp.planner.driver_sheets import driver_sheets, period_name
from elrp.planner.geojson import plan_to_geojson, unlocated
from elrp.planner.plan_tables import number_formats, shown_tables
from elrp.planner.sheets.writing import Heading
from elrp.result import Result
from elrp.views.costs import plot_cost_split
from elrp.views.network import add_legend, plot_network
from elrp.views.style import PALETTE, STYLE, png_base64, subplots
from elrp.views.tables import table_html

TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("elrp.planner", "."), autoescape=True, trim_blocks=True
)
TEMPLATES.globals |= {"amount": amount, "table_html": table_html, "tr": tr}
TEMPLATES.filters["plain_html"] = plain_html
TEMPLATES.tests["heading"] = lambda row: isinstance(row, Heading)


def plan_page(result: Result) -> str:
    """The summary, the costs and the sites; each period's trips; and then the drivers' sheets."""
    instance = result.instance
    tables = {title: _frame(rows) for title, rows in shown_tables(result).items()}
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the tables still show such a name in full
        return TEMPLATES.get_template("page.html").render(
            language=current_language(),
            title=tr("Plan for {instance}", instance=instance.name),
            tables=tables,
            both_plans=_both_plans(result),
            map=None if unlocated(instance) else _map(result),
            cost=amount(round(result.cost, 2)),
            cost_split=png_base64(plot_cost_split(result.split)),
            periods=[_period(result, tables, t) for t in range(instance.periods)],
            sheets=driver_sheets(instance, result.plan),
        )


def _both_plans(result: Result) -> str | None:
    if not (isinstance(result, Comparison) and result.today):
        return None
    figure, axes = subplots(1, 2, (10, 5.2))
    titles = (tr("Today"), tr("Proposal"))
    for ax, plan, title in zip(axes, (result.today.plan, result.plan), titles):
        plot_network(result.instance, plan, 1, ax, legend=False)
        ax.set_title(f"{title} ({ax.get_title()})")
    add_legend(figure)
    return png_base64(figure)


def _period(result: Result, tables: dict[str, pd.DataFrame], t: int) -> dict[str, Any]:
    figure = plot_network(result.instance, result.plan, t + 1)
    parts = {"name": period_name(result.instance, t), "picture": png_base64(figure)}
    for name in ("trips", "capacity"):
        rows = tables[name][tables[name].iloc[:, 0] == t + 1]
        # The period's number is in the first column, and its label, if any, in the last.
        parts[name] = rows.iloc[:, 1:-1] if result.instance.period_labels else rows.iloc[:, 1:]
    return parts


def _map(result: Result) -> dict[str, str]:
    leaflet = files("xstatic.pkg.leaflet") / "data"
    return {
        "network": plan_to_geojson(result.instance, result.plan).replace("<", "\\u003c"),
        "palette": json.dumps(PALETTE),
        "style": (leaflet / "leaflet.css").read_text(encoding="utf-8"),
        "leaflet": (leaflet / "leaflet.js").read_text(encoding="utf-8"),
        "script": (files("elrp.planner") / "map.js").read_text(encoding="utf-8"),
    }


def _frame(rows: Rows) -> pd.DataFrame:
    frame = pd.DataFrame(rows[1:], columns=rows[0], dtype=object)
    for column, in_excel in number_formats().items():
        if column in frame:
            layout = ".1%" if in_excel.endswith("%") else ",.2f"
            frame[column] = [format(localised(value), layout) for value in frame[column]]
    return frame
