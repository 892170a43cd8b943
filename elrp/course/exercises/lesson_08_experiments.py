"""Checks for lesson 8: reading a plan from its substrings."""

import numpy as np

from elrp.course.checking import Attempt


def check_rebuild_table_4(attempt: Attempt, rng: np.random.Generator) -> None:
    """Every centre makes two trips, so reading only one of them shows."""
    for count in (2, 3, 4):
        centres, customers = rng.choice(np.arange(1, 11), count, replace=False).tolist(), 4 * count
        stops = rng.permutation(customers).reshape(count, 4) + 1
        trips, wanted = {}, np.zeros(customers, dtype=int)
        for centre, own in zip(centres, stops):
            cut = rng.integers(1, 4)
            trips[centre] = [own[:cut].tolist(), own[cut:].tolist()]
            wanted[own - 1] = centre
        hint = "A centre has several trips, and customer 1 belongs at position 0."
        attempt.expect_equal(attempt(trips, customers), wanted, hint)


def check_share_from_nearest(attempt: Attempt, rng: np.random.Generator) -> None:
    """The first customer is served by its nearest working centre, but an idle one is nearer."""
    for customers in (5, 7, 30):
        idle, *working = rng.permutation(4)
        reach = 10 + rng.permutation(4 * customers).reshape(4, customers)  # no two are equal
        served_by = rng.permutation(np.resize(working, customers))
        reach[idle, 0], reach[served_by[0], 0] = 1, 2
        wanted = np.mean(reach[served_by, np.arange(customers)] == reach[working].min(axis=0))
        hint = (
            "Leave out the centres that serve nobody. After that, `argmin` gives a position among "
            "the working centres, which is not the centre's number."
        )
        attempt.expect_equal(attempt(reach, served_by), wanted, hint)
