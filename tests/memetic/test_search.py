from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

import elrp
from elrp.memetic.annealing import Effort
from elrp.memetic.construction import constructed
from elrp.memetic.education import educate
from elrp.memetic.individual import Child
from elrp.memetic.merging import merged
from elrp.memetic.pieces import Job, cut
from elrp.memetic.problem import Problem
from elrp.memetic.recombination import recombine
from elrp.memetic.refitting import refitted
from elrp.memetic.sampling import sample_of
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
    result = elrp.solve(case(name), iterations=5)
    assert result.method == "memetic" and result.cost == pytest.approx(OPTIMA[name])
    assert_feasible(result.instance, result.plan)


@pytest.mark.parametrize("seed", range(10))
def test_it_agrees_with_full_enumeration_on_awkward_tiny_instances(seed):
    slack, zeros = (1, 1.3, 2.5)[seed % 3], (0, 0.5)[seed % 2]
    instance = planted(100 + seed, 5, 2, 3, 2, slack, zeros, seed % 5 < 2, visit_all=seed > 6)
    assert elrp.solve(instance, iterations=5).cost == pytest.approx(optimum(instance))


@settings(max_examples=40)
@given(awkward_instances(most_customers=20, slacks=(1.05, 1.4)))
def test_it_always_finds_a_plan_where_there_is_slack(instance):
    assert_feasible(instance, elrp.solve(instance, iterations=5).plan)


def test_a_seed_fixes_a_run_on_any_number_of_cores(few_children):
    instance = elrp.generate(25, 2, seed=4)
    one, two, other = (
        elrp.solve(instance, iterations=4, seed=s, jobs=j) for s, j in ((1, 1), (1, 2), (2, 1))
    )
    assert one.plan == two.plan and one.records == two.records != other.records


def test_it_never_returns_worse_than_its_start(few_children):
    start = elrp.solve(elrp.load("small"), iterations=6)
    hurried = elrp.solve(start.instance, seconds=1e-6, start=replace(start.plan, cost=0))
    assert hurried.cost <= start.cost
    thesis = elrp.solve(start.instance, "ga")
    assert elrp.solve(start.instance, iterations=1, start=thesis.plan).cost < thesis.cost
    with pytest.raises(elrp.InputError, match="must be open or closed"):
        elrp.solve(start.instance, start=start.plan, closed=list(start.plan.vans)[:1])


def test_each_idea_can_be_switched_off(few_children):
    instance = elrp.generate(70, 2, seed=2)
    runs = [elrp.solve(instance, iterations=5, without=off) for off in ([], *([i] for i in IDEAS))]
    assert len({tuple(run.history["best"]) for run in runs}) == 1 + len(IDEAS)


@pytest.mark.parametrize("method", ["memetic", "milp", "ga"])
def test_units_of_demand_do_not_matter(method):
    four = case("four")
    options = {"memetic": {"iterations": 4}, "milp": {}, "ga": {"population": 100}}[method]
    unscaled = elrp.solve(four, method, **options).cost
    for scale in (0, 1e-7, 1e9):
        limits = {
            group: [replace(r, capacity=r.capacity * scale) for r in getattr(four, group)]
            for group in ("depots", "centres", "trucks", "vans")
        }
        customers = [replace(c, demand=[d * scale for d in c.demand]) for c in four.customers]
        result = elrp.solve(replace(four, customers=customers, **limits), method, **options)
        assert result.cost == (unscaled if scale else 0), scale


def routed(problem, children, sweeps=0):
    return educate(problem, problem.horizon, children, Effort(sweeps, np.inf, 0.3), seed=0)


@pytest.fixture(scope="module")
def parents():
    """A problem, and many rough but feasible sets of trips on one network, the cheapest first."""
    instance = elrp.generate(90, 1, seed=3)
    problem = Problem(instance, sites(instance))
    network, _ = problem.from_plan(elrp.solve(instance, iterations=2).plan)
    born = routed(problem, [Child(network, [[]])] * 30, sweeps=0.3)
    return problem, sorted((one for one in born if not one.overload), key=lambda one: one.cost)


def as_plan(problem, one):
    return problem.as_plan(one.network, one.periods, one.cost)


def test_recombination_joins_the_good_parts_of_many_parents(parents):
    problem, (best, *others) = parents
    job = Job(problem.chain(best.network.fleet, best.network.supplies[0]), 0, best.trips[0])
    pool = [stops for one in others for _, stops in one.trips[0]]
    (child,) = routed(problem, [Child(best.network, [recombine(problem, job, pool, np.inf)])])
    assert child.cost < best.cost
    assert_feasible(problem.instance, as_plan(problem, child))


def test_merging_takes_cheaper_regions_and_keeps_every_limit(parents):
    problem, (best, *others) = parents
    child = merged(problem, best, others)
    assert child.cost < best.cost
    assert_feasible(problem.instance, as_plan(problem, child))


def test_construction_serves_everyone_once_and_is_near_the_best(parents):
    problem, (best, *_) = parents
    job = Job(problem.chain(best.network.fleet, best.network.supplies[0]), 0, [])
    multipliers, everyone = np.zeros(3 * len(job.chain.links)), list(range(90))
    trips = constructed(problem, job, everyone, multipliers, np.random.default_rng(0))
    assert sorted(stop for _, stops in trips for stop in stops) == everyone
    assert routed(problem, [Child(best.network, [trips])])[0].cost < 1.1 * best.cost


def test_pieces_hold_each_trip_once(parents):
    problem, (best, *_) = parents
    pieces = cut(best.trips[0], problem.between, 25, np.random.default_rng(0))
    assert len(pieces) > 1
    assert sorted(n for piece in pieces for n in piece) == list(range(len(best.trips[0])))


def test_equal_periods_are_searched_as_one_and_cost_as_much_each():
    four = case("one-trip")
    once = replace(four, customers=[replace(c, demand=c.demand[:1]) for c in four.customers])
    sites_for_all = {
        group: [replace(site, opening_cost=20 * site.opening_cost) for site in getattr(once, group)]
        for group in ("depots", "centres")
    }
    customers = [replace(c, demand=c.demand * 20) for c in once.customers]
    long = replace(once, customers=customers, **sites_for_all)
    assert sample_of(Problem(long, sites(long))) == {0: 20}
    assert elrp.solve(long, iterations=6).cost == pytest.approx(20 * optimum(once))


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
        return routed(problem, [Child(*problem.from_plan(plan))])[0]

    (child,) = refitted(problem, grown(replace(best.plan, vans=best.plan.vans | {centre: "dear"})))
    assert child.network == problem.from_plan(best.plan)[0]
    assert refitted(problem, grown(best.plan)) == []


@needs_benchmarks
@pytest.mark.parametrize(("name", "reference"), [("I2-15x10x3", 777.49), ("25-5MN", 78947)])
def test_it_reaches_published_costs(name, reference):
    assert elrp.solve(elrp.load(benchmark(name)), iterations=12).cost <= reference * 1.001
