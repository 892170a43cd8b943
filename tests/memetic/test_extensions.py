"""Hours, fleets, split loads and closed roads: the search, the checker, and the files."""

import json
from copy import deepcopy
from dataclasses import replace
from itertools import combinations
from random import Random

import pytest

import elrp
from elrp.factorial.store import fingerprint
from elrp.files.json_files import instance_to_json
from tests.helpers import OUTSIDE, ROOT, assert_feasible, case, outside_verdict
from tests.networks import BEST, FIELDS, mixed, quick

MIXES = [mix for size in range(1, 6) for mix in combinations(FIELDS[:5], size)]


@pytest.mark.parametrize("name", BEST)
def test_it_finds_the_best_known_plans(name):
    instance = case(f"shifts/{name}")
    stored = elrp.load_plan(ROOT / "tests" / "cases" / "shifts" / f"{name}.plan.json")
    assert elrp.check(instance, stored) == [] and stored.cost == BEST[name]
    result = elrp.solve(instance, iterations=8 if name == "everything" else 5)
    assert result.cost == pytest.approx(BEST[name])
    assert_feasible(instance, result.plan)


def spoilt(instance, plan, random):
    """The plan with one random change, which may or may not break a rule."""
    plan, kind = deepcopy(plan), random.choice(["van", "van", "truck"])
    period = random.choice([own for own in plan.periods if own.van_trips])
    trips, vehicles, amounts = period.trips(kind), period.vehicles(kind), period.amounts(kind)
    home = random.choice(list(trips))
    fleet = instance.echelon(kind).vehicles
    trip = random.randrange(len(trips[home]))
    match random.randrange(6):
        case 0:
            trips[home][trip].reverse()
            if home in amounts:
                amounts[home][trip].reverse()
        case 1:
            vehicles[home] = [random.choice(fleet).id for _ in trips[home]]
        case 2:
            vehicles.pop(home, None)
        case 3 if home in amounts:
            amounts[home][trip][0] += random.choice([-1, 1])
        case 4:
            trips[home] = [[stop for own in trips[home] for stop in own]]
            vehicles.pop(home, None), amounts.pop(home, None)
        case _:
            trips[home] = [[stop] for own in trips[home] for stop in own]
            vehicles.pop(home, None), amounts.pop(home, None)
    cost = elrp.cost_split(instance, plan).total
    return replace(plan, cost=cost if cost < float("inf") else plan.cost)


@pytest.mark.usefixtures("few_children")
@pytest.mark.parametrize("mix", MIXES, ids="+".join)
def test_every_mix_is_solved_stored_and_judged_as_the_outside_checker_does(mix, tmp_path):
    seed = MIXES.index(mix)
    instance = mixed(seed, [*mix, *FIELDS[5:][: seed % 3]])
    result = quick(instance)
    assert_feasible(instance, result.plan)
    for name in ("network.json", "network.xlsx", "network"):
        elrp.save(instance, tmp_path / name)
        again = elrp.load(tmp_path / name)
        assert again == instance and not again.input_warnings
    elrp.save(result, tmp_path / "plan.json")
    assert elrp.load_plan(tmp_path / "plan.json") == result.plan

    random = Random(seed)
    plans = [spoilt(instance, result.plan, random) for _ in range(40)]
    assert any(elrp.check(instance, plan) for plan in plans)
    for plan in plans if (OUTSIDE / "verify_plan.py").exists() else ():
        assert bool(elrp.check(instance, plan)) == bool(outside_verdict(instance, plan)[1]), plan


def test_a_large_network_is_solved_in_pieces_under_every_rule():
    instance = mixed(1, FIELDS, customers=70, periods=5)
    assert_feasible(instance, quick(instance).plan)


@pytest.mark.parametrize("method", ["ga", "milp"])
@pytest.mark.parametrize("field", ["trip_hours", "hours", "max_vehicles", "split", "closed"])
def test_the_other_solvers_refuse_each_field_by_name(method, field):
    with pytest.raises(elrp.InputError, match=rf"knows nothing of.*\b{field}\b"):
        elrp.solve(mixed(0, [field]), method)


@pytest.mark.parametrize("method", ["ga", "milp"])
def test_a_hub_alone_needs_no_other_solver(method):
    instance = mixed(0, ["hub"], customers=4)
    assert_feasible(instance, elrp.solve(instance, method).plan)


def test_only_the_new_fields_call_for_the_new_format():
    assert json.loads(instance_to_json(mixed(0, ["hours"])))["format"] == 2
    santander = elrp.load("santander")
    assert json.loads(instance_to_json(santander))["format"] == 1
    assert santander.labels == ["January", "February", "March"]
    assert fingerprint(santander) == fingerprint(replace(santander, period_labels=()))
