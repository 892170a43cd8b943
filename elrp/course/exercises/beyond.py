"""The checks of the exercises in lessons 10 to 13, which go beyond the thesis."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from elrp.check import needs
from elrp.course.exercises import Attempt, lesson, random_arcs
from elrp.generate import generate
from elrp.language import tr, tr_plural
from elrp.memetic.extensions.scheduling import share_out
from elrp.solve import solve


@lesson("10_better_plans")
def check_removal_savings(attempt: Attempt, rng: np.random.Generator) -> None:
    for stops in (3, 4, 2, 1):
        costs = random_arcs(rng)
        trip = (1 + rng.permutation(4)[:stops]).tolist()
        before = [0, *trip[:-1]]
        after = [*trip[1:], 0]
        result = attempt(costs, trip)
        attempt.expect(
            np.shape(result) == (stops,),
            tr_plural("The trip has {count} stop.", "The trip has {count} stops.", stops),
            tr("Give one saving for each stop. The first and the last are next to the centre, 0."),
        )
        attempt.expect_equal(
            result,
            costs[before, trip] + costs[trip, after] - costs[before, after],
            tr("Two arcs go, but a new one joins the stop's neighbours. A row is an arc's origin."),
        )


@lesson("10_better_plans")
def check_nearby_customers(attempt: Attempt, rng: np.random.Generator) -> None:
    for count in (3, 1, 2, 4, 3, 5):
        costs = 10 + rng.permutation(25).reshape(5, 5)
        np.fill_diagonal(costs, 0)
        first = int(rng.integers(5))
        result = attempt(costs, first, count)
        chosen = list(result) if isinstance(result, set | frozenset) else np.ravel(result).tolist()
        attempt.expect(
            first in chosen,
            tr("That leaves out customer {first}.", first=first),
            tr("Return the customers' numbers, not their costs, and count `first` among them."),
        )
        attempt.expect(
            len(chosen) == len(set(chosen)) == count,
            tr_plural("That is not one customer.", "Those are not {count} customers.", count),
            tr("`first` is one of the `count`, and no customer comes twice."),
        )
        nearest = sorted(np.argsort(costs[first])[:count].tolist())
        attempt.expect(
            sorted(chosen) == nearest,
            tr("The nearest are {nearest}.", nearest=nearest),
            tr("The costs from `first` are its row, not its column. Take the lowest."),
        )


@lesson("11_benchmarks")
def check_wins_ties_losses(attempt: Attempt, rng: np.random.Generator) -> None:
    for _ in range(4):
        wins, ties, losses = (1 + rng.permutation(3)).tolist()
        sides = np.repeat([-1, 0, 1], [wins, ties, losses])
        references = rng.integers(50_000, 900_000, len(sides)) / 100
        rounding = rng.choice([-0.004, -0.002, 0.002, 0.004], len(sides))
        differences = sides * rng.choice([0.02, 0.3, 12], len(sides)) + rounding
        order = rng.permutation(len(sides))
        result = attempt((references + differences)[order], references[order])
        hint = tr("A cost within 0.005 of its reference is a tie: neither a win nor a loss.")
        if np.array_equal(result, [losses, ties, wins]):
            hint = tr("A win is a cost below its reference, and comes first.")
        attempt.expect_equal(result, [wins, ties, losses], hint)


@lesson("11_benchmarks")
def check_mean_best_of_two(attempt: Attempt, rng: np.random.Generator) -> None:
    for size in (3, 4, 6, 2):
        costs = 100 + rng.permutation(60)[:size]
        if size == 6:
            costs[0] = costs[-1]  # two runs may cost the same
        wanted = np.mean([min(pair) for pair in combinations(costs, 2)])
        hint = tr(
            "Take every pair of two different runs, even if they cost the same, and pair no run "
            "with itself. Then average the lower cost of each pair."
        )
        attempt.expect_equal(attempt(costs), wanted, hint)


@lesson("12_your_own_network")
def check_planned_loads(attempt: Attempt, rng: np.random.Generator) -> None:
    for _ in range(3):
        seed = int(rng.integers(2**32))
        instance = generate(20, 3, seed=seed)
        plan = solve(instance, "ga", seed=seed, population=4, generations=0, progress=False).plan
        for period in (1, 2, 3):
            _, wanted = needs(instance, plan, period)
            result = attempt(instance, plan, period)
            attempt.expect(
                isinstance(result, Mapping) or hasattr(result, "iloc"),
                tr("That is not a dictionary."),
                tr('Return a dictionary from each centre\'s id to its load, as {"R1": 120}.'),
            )
            loads = {centre: load for centre, load in dict(result).items() if load}
            hint = tr(
                "Add up all of a centre's trips. Period 1 is at position 0, both in "
                "`plan.periods` and in a customer's `demand`."
            )
            attempt.expect(
                loads.keys() == wanted.keys()
                and np.allclose([loads[centre] for centre in wanted], list(wanted.values())),
                tr("The loads are {wanted}.", wanted=wanted),
                hint,
            )


@lesson("12_your_own_network")
def check_room_to_grow(attempt: Attempt, rng: np.random.Generator) -> None:
    for idle in (0, 0, 0, 1, 1):
        loads = rng.integers(100, 900, 4)
        capacities = loads + rng.integers(10, 400, 4)
        loads[rng.permutation(4)[:idle]] = 0
        with np.errstate(divide="ignore"):  # an answer may let an idle centre's room be infinite
            result = attempt(loads, capacities)
        hint = tr(
            "The fullest centre sets the limit. Growth is a share of its load, not of its "
            "capacity: 80 in a centre for 100 can grow by 0.25."
        )
        attempt.expect_equal(result, 1 / (loads / capacities).max() - 1, hint)


@lesson("13_from_the_model_to_the_road")
def check_trip_length(attempt: Attempt, rng: np.random.Generator) -> None:
    for stops in (2, 3, 1, 4):
        times = random_arcs(rng, 1, 13) / 4
        trip = (1 + rng.permutation(4)[:stops]).tolist()
        loading, service = rng.integers(1, 5, 2) / 4
        attempt.expect_equal(
            attempt(times, trip, loading, service),
            loading + times[[0, *trip], [*trip, 0]].sum() + service * stops,
            tr("Count the way home too. Loading is spent once, and service at every stop but 0."),
        )


@lesson("13_from_the_model_to_the_road")
def check_vans_needed(attempt: Attempt, rng: np.random.Generator) -> None:
    hours = int(rng.integers(8, 13))
    awkward = [[hours // 2 + 1] * 3, [3, 3, 3, hours - 3, hours - 3, hours - 3]]
    for trips in [*awkward, *(rng.integers(1, hours, 7).tolist() for _ in range(4))]:
        wanted = share_out(sorted(trips, reverse=True), hours, len(trips))[1]
        hint = tr(
            "A trip cannot be cut in two. Sort from the longest down, and try every van in use "
            "before you take a new one. A van may work exactly its hours."
        )
        attempt.expect_equal(attempt(trips, hours), wanted, hint)
