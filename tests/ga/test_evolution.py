import csv
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import elrp
from elrp.ga import Settings, evolve
from elrp.ga.settings import OPERATORS
from tests.helpers import (
    OPTIMA,
    OUTSIDE,
    assert_feasible,
    awkward_instances,
    benchmark,
    case,
    needs_benchmarks,
)

operators = st.fixed_dictionaries(
    {k: st.sampled_from(list(names)) for k, names in OPERATORS.items()}
)


def assert_always_feasible(instance, options, seed=0):
    best = np.inf
    for population, record in evolve(instance, options, np.random.default_rng(seed)):
        assert len(population) == options.population
        assert record["best"] <= best
        best = record["best"]
        for individual in range(len(population)):
            assert elrp.check(instance, population.plan(instance, individual)) == []


@settings(max_examples=150)
@given(awkward_instances(), operators)
def test_no_individual_is_ever_infeasible_and_a_plan_is_always_found(instance, chosen):
    options = Settings(population=6, generations=3, mutation_rate=0.5, **chosen)
    assert_always_feasible(instance, options)


@pytest.mark.parametrize("vans", [5, 12])
def test_robust_with_few_vans_falls_back_and_says_so(vans):
    robust = elrp.load("robust")
    scarce = replace(robust, vans=robust.vans[:vans])
    assert_always_feasible(scarce, Settings(population=10, generations=3))
    assert elrp.solve(scarce, "ga", generations=0).history["fallbacks"][0] > 0


@pytest.mark.parametrize("name", OPTIMA)
def test_no_plan_is_below_the_optimum(name):
    result = elrp.solve(case(name), "ga")
    assert_feasible(result.instance, result.plan)
    assert result.cost >= OPTIMA[name] - 1e-6


@pytest.mark.parametrize("name", ["example", "small", "medium", "robust"])
def test_a_seed_fixes_a_run(name):
    one, same, other = (elrp.solve(elrp.load(name), "ga", seed=seed) for seed in (1, 1, 2))
    assert_feasible(one.instance, one.plan)
    assert one.plan == same.plan != other.plan
    assert list(one.history["generation"]) == list(range(26))


def test_without_crossover_or_mutation_nothing_new_appears():
    options = Settings(crossover_rate=0, mutation_rate=0, generations=5)
    first, *_, last = (p for p, _ in evolve(elrp.load("small"), options, np.random.default_rng(0)))
    assert set(last.cost) < set(first.cost)


def test_seconds_alone_lift_the_limit_on_generations():
    assert Settings(seconds=1).generations is None
    assert len(elrp.solve(case("four"), "ga", seconds=1e-9).history) == 1


@needs_benchmarks
def test_every_public_instance_gets_a_plan():
    with (OUTSIDE / "benchmarks" / "reference.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 90
    for row in rows:
        instance = elrp.load(benchmark(row["file"]))
        assert len(instance.customers) == int(row["customers"])
        assert_feasible(instance, elrp.solve(instance, "ga", generations=3).plan)
