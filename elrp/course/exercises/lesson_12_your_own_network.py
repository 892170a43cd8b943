"""Checks for the planner's lesson."""

from collections.abc import Mapping

import numpy as np

from elrp.course.checking import Attempt, brief
from elrp.generate import generate
from elrp.solve import solve
from elrp.trips import deliveries


def check_planned_loads(attempt: Attempt, rng: np.random.Generator) -> None:
    for _ in range(3):
        seed = int(rng.integers(2**32))
        instance = generate(20, 3, seed=seed)
        plan = solve(instance, "ga", seed=seed, population=4, generations=0, progress=False).plan
        for period in (1, 2, 3):
            vans, _ = deliveries(instance, plan, period)
            wanted = vans.loads()
            result = attempt(instance, plan, period)
            attempt.expect(
                isinstance(result, Mapping) or hasattr(result, "iloc"),
                f"returned {brief(result)}",
                'Return a dictionary from each centre\'s id to its load, as {"R1": 120}.',
            )
            loads = {centre: load for centre, load in dict(result).items() if load}
            attempt.expect(
                loads.keys() == wanted.keys()
                and np.allclose([loads[centre] for centre in wanted], list(wanted.values())),
                f"returned {brief(result)}, but the loads are {wanted}",
                "Add up all of a centre's trips. Period 1 is at position 0, both in "
                "`plan.periods` and in a customer's `demand`.",
            )


def check_room_to_grow(attempt: Attempt, rng: np.random.Generator) -> None:
    for idle in (0, 0, 0, 1, 1):
        loads = rng.integers(100, 900, 4)
        capacities = loads + rng.integers(10, 400, 4)
        loads[rng.permutation(4)[:idle]] = 0
        with np.errstate(divide="ignore"):  # an answer may let an idle centre's room be infinite
            result = attempt(loads, capacities)
        attempt.expect_equal(
            result,
            1 / (loads / capacities).max() - 1,
            "The fullest centre sets the limit. Growth is a share of its load, not of its "
            "capacity: 80 in a centre for 100 can grow by 0.25.",
        )
