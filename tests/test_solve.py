import os
import subprocess
import sys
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
    with pytest.raises(InfeasibleError, match=r"that get a van \(1\).* 134: short by 1"):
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


def test_a_long_run_shows_progress():
    # tqdm reads TQDM_DISABLE once, on import, so this needs a process of its own.
    code = (
        "import sys, elrp, elrp.progress; elrp.progress.PATIENCE_SECONDS = -1;"
        "elrp.solve(elrp.load('example'), 'ga'); print('QUIET', file=sys.stderr);"
        "elrp.solve(elrp.load('example'), 'ga', progress=False)"
    )
    environment = {name: value for name, value in os.environ.items() if name != "TQDM_DISABLE"}
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
    shown, quiet = done.stderr.split(b"QUIET")
    assert b"example by ga" in shown and not quiet.strip()


@pytest.mark.parametrize("options", [{"jobs": 2}, {"closed": ["R1"]}, {"method": "ga"}])
def test_an_easy_instance_gets_a_plan_however_short_the_limit(options):
    instance = elrp.load("robust")
    assert_feasible(instance, elrp.solve(instance, seconds=1e-6, **options).plan)


@pytest.mark.parametrize("method", [{"iterations": 4}, {"method": "ga"}])
def test_a_seeded_run_does_not_depend_on_how_python_rounds_a_sum(method, monkeypatch):
    """Python 3.12 changed that. Here `sum` is off in the last digit for any total of floats."""

    def other_sum(values, start=0, plain=sum):
        total = plain(values, start)
        return total * (1 + 1e-15) + 1e-300 if isinstance(total, float) else total

    instance = elrp.load("santander")
    usual = elrp.solve(instance, seed=1, **method)
    expected = usual.plan, usual.split, usual.split.total
    monkeypatch.setattr("builtins.sum", other_sum)
    again = elrp.solve(instance, seed=1, **method)
    assert (again.plan, again.split, again.split.total) == expected


@pytest.mark.parametrize("sites", [{"closed": ["D2"]}, {"open": ["D1", "R2"], "closed": ["R1"]}])
def test_both_solvers_agree_when_sites_must_be_open_or_closed(sites):
    instance = case("one-trip")
    exact = elrp.solve(instance, "milp", **sites)
    found = elrp.solve(instance, iterations=8, **sites)
    assert exact.optimal and found.cost == exact.cost > 7993 - 1
    for plan in (exact.plan, found.plan):
        opened = {*plan.trucks, *plan.vans}
        assert opened >= set(sites.get("open", [])) and opened.isdisjoint(sites["closed"])
