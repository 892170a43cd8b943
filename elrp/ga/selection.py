"""Subprocess 2: choosing parents (§5.4.1, §7.6.2).

A selection is a function (cost, count, rng) that returns `count` positions in the population.
"""

from collections.abc import Callable

import numpy as np

from elrp.ga.plugins import call, checked_positions
from elrp.instance import Array

Selection = Callable[[Array, int, np.random.Generator], Array]


def tournament(
    cost: Array, count: int, rng: np.random.Generator, size: int = 2, win_probability: float = 1.0
) -> Array:
    """Of `size` different individuals, the cheapest with `win_probability`, else the dearest."""
    everyone = np.full((count, len(cost)), np.arange(len(cost)))
    entrants = rng.permuted(everyone, axis=1)[:, :size]
    best, worst = cost[entrants].argmin(axis=1), cost[entrants].argmax(axis=1)
    winner = np.where(rng.random(count) < win_probability, best, worst)
    return entrants[np.arange(count), winner]


def roulette(cost: Array, count: int, rng: np.random.Generator) -> Array:
    """Chances in proportion to 1 / cost. Individuals that cost nothing share all the chance."""
    weight = 1 / cost if cost.all() else cost == 0
    return rng.choice(len(cost), count, p=weight / weight.sum())


def rank(cost: Array, count: int, rng: np.random.Generator) -> Array:
    """Chances in proportion to rank: 1 for the dearest, up to n for the cheapest."""
    weight = np.arange(len(cost), 0, -1)
    return rng.choice(np.argsort(cost, kind="stable"), count, p=weight / weight.sum())


def choose_parents(
    cost: Array, pairs: int, selection: Selection, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Parent 1 by the selection; parent 2 is any other individual."""
    chosen = call("selection", selection, cost.copy(), pairs, rng)
    first = checked_positions(selection, len(cost), pairs, chosen)
    return first, (first + rng.integers(1, len(cost), pairs)) % len(cost)


SELECTIONS: dict[str, Callable[..., Array]] = {
    "tournament": tournament,
    "probabilistic_tournament": tournament,
    "roulette": roulette,
    "rank": rank,
}
