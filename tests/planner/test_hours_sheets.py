"""The fields that go beyond the thesis, as planners write them."""

from datetime import time, timedelta

import numpy as np
import pytest

import elrp
from elrp.files import account_of_bytes
from tests.planner.network import BASE, COSTS, IDS, MATRIX, pairs, read, workbook

HOURS = np.array(COSTS) / 60
SPEED = {"settings": "key,value\nspeed,50"}


def vans(headings, values):
    return {"vans": f"id;capacity;{headings}\nV1;120;{values}", **SPEED}


def matrix(cell, corner=""):
    rows = ([name, *map(cell, row)] for name, row in zip(IDS, COSTS))
    return "\n".join(",".join(row) for row in [[corner, *IDS], *rows])


@pytest.mark.parametrize(
    ("heading", "value", "field"),
    [
        ("hours", "7,5", "hours"),
        ("Working hours", "7:30", "hours"),
        ("Horas por periodo", "7 h 30 min", "hours"),
        ("Jornada (min)", "450", "hours"),
        ("trip_hours", "07:30:00", "trip_hours"),
        ("Duración máxima del viaje (h)", "7.5", "trip_hours"),
        ("Max trip time", "450 min", "trip_hours"),
        ("MaxRouteMinutes", "450", "trip_hours"),
        ("Tiempo de cargue (minutos)", "450", "loading_hours"),
        ("loading time per trip", "7h30", "loading_hours"),
    ],
)
def test_hours_in_any_form(heading, value, field, tmp_path):
    instance = read(tmp_path, vans(heading, value)).instance
    assert getattr(instance.vans[0], field) == 7.5 and not instance.input_warnings


@pytest.mark.parametrize(
    ("value", "shown", "hours"),
    [(time(7, 30), "h:mm", 7.5), (timedelta(hours=44), "[h]:mm", 44), (1.25, "h:mm", 30)],
)
def test_hours_as_a_workbook_stores_them(value, shown, hours):
    def edit(book):
        book["vans"]["D1"], book["vans"]["D2"] = "hours", value
        book["vans"]["D2"].number_format = shown

    first, second = account_of_bytes(workbook(SPEED, edit), "").instance.vans
    assert (first.hours, second.hours) == (hours, None)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        (vans("loading time", "20"), "if it is minutes"),
        (vans("loading_hours", "20"), "if it is minutes"),
        (vans("hours", "8") | {"settings": None}, "driving takes no time"),
        (vans("hours a day", "8") | {"demand": BASE["demand"].replace("P", "Week ")}, "is per day"),
        (vans("overtime hours", "2"), "'overtime hours' is not read"),
        ({"van_times": MATRIX}, "the times were read as hours"),
        ({"van_times": pairs("from,to,duration", "{a},{b},0.{cost}")}, "read as hours"),
        ({"van_minutes": MATRIX, "settings": "van_speed,40"}, "this speed is not used"),
        ({"van_costs": MATRIX.replace("91", "no route")}, "read as a closed road"),
        (
            {
                "customers": BASE["customers"].replace("H1", "R1"),
                "demand": BASE["demand"].replace("H1", "R1"),
            },
            "one place",
        ),
    ],
)
def test_what_had_to_be_assumed_is_a_warning(changes, warning, tmp_path):
    (said,) = read(tmp_path, changes).instance.input_warnings
    assert warning in said


@pytest.mark.parametrize(
    "changes",
    [
        {"van_times": matrix(str, "minutes")},
        {"tiempos furgonetas (min)": MATRIX},
        {"Travel times": matrix(lambda m: f"{m // 60}:{m % 60:02}")},
        {"van_times": matrix(lambda m: f"{m} min")},
        {"van_times": matrix(lambda m: str(60 * m), "from / to (s)")},
        {"tiempos": pairs("origen,destino,minutos", "{a},{b},{cost}")},
        {"van_distances": MATRIX, "settings": "velocidad furgonetas,60 km/h"},
        {"van_distances": MATRIX, "vans": "id,capacity,speed (km/h)\nV1,120,60"},
        {
            "van_distances": pairs("from,to,km,duration (min)", "{a},{b},1{cost},{cost}"),
            "vans": "id,capacity,hours\nV1,120,8",
        },
    ],
)
def test_times_from_a_matrix_a_list_or_a_speed(changes, tmp_path):
    instance = read(tmp_path, changes).instance
    assert instance.van_times == pytest.approx(HOURS) and not instance.input_warnings


def test_a_road_factor_lengthens_costs_and_times_alike(tmp_path):
    straight = read(tmp_path / "a", {}).instance.van_costs
    settings = {
        "ajustes": "factor vial;1,3\nvelocidad;50\ncosto por km furgonetas;2\ndividir cargas;sí"
    }
    instance = read(tmp_path / "b", settings).instance
    assert instance.van_costs == pytest.approx(2.6 * straight) and instance.split
    assert instance.van_times == pytest.approx(1.3 * straight / 50)


@pytest.mark.parametrize("sheet", ["van_costs", "van_distances", "van_minutes"])
@pytest.mark.parametrize("word", ["closed", "Vía cerrada"])
def test_a_word_closes_one_road_one_way(sheet, word, tmp_path):
    instance = read(tmp_path, {sheet: MATRIX.replace("91", word)}).instance
    assert np.argwhere(np.isinf(instance.van_costs)).tolist() == [[1, 2]]
    assert not instance.input_warnings


def test_a_hub_is_named_once_in_a_matrix(tmp_path):
    changes = {
        "customers": "id\nH1\nH2\nH3\nR2",
        "demand": BASE["demand"] + "\nR2,5,5,5",
        "van_costs": MATRIX,
    }
    instance, order = read(tmp_path, changes).instance, [0, 1, 2, 3, 4, 1]
    assert instance.van_costs.tolist() == np.array(COSTS)[np.ix_(order, order)].tolist()
    assert not instance.input_warnings


def test_opening_hours_are_no_service_time(tmp_path):
    customers = "id,lat,lon,service hours\nH1,7.1,-73.1,8:00-17:00\nH2,7,-73,24/7\nH3,6.5,-73.2,"
    account = read(tmp_path, {"customers": customers})
    assert not any(customer.service_hours for customer in account.instance.customers)
    assert "'service hours' is not read" in repr(account)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"vans": "id,capacity,hours\nV1,9,8\nV2,9,8:75"}, "row 3, column C: '8:75' is not"),
        ({"depots": "id,capacity,opening_cost,lat,lon,max trucks\nD1,9,9,7,-73,1.5"}, "whole"),
        ({"settings": "road_factor,30%"}, "'30%' is not a number"),
        ({"settings": "van_speed,0"}, "speed runs from"),
        ({"van_minutes": MATRIX.replace("91", "")}, "the time from R2 to H1 is missing"),
    ],
)
def test_wrong_values_are_refused_in_their_place(changes, message, tmp_path):
    with pytest.raises(elrp.InputError, match=message):
        read(tmp_path, changes)


def test_todays_network_is_read_beside_the_instance(tmp_path):
    changes = {
        "centres": "id,nombre,capacity,opening_cost,lat,lon,abierto hoy\n"
        "R1,Norte,400,1500,7.06,-73.85,sí\nR2,Sur,300,1200,6.55,-73.13,no",
        "customers": "id,lat,lon,atendido por\nH1,7.12,-73.12,Norte\nH2,6.99,-73.05,\nH3,6.47,-73.26,R7",
    }
    sites, served_by, _, (problem,) = read(tmp_path, changes).today
    assert (sites, served_by) == (["R1"], {"H1": "R1"})
    assert "row 4, column D: 'R7' is not in centres" in problem
