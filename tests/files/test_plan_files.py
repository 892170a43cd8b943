from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

import elrp
from elrp import views
from elrp.course.widgets import Panel, choice, slider
from elrp.views.style import png
from tests.helpers import case

NAMES = ["=1+1", "<b>", r"$\x{$", "</title><script>"]


@pytest.fixture(scope="module")
def result():
    instance = case("idle-periods")
    renamed = {
        group: [
            replace(r, id=f"{NAMES[n % 4]}{r.id}", name=NAMES[n % 4])
            for n, r in enumerate(getattr(instance, group))
        ]
        for group in ("depots", "centres", "customers")
    }
    return elrp.solve(replace(instance, name="".join(NAMES), notes=NAMES[1], **renamed), "ga")


def test_the_workbook_adds_up_to_the_plan(result, tmp_path):
    elrp.save(result, tmp_path / "plan.xlsx")
    sheets = pd.read_excel(tmp_path / "plan.xlsx", sheet_name=None, engine="openpyxl")
    trips, split = sheets["trips"], result.split
    assert sheets["costs"]["cost"].iloc[:-1].sum() == pytest.approx(result.cost)
    assert trips["leg cost"].sum() == split.van_travel + split.truck_travel
    assert trips["delivered"].sum() == 2 * result.instance.demand.sum()
    by_trip = trips.groupby(["period", "from", "trip"])
    assert by_trip["load on arrival"].first().equals(by_trip["delivered"].sum())
    assert (
        dict(zip(sheets["sites"]["site"], sheets["sites"]["vehicle"]))
        == result.plan.trucks | result.plan.vans
    )
    assert sheets["capacity"]["used"].between(0, 1).all()
    cells = [
        c for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx") for row in sheet for c in row
    ]
    assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}


def test_the_page_stands_alone_and_names_stay_text(result, tmp_path):
    elrp.save(result, tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert page.count("src=") == page.count('src="data:image/png') == 1 + result.instance.periods
    assert "&lt;b&gt;" in page and "<b>" not in page and "<script" not in page


def test_names_stay_text_in_jupyter_plots_and_widgets(result):
    table = views.show(pd.DataFrame({NAMES[3]: NAMES}, index=NAMES))
    panel = Panel(lambda name: name, name=choice(NAMES[::-1]))
    for html in (
        *(x._repr_html_() for x in (result, result.plan, result.instance, table)),
        panel.text.value,
    ):
        assert "<script" not in html and "&lt;script" in html and r"$\x" not in html
    for figure in (views.plot_plan(result.instance, result.plan), views.plot_convergence(result)):
        assert png(figure).startswith(b"\x89PNG")  # the name is no valid formula, and would fail


def test_a_widget_shows_an_error_in_place_and_recovers():
    panel = Panel(lambda x: 1 / x, x=slider(0.5, 0, 1, 0.25))
    panel.controls["x"].value = 0
    assert "ZeroDivisionError" in panel.text.value
    panel.controls["x"].value = 0.25
    assert panel.error is None and "4.0" in panel.text.value


def test_a_layout_from_costs_says_so():
    (ax,) = views.plot_network(elrp.load("example")).axes
    assert ax.get_xlabel() == "layout from costs, not a map"
