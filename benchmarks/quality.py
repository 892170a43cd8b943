"""The memetic search on instances of several periods, which the public sets lack.

Run from the checkout, on an idle machine: python -m benchmarks.quality
"""

from itertools import pairwise, permutations

import numpy as np
import pyvrp
from joblib import Parallel, delayed

import elrp
from elrp.factorial.benchmarks import allowed_seconds
from elrp.plan import to_routings
from tests.helpers import OPTIMA, case

SEEDS = range(1, 6)


def solve(instance, method="memetic", seed=1, **options):
    return elrp.solve(instance, method, seed=seed, progress=False, **options)


def by_pyvrp(instance, centre, van, period, customers):
    """The cost of PyVRP's trips for one centre in one period, after a second's search."""
    model, rows = pyvrp.Model(), [centre, *(len(instance.centres) + c for c in customers)]
    places = [model.add_location(0, 0) for _ in rows]
    model.add_depot(places[0])
    for place, customer in zip(places[1:], customers):
        service = round(3600 * instance.customers[customer].service_hours)
        model.add_client(place, int(instance.demand[customer, period]), service_duration=service)
    for (start, i), (end, j) in permutations(zip(places, rows), 2):
        seconds = 0 if instance.van_times is None else round(3600 * instance.van_times[i, j])
        model.add_edge(start, end, int(instance.van_costs[i, j]), seconds)
    longest = round(3600 * ((van.trip_hours or 10**6) - van.loading_hours))
    fleet = {"fixed_cost": int(van.trip_cost), "shift_duration": longest}
    model.add_vehicle_type(len(customers), int(van.capacity), **fleet)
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
            ours += van.trip_cost * len(tours)
            gain += max(ours - by_pyvrp(instance, centre, van, period, customers), 0)
    return gain / result.split.van_travel


def thesis_sized(name):
    instance = elrp.load(name)
    seconds = allowed_seconds(instance)
    runs = Parallel(-1)(delayed(solve)(instance, seed=seed, seconds=seconds) for seed in SEEDS)
    costs = np.array([run.cost for run in runs])
    default = np.mean([solve(instance, "ga", seed).cost for seed in SEEDS])
    timed = Parallel(-1)(delayed(solve)(instance, "ga", seed, seconds=seconds) for seed in (1, 2))
    equal = np.mean([run.cost for run in timed])
    print(
        f"{name}, {seconds:g} s (longest {max(run.seconds for run in runs):.2f}): "
        f"mean {costs.mean():,.0f}, spread {np.ptp(costs) / costs.min():.2%}; "
        f"saves {1 - costs.mean() / default:.1%} on the default GA, "
        f"{1 - costs.mean() / equal:.1%} at equal time; PyVRP gains {pyvrp_gain(runs[0]):.3%}"
    )


def main():
    for name, optimum in OPTIMA.items():
        result = solve(case(name), seconds=1)
        print(f"{name}: {result.cost:.3f} against {optimum}, in {result.seconds:.2f} s")
    for name in ("small", "medium", "robust"):
        thesis_sized(name)


if __name__ == "__main__":
    main()
