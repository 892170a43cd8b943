"""Cheaper vehicles for the same trips: a saving too small for the estimate to single out."""

from collections import Counter
from collections.abc import Sequence
from itertools import product
from math import fsum, inf

from elrp.instance import ROUNDING, Echelon, Vehicle
from elrp.memetic.individual import Child, Individual
from elrp.memetic.network import Fleet, Problem

Work = list[tuple[int, int, float]]  # each trip's site, period and load


def refitted(problem: Problem, parent: Individual) -> list[Child]:
    """The parent with cheaper vehicles, if there are any that can run its trips."""
    instance, network = problem.instance, parent.network
    if len(problem.trucks) == len(problem.vans) == 1:
        return []
    van_work: Work = []
    truck_work: Work = []
    for t, (supply, period) in enumerate(zip(network.supplies, parent.periods)):
        trips = [(r, t, instance.demand[stops, t].sum()) for r, stops in period.trips]
        van_work += trips
        truck_work += [(d, t, fsum(w for r, _, w in trips if r in rs)) for d, rs in supply]
    changed = network._replace(
        trucks=_cheaper(instance.first, problem.trucks, network.trucks, truck_work),
        vans=_cheaper(instance.second, problem.vans, network.vans, van_work),
    )
    return [Child(changed, [p.trips for p in parent.periods])] if changed != network else []


def _cheaper(echelon: Echelon, kinds: Sequence[Vehicle], fleet: Fleet, work: Work) -> Fleet:
    """Give each site a spare vehicle, or exchange with another site, wherever that saves."""
    kind_at = dict(fleet)
    cost = {site: _costs(kinds, [trip for trip in work if trip[0] == site]) for site in kind_at}
    taken = Counter(kind_at.values())
    for site, kind in product(kind_at, range(len(kinds))):
        if taken[kind] < len(echelon.kinds[kind]) and cost[site][kind] < cost[site][kind_at[site]]:
            taken[kind_at[site]] -= 1
            taken[kind] += 1
            kind_at[site] = kind
    for one, other in product(kind_at, kind_at):
        mine, theirs = kind_at[one], kind_at[other]
        if cost[one][theirs] + cost[other][mine] < cost[one][mine] + cost[other][theirs]:
            kind_at[one], kind_at[other] = theirs, mine
    return tuple(kind_at.items())


def _costs(kinds: Sequence[Vehicle], trips: Work) -> list[float]:
    """What each kind of vehicle would cost on one site's trips."""
    periods, fullest = len({t for _, t, _ in trips}), max((w for _, _, w in trips), default=0)
    return [
        periods * v.period_cost + len(trips) * v.trip_cost
        if fullest <= v.capacity * ROUNDING
        else inf
        for v in kinds
    ]
