from dataclasses import replace

import pytest

import elrp
import elrp.milp
from elrp import thesis
from elrp.ga.substrings import from_substrings
from elrp.milp import broken_equations, printed
from tests.enumeration import optimum
from tests.ga.test_thesis_figures import EXAMPLE, worked_example
from tests.helpers import assert_feasible, case


def solve(instance):
    return elrp.solve(instance, "milp", formulation="printed", seconds=300)


def test_its_optimum_on_four_breaks_no_equation():
    result = solve(case("four"))
    assert (result.cost, result.optimal) == (7185, True)
    assert_feasible(result.instance, result.plan)
    assert broken_equations(result.instance, result.plan) == []


def test_one_trip_for_each_van_is_too_few_for_needs_reloads():
    instance = case("needs-reloads")
    free = {g: [replace(v, trip_cost=0) for v in getattr(instance, g)] for g in ("trucks", "vans")}
    with pytest.raises(elrp.InfeasibleError, match="printed model"):
        solve(replace(instance, **free))


@pytest.mark.parametrize("seed", range(5))
def test_with_metric_costs_it_is_never_below_the_operating_optimum(seed, monkeypatch):
    instance = elrp.generate(4, 1, centres=2, depots=2, trucks=1, vans=2, seed=seed)
    in_full = solve(instance)
    assert in_full.optimal and in_full.cost >= optimum(instance)
    monkeypatch.setattr(printed, "TINY", 0)  # subtour rows only as they are violated
    assert solve(instance).cost == in_full.cost


@pytest.mark.parametrize(
    ("name", "reason"),
    [("multi-trip", "trip cost"), ("fractional", "is fractional"), ("idle-periods", "is zero")],
)
def test_an_instance_outside_its_scope_is_refused(name, reason):
    with pytest.raises(elrp.InputError, match=reason):
        solve(case(name))


def test_the_thesis_own_plans_break_its_equations():
    plan = from_substrings(thesis.stand_in(), thesis.substrings())
    broken = {(b.equation, b.where) for b in broken_equations(thesis.stand_in(), plan)}
    assert {(8, ("R8", 1)), (11, ("R2", 2)), (22, ("W2", "R2", 1))} <= broken
    assert not {2, 3, 4, 5, 13, 18} & {equation for equation, _ in broken}
    figures = broken_equations(EXAMPLE, from_substrings(EXAMPLE, worked_example()))
    assert (12, ("D5", 1)) in {(b.equation, b.where) for b in figures}


def test_it_is_not_exported_without_its_subtour_rows(tmp_path):
    with pytest.raises(elrp.InputError, match="subtours"):
        elrp.milp.export(EXAMPLE, tmp_path / "model.lp", "printed")
    assert not list(tmp_path.iterdir())
