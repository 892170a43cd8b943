"""Lesson 3: another way to fill a centre, the real savings, and diversity."""

from itertools import combinations, permutations

import numpy as np

from elrp.course.checking import Attempt, brief


def check_fill_by_skipping(attempt: Attempt, rng: np.random.Generator) -> None:
    for spare in (2, 0, 1):
        # The third in the queue never fits, the fourth always does, and then none has room.
        queue, need = rng.permutation(6), rng.integers(10, 21, size=6)
        need[queue[2]] += 25
        wanted = queue[[0, 1, 3]].tolist()
        capacity = int(need[wanted].sum()) + spare
        taken = list(attempt(queue.tolist(), need, capacity))
        hint = "Go through the queue in order, and add to the load only the customers you take."
        if taken == wanted[:2]:
            hint = "Carry on past a customer who does not fit, and leave that need out of the load."
            if spare == 0:
                hint = "A customer who fills the centre exactly does fit."
        attempt.expect_equal(taken, wanted, hint)
    attempt.expect_equal(
        attempt(queue.tolist(), need, int(need.sum())), queue, "With room for all, take them all."
    )


def check_best_join(attempt: Attempt, rng: np.random.Generator) -> None:
    for _ in range(40):  # a wrong rule often picks the right pair by luck
        costs = rng.integers(10, 100, size=(5, 5))
        np.fill_diagonal(costs, 0)
        pairs = permutations(range(1, 5), 2)
        savings = {(i, j): costs[i, 0] + costs[0, j] - costs[i, j] for i, j in pairs}
        pair = tuple(attempt(costs))
        attempt.expect(
            pair in savings,
            f"returned {brief(np.array(pair))}, which is not two different customers",
            "Row 0 is the centre, so the customers count from 1. A trip cannot join itself.",
        )
        attempt.expect(
            savings[pair] == max(savings.values()),
            f"chose a join that saves {savings[pair]}, but one saves {max(savings.values())}",
            "The join drops the arcs i → centre and centre → j, and adds i → j. The closest pair "
            "need not save the most, and an arc may cost more one way than the other.",
        )


def check_share_of_differing_cells(attempt: Attempt, rng: np.random.Generator) -> None:
    for shape in ((3, 4, 2), (2, 5, 3), (6, 3, 2)):
        genes = rng.integers(3, size=shape)
        genes[:2, 0, 0] = 0, 2  # never all alike
        wanted = np.mean([(one != other).mean() for one, other in combinations(genes, 2)])
        result = attempt(genes)
        hint = "For each pair, take the share of cells that differ; then average over the pairs."
        if np.allclose(result, wanted * (len(genes) - 1) / len(genes)):
            hint = "Do not pair an individual with itself: that adds zeros to the mean."
        attempt.expect_equal(result, wanted, hint)
