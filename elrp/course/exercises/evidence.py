"""The checks of the exercises in lessons 8 to 9c: the experiments, and what they show."""

from itertools import product

import numpy as np
import pandas as pd
from scipy import stats

from elrp.course.exercises import Attempt, lesson
from elrp.course.replication.runs import EVERY_READING, FACTORS, OPEN_READINGS
from elrp.course.replication.verdicts import CONTRADICTED, HELD, INCONCLUSIVE, over_instances
from elrp.language import tr


@lesson("08_experiments")
def check_rebuild_table_4(attempt: Attempt, rng: np.random.Generator) -> None:
    """Every centre makes two trips, so reading only one of them shows."""
    for count in (2, 3, 4):
        centres = rng.choice(np.arange(1, 11), count, replace=False).tolist()
        customers = 4 * count
        stops = rng.permutation(customers).reshape(count, 4) + 1
        trips = {}
        wanted = np.zeros(customers, dtype=int)
        for centre, own in zip(centres, stops):
            cut = rng.integers(1, 4)
            trips[centre] = [own[:cut].tolist(), own[cut:].tolist()]
            wanted[own - 1] = centre
        hint = tr("A centre has several trips, and customer 1 belongs at position 0.")
        attempt.expect_equal(attempt(trips, customers), wanted, hint)


@lesson("08_experiments")
def check_share_from_nearest(attempt: Attempt, rng: np.random.Generator) -> None:
    """The first customer is served by its nearest working centre, but an idle one is nearer."""
    for customers in (5, 7, 30):
        idle, *working = rng.permutation(4)
        reach = 10 + rng.permutation(4 * customers).reshape(4, customers)  # no two are equal
        served_by = rng.permutation(np.resize(working, customers))
        reach[idle, 0] = 1
        reach[served_by[0], 0] = 2
        wanted = np.mean(reach[served_by, np.arange(customers)] == reach[working].min(axis=0))
        hint = tr(
            "Leave out the centres that serve nobody. After that, `argmin` gives a position among "
            "the working centres, which is not the centre's number."
        )
        attempt.expect_equal(attempt(reach, served_by), wanted, hint)


@lesson("09_factorial_analysis")
def check_interaction_effect(attempt: Attempt, rng: np.random.Generator) -> None:
    """Synthetic runs in random order, with an interaction that is far from zero."""
    for replicates in (1, 2, 3):
        signs = rng.permutation(list(product((-1, 1), repeat=len(FACTORS))) * replicates)
        runs = pd.DataFrame(signs, columns=FACTORS)
        first, second = rng.choice(FACTORS, 2, replace=False).tolist()
        both = runs[first] * runs[second]
        runs["FO"] = rng.integers(900, 1000, len(runs)) + rng.choice([-200, 200]) * both
        hint = tr(
            "Take the effect of {first} with {second} high, subtract its effect with {second} "
            "low, and halve the difference.",
            first=first,
            second=second,
        )
        attempt.expect_equal(attempt(runs, first, second), 2 * (both * runs["FO"]).mean(), hint)


@lesson("09_factorial_analysis")
def check_factorial_power(attempt: Attempt, rng: np.random.Generator) -> None:
    """Effects for which the power is well short of 1, so that a slip shows."""
    for replicates in (2, 3, int(rng.integers(4, 12))):
        s = round(rng.uniform(2, 6), 1)
        effect = round(s * rng.uniform(0.7, 1.2) / replicates**0.5, 2)
        df = 16 * (replicates - 1)
        noncentrality = 4 * replicates * (effect / s) ** 2
        wanted = stats.ncf.sf(stats.f.isf(0.05, 1, df), 1, df, noncentrality)
        hint = tr(
            "F has 1 and 16(r − 1) degrees of freedom. Find its 5% threshold with `stats.f.isf`, "
            "then the chance above that with `stats.ncf.sf`. Mind the 4 in the noncentrality."
        )
        attempt.expect_equal(attempt(effect, s, replicates), wanted, hint, tolerance=0.02)


@lesson("09a_verdicts")
def check_no_effect_verdict(attempt: Attempt, rng: np.random.Generator) -> None:
    """Each way in which an interval can lie, on both sides of zero."""
    cases = [  # an interval in units of the margin, its verdict, and why
        ((-0.6, 0.7), HELD, tr("The whole interval lies inside the margin.")),
        (
            (-3, 2),
            INCONCLUSIVE,
            tr("Covering zero is not enough: a large effect is still possible."),
        ),
        ((0.2, 0.8), HELD, tr("This effect is real, but surely smaller than the margin.")),
        ((1.5, 3), CONTRADICTED, tr("The whole interval lies beyond the margin, on either side.")),
        ((0.4, 2), INCONCLUSIVE, tr("This effect is real, but may be smaller than the margin.")),
        ((-0.5, 2), INCONCLUSIVE, tr("The claim holds only if both ends lie inside the margin.")),
    ]
    for ends, wanted, hint in cases:
        for side in (1, -1):
            margin = round(rng.uniform(0.5, 3), 1)
            low, high = sorted(round(side * end * margin, 2) for end in ends)
            said = attempt(low, high, margin)
            is_right = isinstance(said, str) and said.lower() == wanted
            attempt.expect(is_right, tr("It should return {wanted}.", wanted=repr(wanted)), hint)


@lesson("09a_verdicts")
def check_interval_over_instances(attempt: Attempt, rng: np.random.Generator) -> None:
    """The instances differ far more than the replicates of one do."""
    for instances, replicates in ((3, 4), (6, 3), (8, 10)):
        own = rng.permutation(instances)[:, None] + rng.uniform(-8, 0)
        effects = (own + rng.uniform(-0.2, 0.2, (instances, replicates))).round(2)
        wanted = over_instances(effects.mean(axis=1)).interval(0.05)
        hint = tr(
            "First take each instance's mean, so that n is the number of instances. Use ddof=1, "
            "and Student's t with n − 1 degrees of freedom, not 1.96."
        )
        attempt.expect_equal(attempt(effects), wanted, hint, tolerance=1e-3)


@lesson("09b_readings")
def check_sway_of_choice(attempt: Attempt, rng: np.random.Generator) -> None:
    """Synthetic effects under the 16 readings, in random order."""
    for choice, (_, other) in OPEN_READINGS.items():
        curve = pd.DataFrame(EVERY_READING).sample(frac=1, random_state=rng, ignore_index=True)
        taken = curve[choice] == other
        curve["estimate"] = (rng.uniform(-2, -1, len(curve)) + rng.choice([-2, 2]) * taken).round(2)
        wanted = curve["estimate"][taken].mean() - curve["estimate"][~taken].mean()
        hint = tr("Take the mean of the eight readings that go this way, less that of the rest.")
        attempt.expect_equal(attempt(curve, choice, other), wanted, hint)


@lesson("09b_readings")
def check_replicate_error(attempt: Attempt, rng: np.random.Generator) -> None:
    """The settings differ far more than the replicates of one do."""
    for settings, replicates in ((3, 2), (16, 2), (16, 4)):
        means = 1000 + 200 * rng.permutation(settings)[:, None]
        costs = means + rng.choice(99, (settings, replicates), replace=False)
        wanted = 100 * np.sqrt(costs.var(axis=1, ddof=1).mean()) / costs.mean()
        hint = tr(
            "Differences between settings are no error. Take each row's variance with ddof=1, "
            "average those, and only then take the root."
        )
        attempt.expect_equal(attempt(costs), wanted, hint, tolerance=1e-3)


@lesson("09c_hybrids")
def check_temperature_for_chance(attempt: Attempt, rng: np.random.Generator) -> None:
    for _ in range(5):
        rise = int(rng.integers(500, 9000))
        chance = int(rng.integers(5, 30)) / 100
        result = attempt(rise, chance)
        hint = tr("Solve exp(−rise / T) = chance for T. Take the natural logarithm of both sides.")
        if isinstance(result, float) and result < 0:
            hint = tr("The logarithm of a chance is negative, but a temperature is positive.")
        attempt.expect_equal(result, -rise / np.log(chance), hint)


@lesson("09c_hybrids")
def check_first_revisit(attempt: Attempt, rng: np.random.Generator) -> None:
    for _ in range(4):
        a, b, c, d, e = (frozenset({int(centre)}) for centre in rng.permutation(10)[:5])
        lead = [e] if rng.integers(2) else []
        cases = [
            ([a, b, a, b], 2, tr("Return the step of the second visit, counting from 0.")),
            ([a, b, c, d, b, a], 4, tr("A cycle can be long: remember every network seen so far.")),
            ([a, b, c, d], 4, tr("If no network comes twice, return the length of the walk.")),
        ]
        for walk, step, hint in cases:
            attempt.expect_equal(attempt(lead + walk), len(lead) + step, hint)
