"""Lesson 2: from the matrix to loads, and from routes back to the matrix."""

import numpy as np

from elrp.course.checking import Attempt, brief
from elrp.ga.population import loads
from elrp.ga.substrings import write_column


def check_loads_of_centres(attempt: Attempt, rng: np.random.Generator) -> None:
    for customers, periods, centres in ((4, 2, 3), (6, 3, 4), (5, 1, 2)):
        genes = rng.integers(centres - 1, size=(customers, periods))  # the last centre is idle
        demand = rng.integers(10, 40, size=genes.shape)
        wanted, result = loads(genes[None], demand, centres)[0], attempt(genes, demand, centres)
        attempt.expect(
            np.shape(result) == wanted.shape,
            f"returned shape {np.shape(result)}, not {wanted.shape}",
            "Give every centre a row, even one with no customers, and every period a column.",
        )
        attempt.expect_equal(
            result,
            wanted,
            "Add each cell's demand to its centre, period by period. `loads[rows] += values` "
            "counts a repeated row only once: use a loop, or `np.add.at`.",
        )


def check_trips_in_column(attempt: Attempt, rng: np.random.Generator) -> None:
    for lengths, padding in (([3, 2], 3), ([1, 4, 1], 0), ([2], 1), ([], 4)):
        customers = (rng.permutation(50) + 1).tolist()
        trips = [[customers.pop() for _ in range(length)] for length in lengths]
        found = [list(trip) for trip in attempt(write_column(trips) + [0] * padding)]
        attempt.expect(
            all(found) and all(stop > 0 for trip in found for stop in trip),
            f"returned {brief(found)}, with an empty trip or a mark that is no customer",
            "Neither 0 nor -1 is a customer, and the zeros that fill out the table start no trip.",
        )
        attempt.expect(
            found == trips,
            f"returned {brief(found)}, but should return {trips}",
            "A trip is an unbroken run of positive numbers. Keep their order, and the last trip.",
        )


def check_matrix_from_trips(attempt: Attempt, rng: np.random.Generator) -> None:
    for customers, periods in ((5, 2), (4, 3)):
        genes = rng.integers(3, size=(customers, periods))
        genes[:3] = genes[0]  # so that some centre needs two trips in every period
        routes = []
        for column in genes.T:
            served = {c: rng.permutation(np.flatnonzero(column == c)).tolist() for c in range(3)}
            routes.append({c: _in_pairs(stops) for c, stops in served.items() if stops})
        result = attempt(routes, customers)
        attempt.expect(
            np.shape(result) == genes.shape,
            f"returned shape {np.shape(result)}, not {genes.shape}",
            "The matrix has a row for each customer and a column for each period.",
        )
        hint = "Visit every trip of every centre. Here all numbers count from 0."
        attempt.expect_equal(result, genes, hint)


def _in_pairs(stops: list[int]) -> list[list[int]]:
    return [stops[start : start + 2] for start in range(0, len(stops), 2)]
