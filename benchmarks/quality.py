"""The memetic search on instances of several periods, which the public sets lack.

Run from the checkout, on an idle machine: python -m benchmarks.quality [INSTANCES]
"""

import sys
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pyvrp

import elrp
from elrp.factorial.benchmarks import allowed_seconds, find_files, stored_results
from elrp.plan import to_routings
from tests.helpers import OPTIMA, case

SEEDS = range(1, 6)


def solve(instance, method="memetic", seed=1, **options):
    return elrp.solve(instance, method, seed=seed, progress=False, **options)


def five_periods(instance):
    """Five copies of one period, with worse vans to tempt the search. Its optimum is five times."""
    van = instance.vans[0]
    worse = [
        replace(van, id="smaller", capacity=0.7 * van.capacity),
        replace(van, id="dearer", period_cost=van.period_cost + 10),
        replace(van, id="both", capacity=0.9 * van.capacity, trip_cost=van.trip_cost + 5),
    ]
    return replace(
        instance,
        depots=[replace(d, opening_cost=5 * d.opening_cost) for d in instance.depots],
        centres=[replace(r, opening_cost=5 * r.opening_cost) for r in instance.centres],
        customers=[replace(c, demand=c.demand * 5) for c in instance.customers],
        vans=[*worse, *instance.vans],
    )


def by_pyvrp(instance, centre, van, period, customers):
    """The cost of PyVRP's trips for one centre in one period, after a second's search."""
    model, rows = pyvrp.Model(), [centre, *(len(instance.centres) + c for c in customers)]
    places = [model.add_location(0, 0) for _ in rows]
    model.add_depot(places[0])
    for place, customer in zip(places[1:], customers):
        model.add_client(place, delivery=int(instance.demand[customer, period]))
    for (start, i), (end, j) in permutations(zip(places, rows), 2):
        model.add_edge(start, end, int(instance.van_costs[i, j]))
    model.add_vehicle_type(len(customers), int(van.capacity))
    return model.solve(pyvrp.stop.MaxRuntime(1), display=False).cost()


def pyvrp_gain(result):
    """The share of van travel that PyVRP saves, keeping our trips wherever they are cheaper."""
    instance, gain = result.instance, 0
    _, second = to_routings(instance, result.plan)
    for period, trips in enumerate(second.trips):
        for centre in {home for home, _ in trips}:
            tours = [stops for home, stops in trips if home == centre]
            paths = ([centre, *(len(instance.centres) + c for c in s), centre] for s in tours)
            ours = sum(instance.van_costs[arc] for path in paths for arc in pairwise(path))
            van, customers = instance.vans[second.vehicles[centre]], sum(tours, ())
            gain += max(ours - by_pyvrp(instance, centre, van, period, customers), 0)
    return gain / result.split.van_travel


def thesis_sized(name):
    instance = elrp.load(name)
    seconds = allowed_seconds(instance)
    runs = [solve(instance, seed=seed, seconds=seconds) for seed in SEEDS]
    costs = np.array([run.cost for run in runs])
    default = np.mean([solve(instance, "ga", seed).cost for seed in SEEDS])
    equal = np.mean([solve(instance, "ga", seed, seconds=seconds).cost for seed in SEEDS])
    print(
        f"{name}, {seconds:g} s (longest {max(run.seconds for run in runs):.2f}): "
        f"mean {costs.mean():,.0f}, spread {np.ptp(costs) / costs.min():.2%}; "
        f"saves {1 - costs.mean() / default:.1%} on the default GA, "
        f"{1 - costs.mean() / equal:.1%} at equal time; PyVRP gains {pyvrp_gain(runs[0]):.3%}"
    )


def main(folder=None):
    for name, optimum in OPTIMA.items():
        result = solve(case(name), seconds=1)
        print(f"{name}: {result.cost:.3f} against {optimum}, in {result.seconds:.2f} s")
    for name in ("small", "medium", "robust"):
        thesis_sized(name)
    if folder:
        files = find_files(folder)
        for row in stored_results().query("customers == 50").itertuples():
            instance = five_periods(elrp.load(files[row.file]))
            cost = solve(instance, seconds=allowed_seconds(instance)).cost
            print(f"five periods of {row.file}: gap {cost / (5 * row.reference) - 1:.2%}")


if __name__ == "__main__":
    main(*sys.argv[1:])
