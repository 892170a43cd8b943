"""Cheaper vehicles for the same trips: a saving too small for the estimate to single out."""

from itertools import combinations
from math import fsum, inf

from elrp.instance import ROUNDING, Vehicle
from elrp.memetic.fleets import VehiclePool
from elrp.memetic.individual import Child, Individual
from elrp.memetic.network import Fleet
from elrp.memetic.problem import Problem

Work = list[tuple[int, int, float]]  # each trip's site, period and load


def refitted(problem: Problem, parent: Individual) -> list[Child]:
    """The parent with cheaper vehicles, if there are any that can carry its loads."""
    network = parent.network
    if len(problem.trucks.stock) == len(problem.vans.stock) == 1:
        return []
    van_work: Work = []
    truck_work: Work = []
    for period, supply, trips in zip(problem.periods, network.supplies, parent.trips):
        need = problem.instance.demand[:, period].tolist()
        loads = [(centre, period, fsum(need[stop] for stop in stops)) for centre, stops in trips]
        van_work += loads
        for depot, centres in supply:
            truck_work.append((depot, period, fsum(load for r, _, load in loads if r in centres)))
    changed = network._replace(
        trucks=_cheaper(problem, problem.trucks, network.trucks, truck_work),
        vans=_cheaper(problem, problem.vans, network.vans, van_work),
    )
    return [Child(changed, parent.trips)] if changed != network else []


def _cheaper(problem: Problem, pool: VehiclePool, fleet: Fleet, work: Work) -> Fleet:
    """Give each site a spare group, or exchange with another site, wherever that saves."""
    group_at, cost = dict(fleet), {}
    for site, own in fleet:
        trips, size = [trip for trip in work if trip[0] == site], pool.groups[own].size
        cost[site] = [
            _cost(problem, group.vehicle, trips)
            if group.size == size and n in pool.options[site]
            else inf
            for n, group in enumerate(pool.groups)
        ]
    for site, own in fleet:
        group_at[site] = min([own, *pool.free(group_at, site)], key=cost[site].__getitem__)
    for one, other in combinations(group_at, 2):
        mine, theirs = group_at[one], group_at[other]
        if cost[one][theirs] + cost[other][mine] < cost[one][mine] + cost[other][theirs]:
            group_at[one], group_at[other] = theirs, mine
    return tuple(group_at.items())


def _cost(problem: Problem, vehicle: Vehicle, trips: Work) -> float:
    """What a vehicle would cost on one site's trips."""
    if any(load > vehicle.capacity * ROUNDING for _, _, load in trips):
        return inf
    periods = [period for _, period, _ in trips]
    use = fsum(problem.horizon[period] * vehicle.period_cost for period in set(periods))
    return use + fsum(problem.horizon[period] * vehicle.trip_cost for period in periods)
