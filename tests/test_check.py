from copy import deepcopy
from dataclasses import replace
from random import Random

import pytest

import elrp
from elrp import Period, Plan
from tests.helpers import OUTSIDE, benchmark, case, needs_benchmarks, outside_verdict

FOUR = case("four")
TRUCKS, VANS = {"D2": [["R2", "R1"]]}, {"R1": [["C1", "C2"]], "R2": [["C3", "C4"]]}


def plan(instance=FOUR, trucks=None, vans=None, truck_trips=TRUCKS, van_trips=VANS):
    """A plan that differs from a feasible one in period 2, stating its true cost."""
    periods = [Period(TRUCKS, VANS), Period(truck_trips, van_trips)]
    made = Plan("four", 0, trucks or {"D2": "V1"}, vans or {"R1": "W1", "R2": "W2"}, periods)
    return replace(made, cost=elrp.cost_split(instance, made).total)


def changed(group, position, **values):
    records = list(getattr(FOUR, group))
    records[position] = replace(records[position], **values)
    return replace(FOUR, **{group: records})


def only_fault(instance, broken):
    (fault,) = elrp.check(instance, broken)
    return fault.rule, fault.period, fault.place, fault.amount


def test_the_cost_split_is_that_worked_out_from_the_file():
    instance = changed("vans", 0, trip_cost=7)
    assert elrp.check(instance, plan(instance)) == []
    van_travel, truck_travel = 2 * (81 + 192 + 115 + 362 + 213 + 150), 2 * (173 + 683 + 715)
    expected = (167 + 199, 1151, 2 * (178 + 38), 2 * 110, van_travel, truck_travel, 14, 0)
    assert elrp.cost_split(instance, plan(instance)) == expected


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"vans": {"R1": "W2", "R2": "W2"}}, ("shared vehicle", None, "W2", 2)),
        ({"trucks": {"D1": "V1", "D2": "V1"}}, ("shared vehicle", None, "V1", 2)),
        ({"van_trips": VANS | {"R1": [["C1"]]}}, ("visits", 2, "C2", -1)),
        ({"van_trips": VANS | {"R1": [["C1", "C2"], ["C4"]]}}, ("visits", 2, "C4", 1)),
        ({"truck_trips": {"D2": [["R2"]]}}, ("visits", 2, "R1", -1)),
        ({"van_trips": VANS | {"R1": [["C1", "C2"], []]}}, ("empty trip", 2, "R1", None)),
        ({"truck_trips": {"D1": [["R1"]], "D2": [["R2"]]}}, ("closed facility", 2, "D1", 1)),
        (
            {"van_trips": {"R1": [["C1", "C2", "C4"]], "R2": [["C3"]]}},
            ("vehicle capacity", 2, "R1", 17),
        ),
    ],
)
def test_a_plan_that_breaks_one_rule(change, fault):
    assert only_fault(FOUR, plan(**change)) == fault


@pytest.mark.parametrize(
    ("instance", "fault"),
    [
        (changed("trucks", 0, capacity=130), ("vehicle capacity", 2, "D2", 5)),
        (changed("centres", 0, capacity=60), ("facility capacity", 2, "R1", 6)),
        (changed("depots", 1, capacity=134), ("facility capacity", 2, "D2", 1)),
        (changed("customers", 0, demand=(22, 0)), ("visits", 2, "C1", 1)),
    ],
)
def test_an_instance_on_which_the_plan_breaks_one_rule(instance, fault):
    assert only_fault(instance, plan(instance)) == fault


def test_an_idle_centre_is_not_visited_but_with_visit_all_every_customer_is():
    roomy = changed("centres", 1, capacity=200)
    idle = plan(roomy, van_trips={"R2": [["C1", "C2"], ["C3", "C4"]]})
    assert only_fault(roomy, idle) == ("visits", 2, "R1", 1)
    assert elrp.check(replace(changed("customers", 0, demand=(0, 0)), visit_all=True), plan()) == []


def test_a_plan_that_misstates_its_cost_its_horizon_or_an_id():
    assert only_fault(FOUR, replace(plan(), cost=plan().cost - 1)) == (
        "stated cost",
        None,
        None,
        -1,
    )
    assert only_fault(FOUR, replace(plan(), cost=float("nan")))[0] == "stated cost"
    assert only_fault(FOUR, replace(plan(), periods=plan().periods[:1]))[0] == "horizon"
    assert only_fault(FOUR, replace(plan(), trucks={"D2": "W1"})) == (
        "unknown id",
        None,
        "W1",
        None,
    )


@needs_benchmarks
def test_another_solvers_plans_pass_at_their_stated_costs():
    paths = sorted((OUTSIDE / "benchmarks" / "plans").glob("*.json"))
    assert len(paths) == 7
    for path in paths:
        assert elrp.check(elrp.load(benchmark(path.stem)), elrp.load_plan(path)) == []


@pytest.mark.parametrize(("short_by", "faults"), [(1e-12, 0), (1e-7, 1)])
def test_only_rounding_is_allowed_over_a_capacity(short_by, faults):
    peak = FOUR.demand[:2].sum(axis=0).max()
    instance = changed("vans", 0, capacity=peak * (1 - short_by))
    assert len(elrp.check(instance, plan(instance))) == faults


@pytest.mark.parametrize("factor", [1 - 1e-5, 1 + 1e-5])
def test_a_stated_cost_is_wrong_if_slightly_high_or_low(factor):
    assert only_fault(FOUR, replace(plan(), cost=plan().cost * factor))[0] == "stated cost"


def test_each_trip_is_paid_and_an_idle_centre_costs_and_needs_nothing():
    instance = changed("vans", 0, trip_cost=7)
    alone = {"R1": [["C1"], ["C2"], ["C3"], ["C4"]], "R2": []}
    made = plan(instance, truck_trips={"D2": [["R1"]]}, van_trips=alone)
    split = elrp.cost_split(instance, made)
    assert (split.van_trips, split.van_use) == (5 * 7, 2 * 178 + 38)
    assert "visits" not in {fault.rule for fault in elrp.check(instance, made)}


def test_an_arc_costs_what_the_row_of_its_origin_says():
    costs = FOUR.van_costs.copy()
    costs[2, 3] += 1000  # C1 to C2, which both periods drive, and not the way back
    assert plan(replace(FOUR, van_costs=costs)).cost == plan().cost + 2000


def altered(instance, feasible, random):
    """The plan after one to three random changes of its trips, sites or vehicles."""
    made = deepcopy(feasible)
    for _ in range(random.randint(1, 3)):
        kind = random.choice(["truck", "van"])
        echelon = instance.echelon(kind)
        site = random.choice(echelon.facilities).id
        trips = random.choice(made.periods).trips(kind).setdefault(site, [])
        match random.randrange(6):
            case 0:
                trips.append(
                    [stop.id for stop in random.sample(echelon.stops, random.randrange(3))]
                )
            case 1 if trips:
                random.choice(trips).append(random.choice(echelon.stops).id)
            case 2 if trips:
                trips.pop()
            case 3:
                trips[:] = [[stop for trip in trips for stop in trip]]
            case 4:
                made.open_sites(kind).pop(site, None)
            case _:
                made.open_sites(kind)[site] = random.choice(echelon.vehicles).id
    return replace(made, cost=elrp.cost_split(instance, made).total)


@pytest.mark.parametrize("name", ["multi-trip", "idle-periods", "fractional"])
def test_a_limit_on_hours_that_never_binds_changes_no_violation(name):
    instance = case(name)
    with_hours = replace(instance, vans=[replace(van, hours=1e9) for van in instance.vans])
    feasible = elrp.solve(instance, "ga", generations=1).plan
    random = Random(0)
    rules = set()
    for _ in range(200):
        made = altered(instance, feasible, random)
        broken = elrp.check(instance, made)
        assert elrp.check(with_hours, made) == broken
        rules |= {violation.rule for violation in broken}
        if verdict := outside_verdict(instance, made):
            assert bool(verdict[1]) == bool(broken), made
    assert rules >= {
        "visits",
        "empty trip",
        "closed facility",
        "shared vehicle",
        "vehicle capacity",
    }
