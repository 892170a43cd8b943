"""Lesson 1: spotting a subtour, and writing a constraint."""

from itertools import pairwise

import numpy as np

from elrp.course.checking import Attempt
from elrp.course.rows import Letters, is_linear
from elrp.generate import generate
from elrp.milp.model import Model


def check_find_subtours(attempt: Attempt, rng: np.random.Generator) -> None:
    for sizes in ([2, 3], [4], [], [2, 2, 2]):
        customers = [f"C{number + 1}" for number in rng.permutation(9)]
        trip = [f"R{rng.integers(1, 4)}", customers.pop(), customers.pop()]
        subtours = [[customers.pop() for _ in range(size)] for size in sizes]
        arcs = [arc for loop in (trip, *subtours) for arc in pairwise([*loop, loop[0]])]
        found = [set(loop) for loop in attempt([arcs[n] for n in rng.permutation(len(arcs))])]
        attempt.expect(
            not any(loop & set(trip) for loop in found),
            f"counted places of the trip {trip} as a subtour",
            "A loop that passes through a centre is a proper trip, wherever you start along it.",
        )
        attempt.expect(
            all(found.count(loop) == 1 for loop in found),
            "returned a loop more than once",
            "Once you have followed a loop, do not start again from any of its places.",
        )
        attempt.expect(
            sorted(map(sorted, found)) == sorted(map(sorted, subtours)),
            f"returned {[sorted(loop) for loop in found]}, but the subtours are {subtours}",
            "Follow the arcs until you are back at the start. A loop can have any length, there "
            "can be several, and the arcs come in no order.",
        )


def check_limit_on_calls(attempt: Attempt, rng: np.random.Generator) -> None:
    instance = generate(6, 2, centres=2, vans=2, seed=int(rng.integers(1000)))
    most = int(rng.integers(2, 5))
    for calls in (most, most + 1, most - 1, 0):
        s = Letters(instance)
        w, t = str(rng.choice(s.W)), int(rng.choice(s.T))
        for van in s.W:
            for period in s.T:
                count = calls if (van, period) == (w, t) else 2 * most + 1 - calls
                stops = rng.permutation(s.C)[:count].tolist()
                arcs = pairwise(["R1", *stops, "R1"] if stops else [])
                s.n.update((i, j, van, period) for i, j in arcs)
                s.q[van, period] = int(count > 0)
        holds = attempt(s, w, t, most)
        attempt.expect(
            isinstance(holds, bool | np.bool_),
            "did not return a comparison",
            "Return the whole row, as in `left side <= right side`.",
        )
        attempt.expect(
            holds == (calls <= most),
            f"{'allowed' if holds else 'forbade'} a trip with {calls} customers",
            "Count the arcs by which this van enters a customer in this period. The way back to "
            "the centre is no call, and exactly `most` calls are allowed.",
        )
    attempt.expect(
        is_linear(attempt(Letters(instance).declare(Model()), w, t, most)),
        "works on numbers, but not on a solver's variables",
        "A solver's variable has no value yet. Add variables up, and never test one with `if`.",
    )
