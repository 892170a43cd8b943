"""The film of construction shows what the package's operator did."""

from dataclasses import replace

import numpy as np
import pytest

import elrp
from elrp.course import worked
from elrp.course.pictures import individuals
from elrp.course.pictures.individuals import construction_film, construction_steps
from elrp.ga.assignment import METHODS, assign, draw_facilities

each_method = pytest.mark.parametrize("method", METHODS)


def draws(instance, seed):
    rng = np.random.default_rng(seed)
    drawn = draw_facilities(1, instance.periods, len(instance.centres), rng)[0]
    return drawn, rng.random(instance.demand.shape)


def operator(instance, method, drawn, keys):
    one = drawn[None], np.array([METHODS[method]]), keys[None]
    return assign(instance.second, instance.demand, instance.visited, *one).homes[0]


@each_method
@pytest.mark.parametrize("name", ["example", "small"])
def test_each_step_obeys_the_rule_and_the_last_is_what_the_operator_returned(name, method):
    instance = elrp.load(name)
    for seed in range(5):
        steps = construction_steps(instance, method, *draws(instance, seed))
        before = np.full(instance.demand.shape, -1)
        for step in steps:
            need = instance.demand[:, step.period]
            load = need[before[:, step.period] == step.centre].sum() + need[step.customer]
            assert step.fits == (load <= instance.centres[step.centre].capacity)
            assert step.scores[step.customer] == min(step.scores.values())
            if step.fits:
                before[step.customer, step.period] = step.centre
            assert (step.genes == before).all()
        assert not all(step.fits for step in steps)
        assert (steps[-1].genes == operator(instance, method, *draws(instance, seed))).all()


def test_the_film_ends_on_the_operators_matrix_for_every_method(monkeypatch):
    shown, plot_matrix = [], individuals.plot_matrix

    def record(genes, *arguments, **options):
        shown.append(genes)
        return plot_matrix(genes, *arguments, **options)

    monkeypatch.setattr(individuals, "plot_matrix", record)
    example = elrp.load("example")
    drawn, keys = draws(example, 1)
    film = construction_film(example, drawn, keys)
    for method in METHODS:
        film.controls["method"].value = method
        film.step.value = film.step.max
        assert film.error is None
        assert film.step.max == len(construction_steps(example, method, drawn, keys)) - 1
        assert (shown[-1] == operator(example, method, drawn, keys)).all()


def test_the_thesiss_draws_end_on_figure_25():
    example, keys = elrp.load("example"), np.zeros((10, 3))
    drawn = np.array([[2, 4, 1, 3, 5], [3, 1, 4, 5, 2], [5, 1, 3, 2, 4]]) - 1
    last = construction_steps(example, "nearest", drawn, keys)[-1]
    assert (last.genes == worked.figure_25()).all()
    for method, first_two in (("savings", [9, 5]), ("nearest", [9, 6])):
        steps = construction_steps(example, method, drawn, keys)
        assert [step.customer + 1 for step in steps[:2]] == first_two


@each_method
def test_a_customer_with_no_demand_is_never_offered(method):
    example = elrp.load("example")
    first, *others = example.customers
    quiet = replace(example, customers=[replace(first, demand=(0, 35, 35)), *others])
    steps = construction_steps(quiet, method, *draws(quiet, 0))
    assert np.argwhere(steps[-1].genes < 0).tolist() == [[0, 0]]


def test_too_few_centres_and_an_unknown_method_are_refused():
    example = elrp.load("example")
    drawn, keys = draws(example, 0)
    with pytest.raises(elrp.InputError, match="cannot take every customer"):
        construction_steps(example, "savings", drawn[:, :1], keys)
    with pytest.raises(elrp.InputError, match="nearest"):
        construction_film(example, drawn, keys, "neerest")
