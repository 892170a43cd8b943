"""Checks for the lesson on a driver's rules."""

import numpy as np

from elrp.course.checking import Attempt
from elrp.memetic.road.crews import share_out


def check_trip_length(attempt: Attempt, rng: np.random.Generator) -> None:
    for stops in (2, 3, 1, 4):
        times = rng.integers(1, 13, (5, 5)) / 4
        np.fill_diagonal(times, 0)
        trip = (1 + rng.permutation(4)[:stops]).tolist()
        loading, service = rng.integers(1, 5, 2) / 4
        attempt.expect_equal(
            attempt(times, trip, loading, service),
            loading + times[[0, *trip], [*trip, 0]].sum() + service * stops,
            "Count the way home too. Loading is spent once, and service at every stop but 0.",
        )


def check_vans_needed(attempt: Attempt, rng: np.random.Generator) -> None:
    hours = int(rng.integers(8, 13))
    awkward = [[hours // 2 + 1] * 3, [3, 3, 3, hours - 3, hours - 3, hours - 3]]
    for trips in [*awkward, *(rng.integers(1, hours, 7).tolist() for _ in range(4))]:
        attempt.expect_equal(
            attempt(trips, hours),
            share_out(sorted(trips, reverse=True), hours, len(trips))[1],
            "A trip cannot be cut in two. Sort from the longest down, and try every van in use "
            "before you take a new one. A van may work exactly its hours.",
        )
