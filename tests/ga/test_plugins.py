"""A student's faulty operator gets a message that names it, its input, its output and the axes."""

from functools import partial

import numpy as np
import pytest

import elrp
from elrp.ga.crossover import uniform
from elrp.ga.mutation import row_swap
from elrp.ga.selection import rank

INSTANCE = elrp.generate(12, 2, centres=5, seed=1)
GIVEN = {
    "selection": "7 costs, one for each individual",
    "crossover": "two parents of shape (3, 12, 2), that is 3 pairs × 12 customers × 2 periods",
    "mutation": "genes of shape (7, 12, 2), that is 7 individuals × 12 customers × 2 periods",
}


def run(kind, operator):
    options = {"population": 7, "generations": 3, "crossover_rate": 1, "mutation_rate": 1}
    return elrp.solve(INSTANCE, "ga", progress=False, **options, **{kind: operator})


def message(kind, operator):
    operator.__name__ = "mine"
    with pytest.raises(elrp.InputError) as caught:
        run(kind, operator)
    said = str(caught.value)
    assert said.startswith(f"the {kind} mine ") and GIVEN[kind] in said
    return said


@pytest.mark.parametrize(
    ("kind", "operator", "words"),
    [
        ("mutation", lambda genes: genes, "takes (genes), but must take (genes, rng)"),
        ("mutation", lambda genes, rng, rate: genes, "takes (genes, rng, rate), but must"),
        ("crossover", lambda a, b: (a, b), "takes (a, b), but must take (first, second, rng)"),
        ("selection", lambda cost, rng: [0], "takes (cost, rng), but must take (cost, count, rng)"),
    ],
)
def test_a_wrong_signature_is_shown_beside_the_right_one(kind, operator, words):
    assert words in message(kind, operator)


@pytest.mark.parametrize(
    ("made", "returned", "advice"),
    [
        (lambda genes: None, "None (is `return` missing?)", "genes of shape"),
        (
            lambda genes: genes[0],
            "array of shape (12, 2). The values are integers",
            "a matrix for each",
        ),
        (lambda genes: genes.swapaxes(1, 2), ", 2, 12). The values are integers", "genes of shape"),
        (lambda genes: genes / 1, "are floats from", "astype(int)"),
        (lambda genes: (genes / 1).tolist(), "a list of shape", "astype(int)"),
        (lambda genes: genes > 0, "of type bool", "astype(int)"),
        (lambda genes: genes * 0 + 5, "integers from 5 to 5", "centres from 0 to 4"),
        (lambda genes: genes * 0 - 1, "integers from -1 to -1", "centres from 0 to 4"),
        (lambda genes: [genes[0], genes[0, 0]], "a list of length 2", "genes of shape"),
        (lambda genes: "done", "'done'", "genes of shape"),
    ],
)
def test_what_is_not_genes_is_described(made, returned, advice):
    of_mutant = message("mutation", lambda genes, rng: made(genes))
    of_child = message("crossover", lambda first, second, rng: (first, made(second)))
    assert "The fault is in child 2." in of_child
    for said in (of_mutant, of_child):
        what, must = said.partition(". It returned ")[2].split(". It must return ")
        assert returned in what and advice in must


@pytest.mark.parametrize(
    ("operator", "returned"),
    [
        (lambda first, second, rng: None, "None"),
        (lambda first, second, rng: first, "an array of shape (3, 12, 2)"),
        (lambda first, second, rng: (first,), "a tuple of shape (1, 3, 12, 2)"),
    ],
)
def test_a_crossover_must_return_two_children(operator, returned):
    said = message("crossover", operator)
    assert f"returned {returned}" in said and "two arrays of children" in said


@pytest.mark.parametrize(
    ("operator", "returned"),
    [
        (lambda cost, count, rng: None, "None"),
        (lambda cost, count, rng: cost[:count], "an array of shape (3,). The values are floats"),
        (lambda cost, count, rng: np.int64(4), "only 4."),
        (
            lambda cost, count, rng: np.argsort(cost),
            "an array of shape (7,). The values are integers",
        ),
        (
            lambda cost, count, rng: [7] * count,
            "a list of shape (3,). The values are integers from 7 to 7",
        ),
        (
            lambda cost, count, rng: [-1] * count,
            "a list of shape (3,). The values are integers from -1",
        ),
    ],
)
def test_a_selection_must_return_positions(operator, returned):
    said = message("selection", operator)
    assert f"returned {returned}" in said and "count = 3 integers from 0 to 6" in said


def test_a_selection_that_sorts_the_costs_is_told_that_its_positions_are_wrong():
    def cheapest(cost, count, rng):
        cost.sort()
        return np.arange(count)

    assert "reordered the costs" in message("selection", cheapest)


@pytest.mark.parametrize(
    ("kind", "operator"), [("selection", rank), ("crossover", uniform), ("mutation", row_swap)]
)
def test_an_operator_that_overwrites_its_input_does_no_harm(kind, operator):
    def careless(*given):
        made = operator(*given)
        for array in given:
            if isinstance(array, np.ndarray):
                array[:] = 0
        return made

    assert run(kind, careless).records == run(kind, operator).records


def test_lists_and_narrow_integers_will_do():
    usual = run("mutation", row_swap).records
    assert run("mutation", lambda *given: row_swap(*given).tolist()).records == usual
    assert run("mutation", lambda *given: row_swap(*given).astype(np.uint8)).records == usual


def test_an_error_inside_keeps_its_type_and_its_line_and_gains_a_note():
    def shuffled(rng, genes, axis):  # its first two arguments are the wrong way round
        return rng.permuted(genes, axis=axis)

    with pytest.raises(AttributeError) as caught:
        run("mutation", partial(shuffled, axis=1))
    (note,) = caught.value.__notes__
    assert caught.traceback[-1].name == "shuffled"
    assert "the mutation shuffled" in note and "(genes, rng)" in note and GIVEN["mutation"] in note
