from functools import partial

import numpy as np
import pytest

import elrp
from elrp.ga import crossover, mutation, selection
from elrp.ga.assignment import NEAREST, RANDOM, SAVINGS
from elrp.ga.initial import mix
from elrp.ga.population import diversity
from tests.helpers import case

COST = np.array([20.0, 10.0, 40.0, 80.0])


@pytest.mark.parametrize(
    ("operator", "weights"),
    [
        (selection.tournament, [2, 3, 1, 0]),
        (partial(selection.tournament, size=3), [1, 3, 0, 0]),
        (partial(selection.tournament, size=9, win_probability=0.75), [0, 3, 0, 1]),
        (selection.roulette, [4, 8, 2, 1]),
        (selection.rank, [3, 4, 2, 1]),
    ],
)
def test_selection_has_the_chances_of_its_definition(operator, weights):
    first, second = selection.choose_parents(COST, 40_000, operator, np.random.default_rng(0))
    shares = np.bincount(first, minlength=4) / len(first)
    assert shares == pytest.approx(np.array(weights) / sum(weights), abs=0.01)
    assert (first != second).all()


def test_the_cuts_of_figures_9_and_10():
    horizontal, vertical = crossover.cut_mask((3, 4), [1, 1], [1, 1], [True, False]).astype(int)
    assert horizontal.tolist() == [[1, 1, 1, 1], [1, 1, 0, 0], [0, 0, 0, 0]]
    assert vertical.tolist() == [[1, 1, 0, 0], [1, 1, 0, 0], [1, 0, 0, 0]]


@pytest.mark.parametrize(("name", "cuts"), [("one_point", 1), ("two_point", 2)])
def test_string_crossovers_cut_as_often_as_their_names_say(name, cuts):
    zeros = np.zeros((200, 3, 2), dtype=int)
    one, other = crossover.CROSSOVERS[name](zeros, zeros + 1, np.random.default_rng(0))
    assert (one + other == 1).all()
    assert (np.abs(np.diff(one.reshape(200, -1))).sum(axis=1) == cuts).all()


@pytest.mark.parametrize(
    ("name", "cells"), [("row_swap", 6), ("column_swap", 10), ("two_point", 2)]
)
def test_a_mutation_trades_cells(name, cells):
    genes = np.tile(np.arange(15).reshape(5, 3), (50, 1, 1))
    mutants = mutation.MUTATIONS[name](genes, np.random.default_rng(0))
    assert ((mutants != genes).sum(axis=(1, 2)) == cells).all()
    assert (np.sort(mutants.reshape(50, -1)) == np.arange(15)).all()


def test_a_child_has_four_tries_at_r1_and_r2():
    calls = []

    def all_at_one_centre(first, second, rng):  # which cannot hold period 2's demand
        calls.append(len(first))
        return 0 * first, second

    parents = np.array([[[0, 0], [0, 0], [1, 1], [1, 1]]])
    _, passed = crossover.cross(case("four"), parents, parents, all_at_one_centre, None)
    assert (passed.tolist(), len(calls)) == ([False, True], 4)


def test_the_initial_mix():
    assert mix(10).tolist() == [SAVINGS] * 3 + [NEAREST] * 3 + [RANDOM] * 4


def test_diversity_is_the_mean_share_of_differing_cells():
    genes = np.random.default_rng(0).integers(2, size=(5, 4, 2))
    pairs = [(a != b).mean() for i, a in enumerate(genes) for b in genes[:i]]
    assert diversity(case("four"), genes) == pytest.approx(np.mean(pairs))


@pytest.mark.parametrize(
    "options",
    [
        {"selection": lambda cost, count, rng: np.full(count, 99)},
        {"crossover": lambda first, second, rng: first[0, 0, 0]},
        {"crossover": lambda first, second, rng: (first - 1, second)},
        {"mutation": lambda genes, rng: genes[:, 0], "mutation_rate": 1},
    ],
)
def test_a_students_faulty_operator_gets_a_message(options):
    with pytest.raises(elrp.InputError, match="must return"):
        elrp.solve(case("four"), "ga", **options)
