"""A few periods that stand for all. Networks are compared on those, and only the best go on."""

from collections import Counter

import numpy as np

from elrp.instance import Array
from elrp.memetic.individual import Child, Individual
from elrp.memetic.inheritance import borrow
from elrp.memetic.problem import PeriodWeights, Problem
from elrp.memetic.tuning import HORIZON


def sample_of(problem: Problem) -> PeriodWeights:
    """The busiest period, and then each time the one that is least like those chosen."""
    unlike = _differences(problem)
    chosen = [int(problem.totals.argmax())]
    largest = problem.instance.demand.max(axis=0)
    smallest_van = problem.instance.second.vehicle_capacity.min()
    if largest.max() > max(largest[chosen[0]], smallest_van):  # that order may decide a van
        chosen.append(int(largest.argmax()))
    while len(chosen) < HORIZON.most_periods:
        distance = unlike[chosen].min(axis=0)
        if distance.max() <= HORIZON.alike:
            break
        chosen.append(int(distance.argmax()))
    chosen.sort()
    stands_for = Counter(unlike[chosen].argmin(axis=0).tolist())
    return {period: max(stands_for[n], 1) for n, period in enumerate(chosen)}


def widened(whole: Problem, sample: Problem, one: Individual) -> Child:
    """Extend an individual to all periods. Each takes the trips of the most similar sampled one."""
    unlike = _differences(whole)[sample.periods]
    unlike[range(len(unlike)), sample.periods] = -1
    # A quieter period's trucks may be too few for a busier one.
    lenders, totals = unlike.argmin(axis=0), whole.totals[sample.periods]
    for t, lender in enumerate(lenders):
        chain = whole.chain(one.network.fleet, one.network.supplies[lender])
        if chain.throughput < whole.totals[t]:
            lenders[t] = totals.argmax()
    return borrow(whole, one, lenders.tolist())


def _differences(problem: Problem) -> Array:
    """[period, period]: how their demand differs around each centre, as a share of the peak."""
    nearest, demand = problem.round_trip.argmin(axis=0), problem.instance.demand
    around = np.array([np.bincount(nearest, own) for own in demand.T])
    differences = np.array([np.abs(around - own).sum(axis=1) for own in around])
    return differences / (problem.totals.max() or 1)
