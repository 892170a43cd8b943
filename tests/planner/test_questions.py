"""Why there is no plan, today against the proposal, and uncertain demand."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import elrp
from elrp import Customer, Facility, Instance, Vehicle
from elrp.cli import main
from tests.helpers import assert_feasible, case
from tests.networks import mixed, quick, with_vans


def star(hours_away, van, vans=1, max_vehicles=1, capacity=1000):
    """One centre, and clinics on spokes: the way between two of them leads past the centre."""
    away = np.array([0, *hours_away], dtype=float)
    times = (away[:, None] + away) * ~np.eye(len(away), dtype=bool)
    return Instance(
        "star",
        [Facility("D", 1000, 0)],
        [Facility("R", capacity, 0, max_vehicles=max_vehicles)],
        [Customer(f"C{n}", [10], name=f"Clinic {n}") for n in range(len(hours_away))],
        [Vehicle("T", 1000)],
        [replace(van, id=f"W{n}") for n in range(vans)],
        np.ones((2, 2)),
        100 * times,
        van_times=times,
    )


def test_a_clinic_out_of_reach_is_named_with_the_limit_that_would_reach_it():
    instance = star([1, 5.2], Vehicle("", 100, trip_hours=8))
    with pytest.raises(elrp.InfeasibleError, match=r"C1 \(Clinic 1\).* 10.4 hours.*may last 8"):
        quick(instance)
    assert quick(with_vans(instance, trip_hours=10.4)).cost == 2 + 1240


def test_a_site_that_needs_one_more_van_is_told_so_and_that_mends_it():
    van = Vehicle("", 100, hours=8)
    with pytest.raises(elrp.NoPlanError, match=r"R would work.*needs 1 more vehicle") as error:
        quick(star([3, 3, 3], van, vans=2, max_vehicles=2))
    assert not isinstance(error.value, elrp.InfeasibleError)
    assert "raise its max_vehicles to 3; add to the fleet" in str(error.value)
    assert len(quick(star([3, 3, 3], van, vans=3, max_vehicles=3)).plan.fleets("van")["R"]) == 3


def test_too_few_hours_in_all_are_a_proof():
    with pytest.raises(elrp.InfeasibleError, match="at least 2 more van"):
        quick(star([3, 3, 3, 3], Vehicle("", 10, hours=8)))


def test_a_place_cut_off_by_closed_roads_is_named():
    instance = star([1, 1], Vehicle("", 100))
    costs = instance.van_costs.copy()
    costs[:2, 2] = np.inf
    with pytest.raises(elrp.InfeasibleError, match="no open road leads from a centre to C1"):
        quick(replace(instance, van_costs=costs))


@pytest.mark.parametrize("fields", [[], ["hours", "max_vehicles", "split", "hub"]])
def test_today_keeps_its_sites_and_who_serves_whom(fields):
    instance, today = mixed(3, fields), ["D1", "R0", "R1", "R2"]
    served_by = {c.id: f"R{1 + n % 2}" for n, c in enumerate(instance.customers)}
    found = elrp.compare(instance, today, served_by, iterations=4)
    assert [*found.today.plan.trucks, *found.today.plan.vans] == today
    for period in found.today.plan.periods:
        for home, trips in period.van_trips.items():
            assert {served_by[stop] for trip in trips for stop in trip} == {home}
    assert_feasible(instance, found.today.plan)
    assert_feasible(instance, found.plan)
    figures, changes = found.tables().values()
    assert found.cost < found.today.cost
    assert ["total cost", found.today.cost, found.cost, found.cost - found.today.cost] in figures
    closing = {row[1] for row in changes if row[0] == "closes"}
    assert closing == set(today) - {*found.plan.trucks, *found.plan.vans} != set()
    assert any(row[0] == "moves" for row in changes) and "closes" in repr(found)


def test_a_network_that_cannot_cope_today_still_gets_a_proposal():
    instance = case("four")
    small = replace(instance.centres[0], capacity=1)
    instance = replace(
        instance, centres=[small, *[replace(r, capacity=999) for r in instance.centres[1:]]]
    )
    found = elrp.compare(instance, [instance.depots[0].id, small.id], iterations=2)
    assert found.today is None and "today's network has no plan" in repr(found)


@pytest.mark.parametrize(
    ("today", "served_by", "message"),
    [
        (["D0", "R9"], None, "no depot or centre 'R9'"),
        (["R0"], None, "name the depots"),
        (["D0", "R0"], {"C1": "R1"}, "C1 is served by 'R1', which is no centre that is open"),
        (["D0", "R0"], {"C99": "R0"}, "'C99': it is unknown"),
    ],
)
def test_a_wrong_account_of_today_is_refused(today, served_by, message):
    with pytest.raises(elrp.InputError, match=message):
        elrp.compare(mixed(0, []), today, served_by)


def test_without_spread_every_draw_copes_at_no_more_than_the_planned_cost():
    instance = mixed(2, ["hours", "max_vehicles", "split"])
    plan = quick(instance).plan
    found = elrp.stress(instance, plan, spread=0, draws=2)
    assert found.copes == 1 and found.table["cost"].max() <= plan.cost


def test_a_draw_copes_exactly_when_its_total_fits_the_only_centre():
    instance = star([1] * 4, Vehicle("", 100), capacity=42)
    found = elrp.stress(instance, quick(instance).plan, spread=0.3, draws=40, iterations=1)
    table = found.table
    assert table["outcome"].equals(
        pd.Series(np.where(table["demand"] <= 42, "copes", "no plan exists"))
    )
    assert table["demand"].mean() == pytest.approx(40, abs=3)
    assert table["demand"].std() == pytest.approx(6, abs=2)  # four orders, each 10 ± 3
    assert re.search("gives first +what the centres can handle", repr(found))


def test_stress_keeps_the_vans_and_does_not_call_a_miss_a_proof():
    # One trip takes 4 hours. Once the orders overflow the van, a second trip is too much.
    instance = star([2, 2], Vehicle("", 21, period_cost=9, hours=6), vans=2, max_vehicles=2)
    times = np.array([[0, 2, 2], [2, 0, 0], [2, 0, 0]])
    instance = replace(instance, van_times=times, van_costs=times)
    found = elrp.stress(instance, quick(instance).plan, spread=0.2, draws=12, iterations=1)
    over = found.table.query("demand > 21")
    assert set(over["outcome"]) == {"no plan was found"} and set(over["limit"]) <= {
        "hours at R",
        "van capacity at R",
    }
    assert found.copes == 1 - len(over) / 12


def test_the_commands_go_from_a_workbook_to_a_comparison_and_a_stress_test(tmp_path, capsys):
    outs = [tmp_path / f"plan.{kind}" for kind in ("json", "xlsx", "html", "geojson")]
    assert main(["compare", "santander-road", "--seconds", "1", *(f"--out={o}" for o in outs)]) == 0
    assert "van hours" in capsys.readouterr().out
    assert {"today and proposal", "changes", "drivers"} <= set(
        pd.read_excel(outs[1], None, engine="openpyxl")
    )
    assert main(["stress", "santander-road", str(outs[0]), "--draws", "1"]) == 0
    assert "under 1 draw of" in capsys.readouterr().out
    assert main(["compare", "santander"]) == 2
    assert "add a column open_today" in capsys.readouterr().err
    assert main(["solve", "small", f"--out={outs[3]}"]) == 2
    assert "GeoJSON needs lat and lon" in capsys.readouterr().err
