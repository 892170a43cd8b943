from dataclasses import replace

import pytest

import elrp
from elrp import InfeasibleError, InputError
from tests.helpers import assert_feasible, case, interrupting


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "tabu"}, "method must be one of memetic, ga, milp"),
        ({"method": "ga", "populaton": 5}, "did you mean 'population'"),
        ({"method": "ga", "population": 1}, "at least 2"),
        ({"method": "ga", "mutation_rate": 2}, "from 0 to 1"),
        ({"method": "ga", "crossover": "ox"}, "one of substring"),
        ({"method": "ga", "open": ["R1"]}, "cannot keep sites open"),
        ({"seconds": 0}, "above 0"),
        ({"seconds": float("nan")}, "above 0"),
        ({"seed": -1}, "at least 0"),
        ({"closed": ["r1"]}, "did you mean 'R1'"),
        ({"open": "R1", "closed": "R1"}, "both open and closed"),
        ({"start": "plan.json"}, "start must be a plan"),
    ],
)
def test_a_wrong_option_is_named(options, message):
    with pytest.raises(InputError, match=message):
        elrp.solve(case("four"), **options)


def test_what_cannot_be_served_is_explained_by_period_limit_and_amount():
    four = case("four")
    with pytest.raises(InfeasibleError, match=r"period 2: .* need 135, .* 112: short by 23"):
        elrp.solve(four, closed=["R2"])
    with pytest.raises(InfeasibleError, match=r"with 1 van\(s\).* 134: short by 1"):
        elrp.solve(replace(four, vans=four.vans[:1]))
    with pytest.raises(
        InfeasibleError, match="period 2: C1 needs 38, but the largest van takes 35"
    ):
        elrp.solve(replace(four, vans=[replace(van, capacity=35) for van in four.vans]))


@pytest.mark.parametrize(
    "options", [{"method": "ga", "generations": 10**6}, {"seconds": 600, "iterations": 10**3}]
)
def test_an_interrupted_search_returns_its_best_plan(options):
    instance = case("multi-trip")
    result = elrp.solve(instance, progress=interrupting(after=3), **options)
    assert result.interrupted
    assert result.cost == result.history["best"].min()
    assert_feasible(instance, result.plan)


def test_a_plan_that_fails_the_checker_never_leaves(monkeypatch):
    import elrp.ga

    honest = elrp.solve(case("four"), "ga")
    lying = replace(honest, plan=replace(honest.plan, cost=1))
    monkeypatch.setattr(elrp.ga, "run", lambda *_: lying)
    with pytest.raises(RuntimeError, match="fails the checker"):
        elrp.solve(case("four"), "ga")


def test_a_long_run_shows_progress(monkeypatch, capsys):
    monkeypatch.delenv("TQDM_DISABLE")
    monkeypatch.setattr("elrp.progress.PATIENCE_SECONDS", 0)
    elrp.solve(case("four"), "ga")
    assert "four by ga" in capsys.readouterr().err
    elrp.solve(case("four"), "ga", progress=False)
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("sites", [{"closed": ["D2"]}, {"open": ["D1", "R2"], "closed": ["R1"]}])
def test_both_solvers_agree_when_sites_must_be_open_or_closed(sites):
    instance = case("one-trip")
    exact = elrp.solve(instance, "milp", **sites)
    found = elrp.solve(instance, iterations=8, **sites)
    assert exact.optimal and found.cost == exact.cost > 7993 - 1
    for plan in (exact.plan, found.plan):
        opened = {*plan.trucks, *plan.vans}
        assert opened >= set(sites.get("open", [])) and opened.isdisjoint(sites["closed"])
