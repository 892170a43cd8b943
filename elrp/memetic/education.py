"""From children to individuals: every period of every child is a lane to complete and anneal."""

from collections.abc import Callable

import numpy as np

from elrp.memetic.annealing import Effort, improve
from elrp.memetic.estimate import estimate
from elrp.memetic.individual import Child, Individual, assemble
from elrp.memetic.network import Problem


def educate(
    problem: Problem,
    batches: list[list[Child]],
    effort: Effort,
    spread: Callable,
    rng: np.random.Generator,
) -> list[Individual]:
    """`spread` maps a function over the batches, perhaps on several cores."""
    instance, periods = problem.instance, problem.instance.periods
    tasks, guesses = [], []
    for batch, own_rng in zip(batches, rng.spawn(len(batches))):
        chains = [problem.chain(c.network.fleet, s) for c in batch for s in c.network.supplies]
        lanes = list(range(periods)) * len(batch)
        demand = instance.demand.T[lanes]
        costs, tolls = estimate(problem, chains, demand, demand)
        guesses.append(costs.reshape(-1, periods).sum(axis=1).tolist())
        trips = [trips for child in batch for trips in child.trips]
        tasks.append((instance, chains, lanes, trips, tolls, effort, own_rng))

    born = []
    for batch, guess, routed in zip(batches, guesses, spread(improve, tasks)):
        for n, child in enumerate(batch):
            grown = assemble(problem, child.network, routed[n * periods : (n + 1) * periods])
            whole_guess = guess[n] + problem.opening_cost(child.network)
            born.append(grown._replace(trial=child.trial, guess=whole_guess))
    return born
