from dataclasses import replace
from itertools import starmap

import numpy as np
import pytest
from hypothesis import given, settings

import elrp
from elrp.memetic.annealing import Effort, improve
from elrp.memetic.education import educate
from elrp.memetic.individual import as_child
from elrp.memetic.network import Problem
from elrp.memetic.recombination import Pool, recombine
from elrp.memetic.refitting import refitted
from elrp.memetic.settings import IDEAS
from elrp.sites import sites
from tests.enumeration import optimum
from tests.helpers import (
    OPTIMA,
    assert_feasible,
    awkward_instances,
    benchmark,
    case,
    needs_benchmarks,
    planted,
)


@pytest.mark.parametrize("name", OPTIMA)
def test_it_finds_the_known_optima(name):
    result = elrp.solve(case(name), iterations=10)
    assert result.method == "memetic" and result.cost == pytest.approx(OPTIMA[name])
    assert_feasible(result.instance, result.plan)


@pytest.mark.parametrize("seed", range(10))
def test_it_agrees_with_full_enumeration_on_awkward_tiny_instances(seed):
    slack, zeros = (1, 1.3, 2.5)[seed % 3], (0, 0.5)[seed % 2]
    instance = planted(100 + seed, 5, 2, 3, 2, slack, zeros, seed % 5 < 2, visit_all=seed > 6)
    assert elrp.solve(instance, iterations=8).cost == pytest.approx(optimum(instance))


@settings(max_examples=40)
@given(awkward_instances(most_customers=20, slacks=(1.05, 1.4)))
def test_it_always_finds_a_plan_where_there_is_slack(instance):
    assert_feasible(instance, elrp.solve(instance, iterations=5).plan)


def test_a_seed_fixes_a_run_on_any_number_of_cores():
    instance = elrp.generate(25, 2, seed=4)
    one, two, other = (
        elrp.solve(instance, iterations=4, seed=s, jobs=j) for s, j in ((1, 1), (1, 2), (2, 1))
    )
    assert one.plan == two.plan and one.records == two.records != other.records


def test_it_never_returns_worse_than_its_start():
    start = elrp.solve(elrp.load("small"), iterations=6)
    hurried = elrp.solve(start.instance, seconds=1e-6, start=replace(start.plan, cost=0))
    assert hurried.cost <= start.cost
    thesis = elrp.solve(start.instance, "ga")
    assert elrp.solve(start.instance, iterations=1, start=thesis.plan).cost < thesis.cost
    with pytest.raises(elrp.InputError, match="must be open or closed"):
        elrp.solve(start.instance, start=start.plan, closed=list(start.plan.vans)[:1])


def test_each_idea_can_be_switched_off():
    instance = elrp.generate(45, 3, seed=2)
    runs = [elrp.solve(instance, iterations=6, without=off) for off in ([], *([i] for i in IDEAS))]
    assert len({tuple(run.history["best"]) for run in runs}) == 1 + len(IDEAS)


@pytest.mark.parametrize("method", ["memetic", "milp", "ga"])
@pytest.mark.parametrize("scale", [0, 1e-7, 1e9])
def test_units_of_demand_do_not_matter(method, scale):
    four = case("four")
    limits = {
        group: [replace(r, capacity=r.capacity * scale) for r in getattr(four, group)]
        for group in ("depots", "centres", "trucks", "vans")
    }
    customers = [replace(c, demand=[d * scale for d in c.demand]) for c in four.customers]
    options = {"memetic": {"iterations": 4}, "milp": {}, "ga": {"population": 100}}[method]
    result = elrp.solve(replace(four, customers=customers, **limits), method, **options)
    assert result.cost == (elrp.solve(four, method, **options).cost if scale else 0)


def test_recombination_joins_the_good_halves_of_two_parents():
    instance = elrp.generate(40, 1, seed=3)
    problem, rng = Problem(instance, sites(instance)), np.random.default_rng(0)
    network = as_child(problem, elrp.solve(instance, iterations=2).plan).network
    chain, pool = problem.chain(network.fleet, network.supplies[0]), Pool()

    def routed(trips, sweeps):
        tolls = np.zeros((len(trips), 3 * len(chain.centres)))
        effort = Effort(sweeps, np.inf, 0.3, 0.02)
        return improve(instance, [chain] * len(trips), [0] * len(trips), trips, tolls, effort, rng)

    parents = [lane for lane in routed([[]] * 40, 25) if not lane.overload]
    for parent in parents:
        pool.add(parent.trips, parent.cost)
    best = min(parents, key=lambda lane: lane.cost)
    (child,) = routed([recombine(instance, chain, 0, best.trips, pool, np.inf)], 0)
    assert child.cost < best.cost and not child.overload


def test_refitting_finds_cheaper_vehicles_that_can_run_the_same_trips():
    four = case("four")
    best = elrp.solve(four, iterations=3)
    ((centre, van),) = list(best.plan.vans.items())[:1]
    own = next(v for v in four.vans if v.id == van)
    spares = [
        replace(own, id="dear", period_cost=own.period_cost + 1),
        replace(own, id="too small", capacity=1, period_cost=0),
    ]
    instance = replace(four, vans=[*four.vans, *spares])
    problem = Problem(instance, sites(instance))

    def grown(plan):
        batch, effort = [as_child(problem, plan)], Effort(0, np.inf, 1, 1)
        return educate(problem, [batch], effort, starmap, np.random.default_rng(0))[0]

    (child,) = refitted(problem, grown(replace(best.plan, vans=best.plan.vans | {centre: "dear"})))
    assert child.network == as_child(problem, best.plan).network
    assert refitted(problem, grown(best.plan)) == []


@needs_benchmarks
@pytest.mark.parametrize(("name", "reference"), [("I2-15x10x3", 777.49), ("25-5MN", 78947)])
def test_it_reaches_published_costs(name, reference):
    assert elrp.solve(elrp.load(benchmark(name)), iterations=12).cost <= reference * 1.001
