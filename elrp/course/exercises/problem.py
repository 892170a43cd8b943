"""The checks of the exercises in lessons 0a to 1a: the problem and its model."""

from collections import Counter
from itertools import pairwise, product
from typing import Any

import numpy as np
from highspy import highs_linear_expression

from elrp.course.exercises import Attempt, lesson
from elrp.generate import generate
from elrp.instance import Instance
from elrp.language import tr, tr_plural
from elrp.milp.model import Model
from elrp.milp.symbols import Symbols


@lesson("00a_plan_it_yourself")
def check_nearest_open_centres(attempt: Attempt, rng: np.random.Generator) -> None:
    """Any open centre that ties for nearest will do."""
    for count in (2, 3, 1, 3, 2, 4):
        costs = rng.integers(1, 30, (5, 6))
        opened = rng.choice(np.arange(1, 5), count, replace=False).tolist()  # never centre 0
        chosen = np.asarray(attempt(costs, opened))
        attempt.expect(
            chosen.shape == (6,),
            tr("There are 6 hospitals."),
            tr("Give one centre for each hospital. The hospitals are the columns of `costs`."),
        )
        problem = tr("Only the centres {opened} are open.", opened=opened)
        hint = tr(
            "Look only at the open rows. `argmin` then gives a position in `opened`: "
            "turn that back into the centre's number."
        )
        attempt.expect(np.isin(chosen, opened).all(), problem, hint)
        attempt.expect(
            (costs[chosen.astype(int), range(6)] == costs[opened].min(axis=0)).all(),
            tr("That sends a hospital past a nearer open centre."),
            tr("For each column, take the open row with the smallest cost."),
        )


@lesson("00a_plan_it_yourself")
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
            tr("That is not a position from 0 to 5."),
            tr("Return the hospital's position in `demand`, not its demand or its cost."),
        )
        chosen = int(chosen)
        problem = tr("Moving a demand of {need} leaves the centre too full.", need=demand[chosen])
        hint = tr(
            "Only a hospital that needs at least `excess` will do. If you filter the arrays, "
            "remember that positions change."
        )
        attempt.expect(demand[chosen] >= excess, problem, hint)
        attempt.expect(
            extra_cost[chosen] == extra_cost[demand >= excess].min(),
            tr("Another hospital would do, and costs less to move."),
            tr("Compare the extra costs of all that are large enough. Exactly `excess` is enough."),
        )


@lesson("00a_plan_it_yourself")
def check_room_for_the_peak(attempt: Attempt, rng: np.random.Generator) -> None:
    """Hospitals peak in different periods, so the sum of their peaks is too much."""
    for periods in (3, 2, 4):
        demand = rng.integers(10, 40, (6, periods))
        demand[range(6), np.arange(6) % periods] += 50
        centre_of = np.append([0, 0], rng.permutation([0, 1, 1, 2]))
        served = [demand[centre_of == centre] for centre in range(3)]
        room = attempt(demand, centre_of, 3)
        hint = tr("For each centre, add up its hospitals in each period, then take the largest.")
        if np.array_equal(room, [own.max(axis=1).sum() for own in served]):
            hint = tr("Hospitals need not peak together: add them up first, then take the largest.")
        attempt.expect_equal(room, [own.sum(axis=0).max() for own in served], hint)


@lesson("01_model")
def check_find_subtours(attempt: Attempt, rng: np.random.Generator) -> None:
    for sizes in ([2, 3], [4], [], [2, 2, 2]):
        customers = [f"C{number + 1}" for number in rng.permutation(9)]
        trip = [f"R{rng.integers(1, 4)}", customers.pop(), customers.pop()]
        subtours = [[customers.pop() for _ in range(size)] for size in sizes]
        arcs = [arc for loop in (trip, *subtours) for arc in pairwise([*loop, loop[0]])]
        found = [set(loop) for loop in attempt([arcs[n] for n in rng.permutation(len(arcs))])]
        attempt.expect(
            not any(loop & set(trip) for loop in found),
            tr("That counts places of the trip {trip} as a subtour.", trip=trip),
            tr("A loop that passes through a centre is a proper trip, wherever you start it."),
        )
        attempt.expect(
            all(found.count(loop) == 1 for loop in found),
            tr("That lists a loop more than once."),
            tr("Once you have followed a loop, do not start again from any of its places."),
        )
        problem = tr("The subtours are {subtours}.", subtours=subtours)
        hint = tr(
            "Follow the arcs until you are back at the start. A loop can have any length, there "
            "can be several, and the arcs come in no order."
        )
        attempt.expect(sorted(map(sorted, found)) == sorted(map(sorted, subtours)), problem, hint)


@lesson("01_model")
def check_limit_on_calls(attempt: Attempt, rng: np.random.Generator) -> None:
    instance = generate(6, 2, centres=2, vans=2, seed=int(rng.integers(1000)))
    most = int(rng.integers(2, 5))
    for calls in (most, most + 1, most - 1, 0):
        s = _ZeroSymbols(instance)
        w = str(rng.choice(s.W))
        t = int(rng.choice(s.T))
        for van in s.W:
            for period in s.T:
                count = calls if (van, period) == (w, t) else 2 * most + 1 - calls
                stops = rng.permutation(s.C)[:count].tolist()
                arcs = pairwise(["R1", *stops, "R1"] if stops else [])
                s.n.update((i, j, van, period) for i, j in arcs)
                s.q[van, period] = int(count > 0)
        case = tr_plural("The van makes {count} call.", "The van makes {count} calls.", calls)
        hint = tr(
            "Count the arcs by which this van enters a customer in this period. The way back to "
            "the centre is no call, and exactly `most` calls are allowed."
        )
        _expect_row(attempt, (s, w, t, most), calls <= most, case, hint)
    _expect_linear(attempt, instance, w, t, most)


@lesson("01a_solving_the_model")
def check_depot_covers_loads(attempt: Attempt, rng: np.random.Generator) -> None:
    instance = generate(4, 2, centres=3, depots=2, trucks=2, seed=int(rng.integers(1000)))
    for is_open, spare in ((1, 5), (1, 0), (1, -1), (0, 5)):
        s = _ZeroSymbols(instance)
        d = str(rng.choice(s.D))
        t = int(rng.choice(s.T))
        for key in product(s.D, s.R, s.V, s.T):
            is_ours = (key[0], key[3]) == (d, t)
            s.flow[key] = int(rng.integers(2, 9) if is_ours else rng.integers(20, 30))
        shipped = sum(s.flow[d, r, v, t] for r in s.R for v in s.V)
        s.K[d] = shipped + spare
        s.y.update({(i,): is_open if i == d else 1 for i in s.D + s.R})
        s.L.update((d, r, t) for r in s.R)
        if is_open:
            case = tr("An open depot of capacity {most} ships {load}.", most=s.K[d], load=shipped)
            hint = tr("Add up `s.flow[d, r, v, t]` over centres and trucks. A full depot is fine.")
        else:
            case = tr("A closed depot ships {load}.", load=shipped)
            hint = tr("As in (3), the capacity counts only if `s.y[d,]` is 1.")
        _expect_row(attempt, (s, d, t), bool(is_open) and spare >= 0, case, hint)
    _expect_linear(attempt, instance, d, t)


@lesson("01a_solving_the_model")
def check_proven_gap(attempt: Attempt, rng: np.random.Generator) -> None:
    for plans, proofs in ((3, 3), (2, 4), (4, 2)):
        costs = (10 * rng.choice(np.arange(100, 150), plans, replace=False)).tolist()
        bounds = (10 * rng.choice(np.arange(50, 90), proofs, replace=False)).tolist()
        gap = 1 - max(bounds) / min(costs)
        result = attempt(costs, bounds)
        hint = tr("Every bound holds, so set the cheapest plan against the highest bound.")
        if np.allclose(result, min(costs) / max(bounds) - 1):
            hint = tr("The gap is a share of the plan's cost, not of the bound.")
        elif np.allclose(result, 100 * gap):
            hint = tr("Return a share, such as 0.25, not a percentage.")
        attempt.expect_equal(result, gap, hint)


class _ZeroSymbols(Symbols):
    """The model's symbols with every variable at zero. A message shows them as `s`."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.y, self.m, self.n, self.L, self.P, self.q, self.flow = (Counter() for _ in range(7))
        self.sum = sum

    def __repr__(self) -> str:
        return "s"


def _expect_row(attempt: Attempt, arguments: tuple, allowed: bool, case: str, hint: str) -> None:
    """On numbers, which `case` describes, the constraint must hold just if that is `allowed`."""
    holds = attempt(*arguments)
    attempt.expect(
        isinstance(holds, bool | np.bool_),
        tr("That is not a comparison."),
        tr("Return the whole row, as in `left side <= right side`."),
    )
    ruling = tr("The row should allow that.") if allowed else tr("The row should forbid that.")
    attempt.expect(holds == allowed, f"{case} {ruling}", hint)


def _expect_linear(attempt: Attempt, instance: Instance, *arguments: Any) -> None:
    """On a solver's variables, the student's constraint must be one that the solver can take."""
    row = attempt(_ZeroSymbols(instance).declare(Model()), *arguments)
    attempt.expect(
        isinstance(row, highs_linear_expression) and row.bounds is not None,
        tr("It works on numbers, but not on a solver's variables."),
        tr("A solver's variable has no value yet. Add variables up, and never test one with `if`."),
    )
