"""A planner's pages, workbooks and questions follow the language, and keep the planner's words."""

import io
import json
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest

import elrp
from elrp import Customer, Facility, Instance, Period, Plan, Result, Vehicle, views
from elrp.cli import main
from elrp.course import what_if
from elrp.language import in_language
from elrp.planner import page
from elrp.planner.compare import Comparison
from elrp.planner.diagnosis import binding_limits, hour_shortfalls
from elrp.planner.driver_sheets import driver_sheets
from elrp.planner.geojson import plan_to_geojson, require_located
from elrp.planner.plan_tables import plan_tables, plan_workbook
from elrp.shipped_notes import SANTANDER_ROAD
from elrp.sites import sites
from tests.language.pseudo import PLACES, assert_translated, network, page_text, text_of
from tests.programs import find

DOOR = "Door to Door"
VAN = Vehicle("W1", 2000, hours=8, trip_hours=6)
TIMES = 1.25 * (1 - np.eye(4))
INSTANCE = Instance(
    "N1",
    [Facility("Best", 9000, 1000.5, lat=7.0, lon=-73.0)],
    [
        Facility("Centre", 5000, 10, lat=7.2, lon=-73.4, max_vehicles=2),
        Facility("Centro", 5000, 900, lat=7.3, lon=-73.1),
    ],
    [
        Customer("Children", [1302.5], lat=6.8, lon=-73.3),
        Customer("C2", [3], name=DOOR, lat=6.9, lon=-73.5),
    ],
    [Vehicle("T1", 9000)],
    [VAN, replace(VAN, id="W2")],
    np.zeros((3, 3)),
    np.zeros((4, 4)),
    van_times=TIMES,
)


def served_from(centre, cost):
    period = Period({"Best": [[centre]]}, {centre: [["Children", "C2"]]})
    return Result(
        INSTANCE, "memetic", Plan("N1", cost, {"Best": "T1"}, {centre: "W1"}, [period]), []
    )


TODAY = served_from("Centro", 1900.5)
PROPOSAL = Comparison(**vars(served_from("Centre", 1010.5)), today=TODAY)
OWN_WORDS = f"Centro {DOOR}"


@pytest.fixture
def figures(monkeypatch):
    """Those of a page, which is then made without drawing them."""
    made = []
    monkeypatch.setattr(page, "png_base64", lambda figure: made.append(figure) or "picture")
    return made


def with_vans(**changes):
    return replace(INSTANCE, vans=[replace(van, **changes) for van in INSTANCE.vans])


def refusal(function, *arguments):
    with pytest.raises(elrp.InputError) as error:
        function(*arguments)
    return error.value


def test_a_page_with_its_figures_and_its_map_is_translated(pseudo, figures):
    html = page.plan_page(PROPOSAL)
    assert '<html lang="es">' in html
    assert_translated(page_text(html), allowed=f"memetic {OWN_WORDS}", keeps=[*PLACES, DOOR])
    assert_translated(*figures, allowed="Centro", keeps=PLACES)
    words = json.loads(re.search(r'id="words">(.*?)</script>', html)[1])
    sentences = [*words.pop("depot").values(), *words.pop("centre").values(), *words.values()]
    assert_translated(re.sub(r"\{\w+\}", "", " ".join(sentences)))


def test_a_workbook_and_a_comparison_are_translated(pseudo):
    for shown in (plan_workbook(PROPOSAL), PROPOSAL):
        assert_translated(shown, allowed=f"memetic {OWN_WORDS}", keeps=["Children", "Centre", DOOR])


def test_the_commands_compare_and_stress_are_translated(pseudo, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    elrp.save(INSTANCE, "N1.json")
    options = ["--seconds", "0.05", "--lang", "es"]
    today = ["--today", "Best", "--today", "Centro"]
    assert main(["compare", "N1.json", *today, "--out", "P1.json", *options]) == 0
    assert main(["stress", "N1.json", "P1.json", "--draws", "2", *options]) == 0
    assert_translated(*capsys.readouterr(), allowed=f"json {OWN_WORDS}", keeps=["Children"])


def test_every_reason_for_no_plan_is_translated(pseudo):
    cut_off = np.where(np.eye(4), 0, np.inf)
    hopeless = [
        with_vans(trip_hours=1),
        with_vans(capacity=10),
        replace(INSTANCE, van_costs=cut_off),
        replace(INSTANCE, truck_costs=cut_off[:3, :3]),
    ]
    reasons = [next(hour_shortfalls(instance, sites(instance))) for instance in hopeless]
    tight = with_vans(capacity=10, hours=4, trip_hours=2)
    tight = replace(
        tight, centres=[replace(c, capacity=9) for c in tight.centres], van_costs=cut_off
    )
    two_trips = Period({"Best": [["Centro"]]}, {"Centro": [["Children"], ["C2"]]})
    reasons += binding_limits(tight, TODAY.plan)
    reasons += binding_limits(with_vans(hours=3), replace(TODAY.plan, periods=[two_trips]))
    assert len(reasons) == 11
    texts = [text for reason in reasons for text in reason]
    assert_translated(*texts, allowed=f"trip_hours {OWN_WORDS}", keeps=["Children"])


def test_refusals_are_translated(pseudo):
    assert_translated(
        refusal(elrp.compare, INSTANCE, ["Best"]),
        refusal(elrp.compare, INSTANCE, ["Best", "Centre"], {"C9": "Centre"}),
        refusal(elrp.compare, INSTANCE, ["Best", "Centre"], {"Children": "R9"}),
        refusal(elrp.stress, INSTANCE, TODAY),
        refusal(elrp.stress, INSTANCE, replace(TODAY.plan, cost=1)),
        refusal(require_located, network()),
        refusal(views.plot_network, INSTANCE, None, 2),
        keeps=["Children", "Best"],
    )


def test_the_pictures_and_tables_of_the_lessons_are_translated(pseudo):
    answers = {"Q1": TODAY, "Q2": PROPOSAL, "Q3": TODAY}
    searched = elrp.solve(network(), "ga", population=4, generations=1)
    assert_translated(
        views.show(what_if.comparison(answers, 0)),
        views.show(what_if.price_list(INSTANCE, answers)),
        what_if.plot_hours(INSTANCE, PROPOSAL.plan),
        views.plot_convergence(searched),
        views.plot_network(replace(INSTANCE, depots=[Facility("Best", 9000, 0)])),
        allowed="Centro",
        keeps=PLACES,
    )


def test_a_spanish_page_renames_no_place_and_agrees_with_its_drivers_sheets(spanish, figures):
    before, sheets = page.plan_page(PROPOSAL).split('<h2 id="sheets">')
    for part in (before, sheets):
        for cell in ("Children", DOOR, "Centre", "1.302,5"):
            assert f"<td>{cell}</td>" in part
    assert "<h3>Periodo 1: furgoneta W1, desde Centre</h3>" in sheets and "Centro" not in sheets
    opened = before.split("<h2>Instalaciones habilitadas</h2>")[1].split("</table>")[0]
    assert "<td>centro</td><td>Centre</td>" in opened and "Centro" not in opened
    assert "<td>1.000,50</td><td>99,0%</td>" in before
    assert "<td>se cierra</td><td>Centro</td>" in before


def test_a_spanish_workbook_keeps_its_number_formats(spanish):
    book = openpyxl.load_workbook(io.BytesIO(plan_workbook(TODAY)))
    assert [cell.value for cell in book["costos"][1]] == ["término", "costo", "participación"]
    assert [cell.number_format for cell in book["costos"][2]][1:] == ["#,##0.00", "0.0%"]
    assert [cell.number_format for cell in book["rutas"][2]][-2:] == ["#,##0.00", "0.00"]


def test_what_programs_read_is_the_same_in_every_language():
    customers = [replace(c, demand=[*c.demand] * 3) for c in INSTANCE.customers]
    weeks = ("Week 1", "Week 2", "Week 3")
    shipped = replace(INSTANCE, customers=customers, notes=SANTANDER_ROAD, period_labels=weeks)
    result = replace(
        TODAY, instance=shipped, plan=replace(TODAY.plan, periods=TODAY.plan.periods * 3)
    )
    english = [plan_to_geojson(shipped, result.plan), plan_tables(result), plan_tables(PROPOSAL)]
    with in_language("es"):
        assert plan_to_geojson(shipped, result.plan) == english[0]
        assert [plan_tables(result), plan_tables(PROPOSAL)] == english[1:]
        sheet = next(own for own in driver_sheets(shipped, result.plan) if ": van " in own.title)
        assert sheet.shown_title == "Semana 1: furgoneta W1, desde Centro"
        stressed = elrp.stress(INSTANCE, TODAY.plan, spread=0, draws=1, iterations=1)
        assert list(stressed.table["outcome"]) == ["copes"] and "da abasto" in repr(stressed)


def test_a_users_table_keeps_its_words_but_its_numbers_follow_the_language(spanish):
    shown = text_of(views.show({"cost": pd.DataFrame({"best": [1302.5]}, index=[0.25])}))
    assert shown.split() == ["cost", "best", "0,25", "1.302,5"] * 2


def test_the_spanish_legend_fits_the_narrowest_figure_that_has_it_in_one_row(spanish):
    figure, _ = views.subplots(size=(9, 1))
    views.network.add_legend(figure)
    assert figure.legends[0].get_window_extent().width < figure.bbox.width


@pytest.mark.slow
def test_the_map_speaks_spanish_and_tells_centro_from_centre(spanish, figures, tmp_path):
    playwright = pytest.importorskip("playwright.sync_api")
    elrp.save(PROPOSAL, tmp_path / "plan.html")
    with playwright.sync_playwright() as driver:
        chromium = find("chromium", "chromium-browser", "google-chrome")
        tab = driver.chromium.launch(executable_path=chromium).new_page()
        tab.route("http*://**", lambda request: request.abort())
        tab.goto((tmp_path / "plan.html").as_uri())
        tips = (
            "(group) => group.getLayers().map((one) => one.getTooltip().getContent().textContent)"
        )
        assert tab.evaluate(f"[places, trips].flatMap({tips})") == [
            "depósito Best, con T1",
            "centro Centre, con W1",
            "centro Centro, cerrado",
            "Children",
            f"{DOOR} (C2)",
            "T1, ruta 1: Centre",
            f"W1, ruta 1: Children → {DOOR}",
        ]
        titles = "(all) => all.map((one) => one.title)"
        assert tab.locator("#map [title]:visible").evaluate_all(titles) == ["Acercar", "Alejar"]
        assert "colaboradores de OpenStreetMap" in tab.locator("#map").inner_text()
