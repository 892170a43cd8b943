"""The savings method of Clarke and Wright, to set beside the thesis's method of that name."""

from collections.abc import Mapping
from itertools import pairwise, permutations

from elrp.instance import Array, Instance
from elrp.plan import Plan, to_routings


def savings_trips(
    costs: Array, home: int, needs: Mapping[int, float], capacity: float
) -> list[list[int]]:
    """Start with a trip to each stop in `needs`, and join trips in order of saving.

    The home and the stops are rows of `costs`.
    """
    trip_of = {stop: [stop] for stop in needs}
    savings = {
        (i, j): costs[i, home] + costs[home, j] - costs[i, j] for i, j in permutations(needs, 2)
    }
    for i, j in sorted(savings, key=savings.__getitem__, reverse=True):
        one, other = trip_of[i], trip_of[j]
        if one is other or one[-1] != i or other[0] != j or savings[i, j] <= 0:
            continue
        joined = one + other
        if sum(needs[stop] for stop in joined) <= capacity:
            trip_of.update(dict.fromkeys(joined, joined))
    return [trip for stop, trip in trip_of.items() if trip[0] == stop]


def rerouted_travel(instance: Instance, plan: Plan) -> float:
    """What the vans' travel would cost if each centre kept its van and its customers."""
    _, vans = to_routings(instance, plan)
    costs, sites, travel = instance.van_costs, len(instance.centres), 0.0
    for period, trips in enumerate(vans.trips):
        for home, van in vans.vehicles.items():
            customers = [stop for centre, trip in trips if centre == home for stop in trip]
            needs = {sites + c: instance.demand[c, period] for c in customers}
            for trip in savings_trips(costs, home, needs, instance.vans[van].capacity):
                travel += sum(costs[arc] for arc in pairwise([home, *trip, home]))
    return travel
