"""Checks for the lesson on ruin and recreate."""

import numpy as np

from elrp.course.checking import Attempt, brief


def check_removal_savings(attempt: Attempt, rng: np.random.Generator) -> None:
    for stops in (3, 4, 2, 1):
        costs = rng.integers(10, 100, (5, 5))
        np.fill_diagonal(costs, 0)
        trip = (1 + rng.permutation(4)[:stops]).tolist()
        path = np.array([0, *trip, 0])
        before, stop, after = path[:-2], path[1:-1], path[2:]
        result = attempt(costs, trip)
        attempt.expect(
            np.shape(result) == (stops,),
            f"returned {brief(result)}, but the trip has {stops} stop(s)",
            "Give one saving for each stop. The first and the last are next to the centre, 0.",
        )
        attempt.expect_equal(
            result,
            costs[before, stop] + costs[stop, after] - costs[before, after],
            "Two arcs go, but a new one joins the stop's neighbours. The row is an arc's origin.",
        )


def check_nearby_customers(attempt: Attempt, rng: np.random.Generator) -> None:
    for count in (3, 1, 2, 4, 3, 5):
        costs = 10 + rng.permutation(25).reshape(5, 5)
        np.fill_diagonal(costs, 0)
        first = int(rng.integers(5))
        result = attempt(costs, first, count)
        said = f"returned {brief(result)}"
        chosen = list(result) if isinstance(result, set | frozenset) else np.ravel(result).tolist()
        attempt.expect(
            first in chosen,
            f"{said}, which leaves out customer {first}",
            "Return the customers' numbers, not their costs, and count `first` among them.",
        )
        attempt.expect(
            len(chosen) == len(set(chosen)) == count,
            f"{said}, which is not {count} different customer(s)",
            "`first` is one of the `count`.",
        )
        nearest = sorted(np.argsort(costs[first])[:count].tolist())
        attempt.expect(
            sorted(chosen) == nearest,
            f"{said}, but the nearest are {nearest}",
            "The costs from `first` are its row, not its column. Take the lowest.",
        )
