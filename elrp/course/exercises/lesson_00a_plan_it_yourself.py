"""Checks for "Plan it yourself": one for each round."""

import numpy as np

from elrp.course.checking import Attempt, brief


def check_nearest_open_centres(attempt: Attempt, rng: np.random.Generator) -> None:
    """Any open centre that ties for nearest will do."""
    for count in (2, 3, 1, 3, 2, 4):
        costs = rng.integers(1, 30, (5, 6))
        opened = rng.choice(np.arange(1, 5), count, replace=False).tolist()  # never centre 0
        chosen = np.asarray(attempt(costs, opened))
        attempt.expect(
            chosen.shape == (6,),
            f"returned {brief(chosen)}, but there are 6 hospitals",
            "Give one centre for each hospital. The hospitals are the columns of `costs`.",
        )
        attempt.expect(
            np.isin(chosen, opened).all(),
            f"returned {brief(chosen)}, but only the centres {opened} are open",
            "Look only at the open rows. `argmin` then gives a position in `opened`: "
            "turn that back into the centre's number.",
        )
        attempt.expect(
            (costs[chosen.astype(int), range(6)] == costs[opened].min(axis=0)).all(),
            f"returned {brief(chosen)}, which sends a hospital past a nearer open centre",
            "For each column, take the open row with the smallest cost.",
        )


def check_hospital_to_move(attempt: Attempt, rng: np.random.Generator) -> None:
    """The cheapest hospital is too small at first; later, one that just suffices is best."""
    for trial in range(8):
        demand = rng.choice(np.arange(10, 99), 6, replace=False)
        extra_cost = rng.integers(20, 99, 6)
        by_size = np.argsort(demand)
        excess = int(demand[by_size[2]])
        extra_cost[by_size[0]] = 5
        extra_cost[by_size[2 + trial % 4]] = 10
        chosen = attempt(demand, extra_cost, excess)
        attempt.expect(
            np.ndim(chosen) == 0 and chosen in range(6),
            f"returned {brief(chosen)}, which is not a position from 0 to 5",
            "Return the hospital's position in `demand`, not its demand or its cost.",
        )
        chosen = int(chosen)
        attempt.expect(
            demand[chosen] >= excess,
            f"returned {chosen}, but moving {demand[chosen]} leaves the centre too full",
            "Only a hospital that needs at least `excess` will do. If you filter the arrays, "
            "remember that positions change.",
        )
        attempt.expect(
            extra_cost[chosen] == extra_cost[demand >= excess].min(),
            f"returned {chosen}, but another hospital would do, and costs less to move",
            "Compare the extra costs of all that are large enough. Exactly `excess` is enough.",
        )


def check_room_for_the_peak(attempt: Attempt, rng: np.random.Generator) -> None:
    """Hospitals peak in different periods, so the sum of their peaks is too much."""
    for periods in (3, 2, 4):
        demand = rng.integers(10, 40, (6, periods))
        demand[range(6), np.arange(6) % periods] += 50
        centre_of = np.append([0, 0], rng.permutation([0, 1, 1, 2]))
        served = [demand[centre_of == centre] for centre in range(3)]
        room = attempt(demand, centre_of, 3)
        hint = "For each centre, add up its hospitals in each period, then take the largest."
        if np.array_equal(room, [own.max(axis=1).sum() for own in served]):
            hint = "Hospitals need not peak together: add them up first, then take the largest."
        attempt.expect_equal(room, [own.sum(axis=0).max() for own in served], hint)
