"""Improving van trips by simulated annealing, in all rows of a batch at once.

Overloads are priced rather than forbidden, since the best networks are nearly full. A row's price
rises while it is overloaded, and falls slowly while it is not.
"""

import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from elrp.instance import Array
from elrp.memetic.batch import Batch
from elrp.memetic.ruin import sweep
from elrp.memetic.tuning import ANNEALING


class Effort(NamedTuple):
    """How long and how hot to anneal."""

    sweeps: float  # for each customer of a row; 0 for none at all
    seconds: float
    hot: float  # the first temperature and the last, as shares of a typical arc's cost
    cold: float = ANNEALING.cold
    rounds: int = 1  # each with other pieces

    def temperature(self, done: float) -> float:
        """The temperature once this share is `done`. It falls by the same factor in each step."""
        return float(self.hot * (self.cold / self.hot) ** min(done, 1))


def fill(batch: Batch, multipliers: Array, rng: np.random.Generator) -> None:
    """Place the customers who are on no trip, the far ones first as a rule.

    The estimate's Lagrange `multipliers` [row, limit] keep the first customers from using up a
    centre that later ones need more.
    """
    waiting = batch.wanted & (batch.trip == batch.nowhere)
    queue = batch.queue(waiting, -batch.reach * (1 + rng.random(waiting.shape)))
    weight = _own_trip_price(batch) * ANNEALING.filling_weight
    multipliers = np.hstack([np.zeros(batch.home.shape), multipliers]).astype("f4")
    for turn in range(0, len(queue), ANNEALING.fill_turns):
        batch.offer_new_trips(rng)
        batch.insert(queue[turn : turn + ANNEALING.fill_turns], weight, multipliers=multipliers)


def anneal(batch: Batch, effort: Effort, rng: np.random.Generator, wander: bool = False) -> None:
    """Leave each row at the best solution it met: the least overloaded, then the cheapest.

    With `wander`, the annealing will go on in other pieces, so the latest counts, not the cheapest.
    """
    started = time.perf_counter()
    sweeps = int(ANNEALING.least_sweeps + effort.sweeps * batch.count.mean())
    cost, overload = batch.score()
    arcs = batch.count + (~batch.empty).sum(axis=1)
    typical_arc = np.minimum(batch.arc.sum(axis=1), batch.reach.sum(axis=1)) / np.maximum(arcs, 1)
    weight = _own_trip_price(batch) * ANNEALING.first_weight
    least_weight = ANNEALING.least_weight * weight
    least_overload = ANNEALING.least_overload * batch.problem.instance.demand.max()
    pace = 1 / (sweeps + 2 * ANNEALING.least_sweeps)
    rise, fall = 1 + pace * ANNEALING.weight_rise, 1 - pace * ANNEALING.weight_fall
    best = [array.copy() for array in batch.state]
    best_cost, best_overload = cost.copy(), overload.sum(axis=1)

    for number in range(sweeps):
        done = max(number / sweeps, (time.perf_counter() - started) / effort.seconds)
        if done >= 1:
            break
        before = [array.copy() for array in batch.state]
        sweep(batch, weight, rng)
        new_cost, new_overload = batch.score()

        change = new_overload - overload
        change += least_overload * (np.sign(new_overload) - np.sign(overload))
        worse_by = new_cost - cost + (weight * change).sum(axis=1)
        temperature = typical_arc * effort.temperature(done)
        is_accepted = worse_by <= temperature * rng.standard_exponential(len(cost))

        total, is_better = new_overload.sum(axis=1), is_accepted if wander else new_cost < best_cost
        is_record = (total < best_overload) | ((total == best_overload) & is_better)
        _copy([*best, best_cost, best_overload], [*batch.state, new_cost, total], is_record)
        _copy([cost, overload], [new_cost, new_overload], is_accepted)
        _copy(batch.state, before, ~is_accepted)
        weight = np.maximum(weight * np.where(overload > 0, rise, fall), least_weight)
    _copy(batch.state, best, np.ones(len(cost), dtype=bool))


def _own_trip_price(batch: Batch) -> Array:
    """[row, 1]: what a unit of demand would cost if every order had a trip of its own."""
    trips = batch.reach.sum(axis=1) + batch.count * batch.at.trip_cost.max(axis=1)
    need = batch.need.sum(axis=1)
    return ((trips + 1e-9) / np.where(need > 0, need, batch.problem.typical_need))[:, None]


def _copy(targets: Sequence[Array], sources: Sequence[Array], is_chosen: Array) -> None:
    if (rows := np.flatnonzero(is_chosen)).size:
        for target, source in zip(targets, sources):
            target[rows] = source[rows]
