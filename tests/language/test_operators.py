"""The pictures of operators, runs and searches, and the playground, follow the language."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

import elrp
from elrp.compat.figures import FIGURE_25, FIGURE_26, plot_repair
from elrp.course.pictures import operators, runs, search
from elrp.course.playground import MENUS, Playground
from elrp.ga import Settings, evolve
from elrp.ga.decoding import complete
from elrp.ga.mutation import MUTATIONS
from elrp.ga.repair import repair
from tests.language.pseudo import PLACES, assert_translated, network, with_places

EXAMPLE = with_places(elrp.load("example"))
COSTS = np.array([1302.5, 1100.0, 1250.0])
TYPED = " ".join(option for menu in MENUS.values() for option in menu)


def labels(figure):
    """All its text but the ticks' numbers, for which it would have to be drawn."""
    return "\n".join(text.get_text() for text in figure.findobj(Text))


def assert_each_translated(*figures, **options):
    for figure in figures:
        assert_translated(labels(figure), **options)


def mutated(mutation, tries):
    individual = complete(EXAMPLE, FIGURE_26[None], FIGURE_26[None], np.random.default_rng(0))
    rng = np.random.default_rng(1)
    return operators.mutation_frames(EXAMPLE, individual, mutation, "nearest", rng, tries)


def test_every_caption_of_a_crossing_and_of_a_mutation(pseudo):
    crowded = np.zeros_like(FIGURE_25)
    one_van = replace(EXAMPLE, vans=EXAMPLE.vans[:1])
    frames = [
        *operators.crossing_frames(EXAMPLE, FIGURE_25, FIGURE_26, 7, 2, "horizontal"),
        *operators.crossing_frames(EXAMPLE, crowded, crowded, 1, 1, "vertical"),
        *operators.crossing_frames(one_van, crowded, crowded, 1, 1, "vertical"),
        *mutated(MUTATIONS["row_swap"], 20),
        *mutated(lambda genes, rng: genes, 1),
    ]
    assert_translated(*(frame.caption for frame in frames))
    with pytest.raises(elrp.InputError) as refusal:
        operators.crossing_frames(EXAMPLE, FIGURE_25, FIGURE_26, 0, 1, "vertical")
    assert_translated(refusal.value)


def test_the_pictures_of_matrices(pseudo):
    frames = operators.crossing_frames(EXAMPLE, FIGURE_25, FIGURE_26, 9, 1, "vertical")
    child = frames[FIGURE_25.size].genes
    assert_each_translated(
        operators.plot_family(EXAMPLE, FIGURE_25, FIGURE_26, FIGURE_25 > 1),
        operators.plot_crossing(EXAMPLE, FIGURE_25, FIGURE_26, frames[-1])[0],
        operators.plot_mutation(EXAMPLE, mutated(MUTATIONS["row_swap"], 1), 3)[0],
        operators.plot_mutants(FIGURE_25, {"Children": FIGURE_26}),
        plot_repair(EXAMPLE, child, repair(EXAMPLE, child[None]).moves[:1]),
    )


def test_the_pictures_of_operators_keep_the_names_that_they_are_given(pseudo):
    history = pd.DataFrame({"best": COSTS, "mean": COSTS, "diversity": COSTS})
    assert_each_translated(
        operators.plot_parents(COSTS, np.array([1, 1])),
        operators.plot_pressure(COSTS / COSTS.sum(), COSTS, COSTS),
        operators.plot_changes(np.array([-1.0, 3.0])),
        operators.plot_histories([history]),
        operators.plot_luck(COSTS, 1000),
    )
    assert_each_translated(
        operators.plot_curves(dict.fromkeys(PLACES, COSTS), "Best"),
        operators.plot_fates(pd.DataFrame({"feasible": 50, "kept": 5}, PLACES)),
        runs.plot_strategies({place: [history] for place in PLACES}),
        search.plot_race(dict.fromkeys(PLACES, pd.Series(COSTS)), "Best"),
        keeps=PLACES,
    )


def test_the_pictures_of_searches(pseudo):
    results = pd.DataFrame({"family": ["nguyen"], "customers": [25], "gap": [0.5]})
    assert_each_translated(
        search.plot_estimates(COSTS, COSTS),
        search.plot_walk(EXAMPLE, [frozenset({0}), frozenset({0, 1})], len),
        search.plot_trips(EXAMPLE, "Centre", [["Children"]], ["C2"], "Best"),
        search.plot_annealing(COSTS.repeat(10), 1000),
        search.plot_gaps(results, "Best"),
        search.plot_reported(COSTS, COSTS, "Best"),
        allowed="nguyen",
    )


def test_a_generation_and_the_findings_of_many_runs(pseudo):
    instance = network()
    steps = evolve(instance, Settings(population=4, generations=1), np.random.default_rng(1))
    run = [everyone for everyone, _ in steps]
    for generation in (0, 1):
        figure, caption = runs.plot_generation(instance, run, generation)
        assert_translated(labels(figure), caption)
    findings = runs.in_words(dict(zip(PLACES, ([4, 5, 6], [-4, -5, -6], [1, 5, 9]))))
    assert_translated(findings, keeps=PLACES)


def test_the_playground_shows_no_english_but_what_a_student_types(pseudo):
    def best(genes, rng):
        return None

    crossover = partial(MENUS["crossover"]["uniform"])  # which has no name
    options = {"mutation": best, "mutation_rate": 0, "crossover": crossover}
    panel = Playground(network(), population=4, generations=1, **options)
    panel.controls["replacement"].value = "if_better"
    allowed = f"{TYPED} example small medium robust best TP NG TC TM Rm"
    assert_translated(panel, repr(panel), allowed=allowed, keeps=["if_better", "best"])
    panel.controls["mutation_rate"].value = 1
    assert_translated(*panel.error.__notes__)
    with pytest.raises(elrp.InputError) as refusal:
        Playground(seconds=1)
    assert_translated(refusal.value)


def test_a_finding_has_decimal_commas_and_its_table_keeps_the_columns_that_lessons_index(spanish):
    samples = {"cheaper": [4, 5, 6]}
    said = "cheaper: más caro (+5,0%; intervalo del 95%: de +2,5 a +7,5)"
    assert runs.in_words(samples) == said
    assert list(runs.interval_table(samples)) == ["mean", "low", "high"]
