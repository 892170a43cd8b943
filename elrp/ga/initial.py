"""Subprocess 1: the initial population (§7.6.1)."""

import numpy as np

from elrp.errors import NoPlanError
from elrp.ga.assignment import NEAREST, RANDOM, SAVINGS, assign, draw_facilities
from elrp.ga.decoding import complete
from elrp.ga.fallback import THESIS_TRIES, fallback_assignment
from elrp.ga.population import Population
from elrp.instance import Array, Instance, refuse_extensions
from elrp.language import tr

FALLBACK_TRIES = 12
LAST_TRIES = 120  # spent only while there is not one feasible individual


def mix(size: int, savings_share: float = 0.3, nearest_share: float = 0.3) -> Array:
    """[individual]: the method that builds each. Shares round half up; the rest are random."""
    savings = int(size * savings_share + 0.5)
    nearest = min(int(size * nearest_share + 0.5), size - savings)
    return np.repeat([SAVINGS, NEAREST, RANDOM], [savings, nearest, size - savings - nearest])


def initial_population(instance: Instance, method: Array, rng: np.random.Generator) -> Population:
    """One feasible individual for each entry of `method`, its trips in the order of assignment."""
    refuse_extensions(instance, "ga")
    population = _attempt(instance, method, 0, rng)
    for attempt in range(1, LAST_TRIES):
        failed = np.flatnonzero(np.isinf(population.cost))
        has_some = len(failed) < len(method)
        if not failed.size or (has_some and attempt >= THESIS_TRIES + FALLBACK_TRIES):
            break
        population[failed] = _attempt(instance, method[failed], attempt, rng)

    feasible = np.isfinite(population.cost)
    if not feasible.any():
        message = tr(
            "the thesis's algorithm built no feasible plan for {instance}: capacities or "
            "fleets are very tight. The memetic method may find one; milp can prove there is none",
            instance=instance.name,
        )
        raise NoPlanError(message)
    copies = rng.choice(np.flatnonzero(feasible), np.count_nonzero(~feasible))
    population[~feasible] = population[copies]
    population.fell_back[~feasible] = True
    return population


def _attempt(
    instance: Instance, method: Array, attempt: int, rng: np.random.Generator
) -> Population:
    if attempt < THESIS_TRIES:
        drawn = draw_facilities(len(method), instance.periods, len(instance.centres), rng)
        keys = rng.random((len(method), *instance.demand.shape))
        given = assign(instance.second, instance.demand, instance.visited, drawn, method, keys)
    else:
        given = fallback_assignment(instance, method, attempt - THESIS_TRIES, rng)
    population = complete(instance, given.homes, given.order, rng)
    population.cost[~given.complete] = np.inf
    population.fell_back |= attempt >= THESIS_TRIES
    return population
