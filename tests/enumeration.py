"""The optimum of a tiny instance, by trying everything. It shares no code with any solver."""

from functools import cache
from itertools import combinations, pairwise, permutations, product
from math import inf


def fleets(facilities, vehicles):
    """Every way to open some facilities and give each a vehicle of its own."""
    for size in range(min(len(facilities), len(vehicles)) + 1):
        for opened in combinations(range(len(facilities)), size):
            for given in permutations(vehicles, size):
                yield tuple(zip(opened, given))


def router(facilities, costs):
    @cache
    def trips(home, vehicle, needs):
        """The cheapest trips that serve these (stop, need) pairs."""
        if not needs:
            return 0
        best = inf
        for size in range(len(needs)):
            for others in combinations(needs[1:], size):
                trip = (needs[0], *others)
                if sum(need for _, need in trip) <= vehicle.capacity * (1 + 1e-10):
                    places = [len(facilities) + stop for stop, _ in trip]
                    paths = (pairwise([home, *order, home]) for order in permutations(places))
                    travel = min(sum(costs[arc] for arc in path) for path in paths)
                    rest = trips(home, vehicle, tuple(n for n in needs if n not in trip))
                    best = min(best, travel + vehicle.trip_cost + rest)
        return best

    @cache
    def ways(fleet, needs):
        """(cost, the working facilities' loads) for every assignment of the stops."""
        found = []
        for homes in product(range(len(fleet)), repeat=len(needs)):
            cost, loads = 0, []
            for n, (home, vehicle) in enumerate(fleet):
                if own := tuple(need for need, chosen in zip(needs, homes) if chosen == n):
                    loads.append((home, sum(need for _, need in own)))
                    fits = loads[-1][1] <= facilities[home].capacity * (1 + 1e-10)
                    cost += vehicle.period_cost + trips(home, vehicle, own) if fits else inf
            if cost < inf:
                found.append((cost, tuple(loads)))
        return found

    return ways


def optimum(instance):
    supply = router(instance.depots, instance.truck_costs)
    deliver = router(instance.centres, instance.van_costs)
    best = inf
    for trucks in fleets(instance.depots, instance.trucks):
        for vans in fleets(instance.centres, instance.vans):
            cost = sum(instance.depots[depot].opening_cost for depot, _ in trucks)
            cost += sum(instance.centres[centre].opening_cost for centre, _ in vans)
            for demand in instance.demand.T.tolist():
                needs = tuple((c, d) for c, d in enumerate(demand) if d > 0 or instance.visit_all)
                totals = (
                    a + b for a, loads in deliver(vans, needs) for b, _ in supply(trucks, loads)
                )
                cost += min(totals, default=inf)
            best = min(best, cost)
    return best
