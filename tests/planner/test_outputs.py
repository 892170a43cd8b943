"""What a dispatcher gets: drivers' sheets, GeoJSON, and the map in a browser."""

import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import elrp
from elrp import Customer, Facility, Instance, Period, Plan, Result, Vehicle
from elrp.planner.driver_sheets import driver_sheets
from tests.programs import find

TRICK = '</script><img src=x onerror="window.ran=1">'


@pytest.fixture(scope="module")
def result():
    """Small enough to work out by hand. The centre R is a customer too."""
    times = np.array([[0, 1, 0], [1.5, 0, 1.25], [0, 1, 0]])
    instance = Instance(
        TRICK,
        [Facility("D", 99, 0, lat=7.0, lon=-73.0)],
        [Facility("R", 99, 0, name="Hub", lat=7.2, lon=-73.4, max_vehicles=2)],
        [
            Customer("C", [25, 0], name=TRICK, lat=6.8, lon=-73.3, service_hours=0.5),
            Customer("R", [3, 1], name="=Hub", lat=7.2, lon=-73.4),
        ],
        [Vehicle("T", 99)],
        [Vehicle(name, 10, loading_hours=0.25, hours=8) for name in ("W1", "W2")],
        np.zeros((2, 2)),
        np.zeros((3, 3)),
        van_times=times,
        split=True,
        period_labels=("Monday", "<b>Tuesday"),
    )
    monday = Period(
        {"D": [["R"]]},
        {"R": [["C"], ["C"], ["C", "R"]]},
        van_vehicles={"R": ["W1", "W2", "W1"]},
        van_amounts={"R": [[10], [10], [5, 3]]},
    )
    days = [monday, Period({"D": [["R"]]}, {"R": [["R"]]})]
    return Result(instance, "memetic", Plan(TRICK, 0, {"D": "T"}, {"R": "W1"}, days), [])


def test_a_drivers_sheet_has_the_stops_amounts_and_running_hours(result):
    sheets = driver_sheets(result.instance, result.plan)
    assert [sheet.title for sheet in sheets[1:3]] == [f"Monday: van W{n}, from Hub" for n in (1, 2)]
    assert sheets[1].details.startswith("2 trips, 18 to deliver, 6:15 of 8:00 hours")
    assert sheets[1].rows[3:] == [
        ["Trip 2", "Load at Hub", "R", "", 8, "", "0:15", "3:30"],
        [1, TRICK, "C", 5, 3, "1:15", "1:45", "5:00"],
        [2, "=Hub", "R", 3, 0, "3:00", "3:00", "6:15"],
        ["return", "Hub", "R", "", "", "3:00", "", "6:15"],
    ]


def test_the_workbook_prints_each_sheet_on_its_own_page(result, tmp_path):
    elrp.save(result, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    sheet = book["drivers"]
    tops = [sheet.cell(1 + page_break.id, 1).value for page_break in sheet.row_breaks.brk]
    assert tops == [own.title for own in driver_sheets(result.instance, result.plan)[1:]]
    assert {cell.data_type for row in sheet for cell in row if cell.value == "=Hub"} == {"s"}
    assert [row[-1] for row in book["trips"].values][:2] == ["period label", "Monday"]
    assert ("hours of W1", 6.25, 8) in [row[3:6] for row in book["capacity"].values]


def test_geojson_has_longitude_first_and_a_closed_line_for_each_trip(result, tmp_path):
    elrp.save(result, tmp_path / "plan.geojson")
    features = json.loads((tmp_path / "plan.geojson").read_text(encoding="utf-8"))["features"]
    lines = [f for f in features if f["geometry"]["type"] == "LineString"]
    assert lines[0]["geometry"]["coordinates"] == [[-73.0, 7.0], [-73.4, 7.2], [-73.0, 7.0]]
    assert [line["properties"]["load"] for line in lines] == [28, 10, 10, 8, 1, 1]
    assert len(features) - len(lines) == 4
    flat = replace(result.instance, depots=[Facility("D", 99, 0)])
    with pytest.raises(elrp.InputError, match="give them to D"):
        elrp.save(replace(result, instance=flat), tmp_path / "flat.geojson")


@pytest.mark.slow
def test_the_map_pans_and_zooms_without_a_connection_and_names_stay_text(result, tmp_path):
    playwright = pytest.importorskip("playwright.sync_api")
    elrp.save(result, tmp_path / "plan.html")
    with playwright.sync_playwright() as driver:
        chromium = find("chromium", "chromium-browser", "google-chrome")
        page, errors = driver.chromium.launch(executable_path=chromium).new_page(), []
        page.route("http*://**", lambda request: request.abort())
        page.on("pageerror", errors.append)
        page.goto((tmp_path / "plan.html").as_uri())
        assert page.locator("#map .trip").count() == 4
        clinic = page.locator("#map .customer").first
        clinic.hover()
        playwright.expect(page.locator(".leaflet-tooltip")).to_have_text(f"{TRICK} (C)")
        zoom, before = page.evaluate("map.getZoom()"), clinic.bounding_box()
        page.locator("#map").press("ArrowLeft")
        page.wait_for_function(
            f"document.querySelector('.customer').getBoundingClientRect().x > {before['x'] + 50}"
        )
        page.locator(".leaflet-control-zoom-in").click()
        page.wait_for_function(f"map.getZoom() > {zoom}")
        page.select_option("#period", label="<b>Tuesday")
        assert page.locator("#map .trip").count() == 2
        assert page.evaluate("window.ran") is None and not errors
        assert page.locator("section.sheet").count() == 5
