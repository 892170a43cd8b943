"""Larger problems from a one-period instance, each with a best cost that follows from its own."""

from dataclasses import replace

import numpy as np


def _paid_for(instance, periods):
    return {
        group: [replace(s, opening_cost=periods * s.opening_cost) for s in getattr(instance, group)]
        for group in ("depots", "centres")
    }


def repeated(instance, periods):
    """The same orders in every period. The best cost is `periods` times the instance's."""
    customers = [replace(c, demand=c.demand * periods) for c in instance.customers]
    return replace(instance, customers=customers, **_paid_for(instance, periods))


def copied(instance, periods):
    """Each period has its own copy of the customers, who order only then. Likewise."""
    customers = [
        replace(c, id=f"{c.id}/{t}", demand=c.demand[0] * (np.arange(periods) == t))
        for t in range(periods)
        for c in instance.customers
    ]
    centres, places = len(instance.centres), len(instance.van_costs)
    rows = [*range(centres), *list(range(centres, places)) * periods]
    changes = {"customers": customers, "van_costs": instance.van_costs[np.ix_(rows, rows)]}
    return replace(instance, visit_all=False, **changes, **_paid_for(instance, periods))


def islands(instance, count):
    """Copies of a one-echelon instance, too far apart to share a trip: `count` times the cost."""

    def copies(records):
        return [replace(r, id=f"{r.id}/{n}") for n in range(count) for r in records]

    centres, places = len(instance.centres), len(instance.van_costs)
    rows = [*list(range(centres)) * count, *list(range(centres, places)) * count]
    island = np.r_[np.arange(count).repeat(centres), np.arange(count).repeat(places - centres)]
    crossing = 20 * instance.van_costs.max() * (island[:, None] != island)
    ample = count * instance.demand.sum()
    return replace(
        instance,
        depots=[replace(instance.depots[0], capacity=ample)],
        trucks=[replace(instance.trucks[0], capacity=ample)],
        centres=copies(instance.centres),
        customers=copies(instance.customers),
        vans=copies(instance.vans),
        truck_costs=np.zeros((1 + count * centres,) * 2),
        van_costs=instance.van_costs[np.ix_(rows, rows)] + crossing,
    )
