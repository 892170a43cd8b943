"""The printed model, the pictures of individuals, and the panels that show them."""

import re

import numpy as np
import pandas as pd
import pytest

import elrp
from elrp.course import worked
from elrp.course.pictures import individuals, model
from elrp.course.widgets import Film, Panel, choice, slider
from elrp.language import in_language, tr
from elrp.milp import broken_equations
from elrp.milp.equations import FAMILIES
from elrp.milp.printed import PrintedModel
from elrp.milp.symbols import Symbols
from elrp.plan import Routing, to_plan
from tests.language.pseudo import assert_translated, text_of, with_places

TINY = with_places(worked.tiny())
TRUCKS = Routing({0: 0}, [[(0, [0, 1])], [(0, [0])]])
VANS = Routing({0: 0, 1: 1}, [[(0, [0, 1]), (1, [2]), (1, [3])], [(0, [0, 1, 2, 3])]])
PLAN = to_plan(TINY, 0, TRUCKS, VANS)  # the second centre's van reloads, and then rests
DRAWN = np.array([[0, 1], [1, 0]])
KEYS = np.arange(8).reshape(4, 2) / 8


@pytest.fixture
def shapes(monkeypatch):
    """The labels that are drawn as shapes, which no text of a figure holds."""
    labels = []
    outline_of = individuals.outline_of

    def noting(label, lift):
        labels.append(label)
        return outline_of(label, lift)

    monkeypatch.setattr(individuals, "outline_of", noting)
    return labels


def test_the_equations_and_the_data_are_translated(pseudo):
    families = model.show_families(*FAMILIES).data
    assert_translated(re.sub(r"(?s)```.*?```|\$\$.*?\$\$", "", families))
    assert_translated(model.show_instance(TINY))


def test_a_breach_is_the_same_in_every_language(spanish):
    with in_language("en"):
        english = broken_equations(TINY, PLAN)
    assert broken_equations(TINY, PLAN) == english
    assert (8, "one departure per centre", ("R2", 1)) in english
    assert FAMILIES[8].title == "una salida por centro"


def test_the_models_pictures_are_translated(pseudo):
    solution = Symbols(TINY).read(PLAN)
    solution.n["R1", "C1", "W1", 2] = 0  # so that a van carries goods from no centre
    race = pd.DataFrame({"customers": [2], "formulation": "Best", "seconds": 1, "gap": 0})
    assert_translated(model.plot_echelons())
    assert_translated(model.plot_solution(solution))
    assert_translated(model.plot_periods(TINY, PLAN), keeps=["Centre"])
    assert_translated(model.plot_size(TINY))
    assert_translated(model.plot_race(race), keeps=["Best"])


def test_the_pictures_of_individuals_are_translated(pseudo, shapes):
    chances = np.array([0.75, 0.25])
    trips = individuals.plot_trips([[0, 1]], TINY.demand[:, 0], 50)
    mix = individuals.plot_mix({"Best": np.array([4e5, 5e5])}, {"Children": [0.5, 0.6]})
    assert_translated(trips, mix, *shapes, keeps=["Best", "Children"])
    assert_translated(individuals.plot_chances(chances, chances))


def test_the_film_of_a_construction_is_translated(pseudo, shapes):
    film = individuals.construction_film(TINY, DRAWN, KEYS)
    assert_translated(film, repr(film), keeps=["Centre", "Children"])
    film.controls["method"].value = "random"
    film.step.value = 3  # a refusal
    assert_translated(film, *shapes, keeps=["Centre"])
    assert film.error is None


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: PrintedModel(TINY, without=[1]),
        lambda: individuals.plot_loads(TINY, KEYS, 3),
        lambda: individuals.construction_steps(TINY, "random", DRAWN[:, :1], KEYS),
    ],
)
def test_errors_are_translated(pseudo, mistake):
    with pytest.raises(elrp.InputError) as raised:
        mistake()
    assert_translated(raised.value)


def test_a_shape_from_another_language_is_not_reused(spanish, shapes):
    genes = np.array([[0, 0], [0, 0], [1, 1], [1, 1]])
    with in_language("en"):
        individuals.plot_loads(TINY, genes, 1)
    individuals.plot_loads(TINY, genes, 1)
    assert [label for label in shapes if "50" in label] == ["of 50", "of 50", "de 50", "de 50"]


def test_a_film_speaks_spanish_and_keeps_no_frame_for_another_language(spanish):
    film = Film(lambda step: tr("Period {period}", period=step + 1), 2)
    assert text_of(film).split()[:5] == ["◀", "anterior", "siguiente", "▶", "paso"]
    assert repr(film).startswith("Interactivo: una animación")  # how the website finds a film
    assert "Periodo 1" in film.text.value
    with in_language("en"):
        film.refresh()
    assert "Period 1" in film.text.value


def test_a_panel_keeps_its_authors_words_and_values(spanish):
    rates = choice([0.01, 0.05], 0.05, "tasa")
    panel = Panel(lambda rate, best: "", rate=rates, best=slider(1, 0, 2))
    assert (rates.label, rates.value) == ("0,05", 0.05)
    assert repr(panel).startswith("Interactivo: tasa, best (")


def test_the_size_of_a_model_has_spanish_numbers_and_english_keys(spanish):
    instance = elrp.load("small")
    arcs = model.model_size(instance)["van arcs"]
    assert f"{arcs:_}".replace("_", ".") in text_of(model.plot_size(instance))
