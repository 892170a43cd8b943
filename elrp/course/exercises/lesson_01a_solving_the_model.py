"""Lesson 1a: mending equation (12), and what a bound proves."""

from itertools import product

import numpy as np

from elrp.course.checking import Attempt
from elrp.course.rows import Letters, is_linear
from elrp.generate import generate
from elrp.milp.model import Model


def check_depot_covers_loads(attempt: Attempt, rng: np.random.Generator) -> None:
    instance = generate(4, 2, centres=3, depots=2, trucks=2, seed=int(rng.integers(1000)))
    for is_open, spare in ((1, 5), (1, 0), (1, -1), (0, 5)):
        s = Letters(instance)
        d, t = str(rng.choice(s.D)), int(rng.choice(s.T))
        for key in product(s.D, s.R, s.V, s.T):
            is_ours = (key[0], key[3]) == (d, t)
            s.flow[key] = int(rng.integers(2, 9) if is_ours else rng.integers(20, 30))
        shipped = sum(s.flow[d, r, v, t] for r in s.R for v in s.V)
        s.K[d] = shipped + spare
        s.y.update({(i,): is_open if i == d else 1 for i in s.D + s.R})
        s.L.update((d, r, t) for r in s.R)
        holds = attempt(s, d, t)
        attempt.expect(
            isinstance(holds, bool | np.bool_),
            "did not return a comparison",
            "Return the whole row, as in `left side <= right side`.",
        )
        hint = "Add up `s.flow[d, r, v, t]` over every centre and truck. A full depot is allowed."
        attempt.expect(
            holds == (is_open and spare >= 0),
            f"{'let' if holds else 'did not let'} {'an open' if is_open else 'a closed'} depot "
            f"of capacity {s.K[d]} ship {shipped}",
            hint if is_open else "As in (3), the capacity counts only if `s.y[d,]` is 1.",
        )
    attempt.expect(
        is_linear(attempt(Letters(instance).declare(Model()), d, t)),
        "works on numbers, but not on a solver's variables",
        "A solver's variable has no value yet. Add variables up, and never test one with `if`.",
    )


def check_proven_gap(attempt: Attempt, rng: np.random.Generator) -> None:
    for plans, proofs in ((3, 3), (2, 4), (4, 2)):
        costs = (10 * rng.choice(np.arange(100, 150), plans, replace=False)).tolist()
        bounds = (10 * rng.choice(np.arange(50, 90), proofs, replace=False)).tolist()
        best, bound = min(costs), max(bounds)
        gap, result = (best - bound) / best, attempt(costs, bounds)
        hint = "Every bound holds, so set the cheapest plan against the highest bound."
        if np.allclose(result, (best - bound) / bound):
            hint = "The gap is a share of the plan's cost, not of the bound."
        elif np.allclose(result, 100 * gap):
            hint = "Return a share, such as 0.25, not a percentage."
        attempt.expect_equal(result, gap, hint)
