"""Who takes whose place: children and their parents, mutants and their originals."""

from collections import Counter

import numpy as np
import pytest

import elrp
from elrp.ga import Settings, evolve
from elrp.ga.evolution import offspring
from elrp.ga.initial import initial_population, mix
from elrp.ga.mutation import mutate, row_swap

SMALL = elrp.load("small")


@pytest.mark.parametrize("seed", range(3))
def test_a_child_replaces_its_parent_always_or_only_if_cheaper(seed):
    def bred(**options):
        rng = np.random.default_rng(seed)
        population = initial_population(SMALL, mix(20), rng)
        return offspring(SMALL, population, Settings(elites=0, **options), rng, Counter()).cost

    parents, children = bred(crossover_rate=0), bred(crossover_rate=1)
    assert (children > parents).any() and (children < parents).any()
    kept = bred(crossover_rate=1, replacement="if_better")
    np.testing.assert_array_equal(kept, np.minimum(parents, children))


def test_a_mutant_that_only_ties_is_not_kept():
    alone, rng = elrp.generate(1, centres=1, depots=1, trucks=1, vans=1), np.random.default_rng(0)
    population = initial_population(alone, mix(3), rng)
    feasible, kept = mutate(alone, population, np.arange(3), row_swap, "random", rng)
    assert (len(feasible), len(kept)) == (3, 0)


def test_evolution_can_start_from_a_given_population():
    rng = np.random.default_rng(0)
    start = initial_population(SMALL, mix(6), rng)
    (first, _), (second, _) = evolve(SMALL, Settings(generations=1), rng, start)
    assert first is start and len(second) == 6
