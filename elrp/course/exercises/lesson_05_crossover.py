"""The checks of lesson 5."""

import numpy as np

from elrp.course.checking import Attempt, brief
from elrp.ga.crossover import cut_mask
from elrp.instance import Array


def check_vertical_child(attempt: Attempt, rng: np.random.Generator) -> None:
    for rows, columns in ((3, 2), (4, 3), (7, 4)):
        first = rng.integers(5, size=(rows, columns))
        second = (first + rng.integers(1, 5, size=first.shape)) % 5  # unlike in every cell
        for cells in (int(rng.integers(2, first.size - 1)), rows, 1, first.size):
            column, row = divmod(cells - 1, rows)
            (mask,) = cut_mask(first.shape, row, column, False)
            hint = (
                "Go down the first column, then down the second, and take exactly `cells` cells "
                "from `first`. numpy's `ravel` and `reshape` go along the rows, unless told not to."
            )
            attempt.expect_equal(attempt(first, second, cells), np.where(mask, first, second), hint)


def _overloaded_period(rng: np.random.Generator) -> tuple[Array, Array, Array]:
    """Centres, demand and capacity: two centres are overloaded, two have room, one is idle."""
    order = rng.permutation(5)
    centres = rng.permutation(np.repeat(order[:4], rng.integers(2, 4, size=4)))
    demand = rng.integers(10, 30, size=len(centres))
    room = np.empty(5, dtype=int)
    room[order] = [*rng.integers(-9, 0, size=2), *rng.integers(30, 60, size=2), 100]
    return centres, demand, np.bincount(centres, demand, 5).astype(int) + room


def check_next_repair_move(attempt: Attempt, rng: np.random.Generator) -> None:
    for _ in range(30):
        centres, demand, capacity = _overloaded_period(rng)
        room = capacity - np.bincount(centres, demand, len(capacity))
        move = np.asarray(attempt(centres, demand, capacity))
        attempt.expect(
            move.shape == (2,) and move[0] in range(len(centres)) and move[1] in range(len(room)),
            f"returned {brief(move)}, which is not a customer and a centre",
            "Return two positions, both counted from 0, as in `return customer, target`.",
        )
        customer, target = move.astype(int)
        source = centres[customer]
        attempt.expect(
            room[source] == room.min(),
            f"moves customer {customer}, whose centre {source} has not the largest excess",
            "The excess is load minus capacity. And a position among one centre's customers is "
            "not a position among all customers.",
        )
        attempt.expect(
            demand[customer] == demand[centres == source].min(),
            f"moves customer {customer}, who is not the smallest of centre {source}",
            "Among that centre's customers, take the one with the least demand.",
        )
        attempt.expect(
            target in centres,
            f"moves a customer to centre {target}, which is idle",
            "An idle centre has the most room, but opening it costs money. Leave it out.",
        )
        attempt.expect(
            room[target] == room[centres].max(),
            f"moves a customer to centre {target}, but another working centre has more room",
            "Room is capacity minus load.",
        )
