"""The playground runs the real algorithm, remembers its runs, and survives a student's mistakes."""

from dataclasses import fields, replace

import pytest

import elrp
from elrp.course import playground
from elrp.course.playground import KEPT_RUNS, TABS, Playground
from elrp.ga import Settings


def quick(instance="example", **options):
    return Playground(instance, **{"population": 6, "generations": 4} | options)


def move(panel, **values):
    for name, value in values.items():
        panel.controls[name].value = value
    assert panel.error is None


def test_a_run_is_the_one_that_solve_makes_and_every_plan_is_feasible():
    options = {"population": 9, "generations": 6, "crossover": "uniform", "child_trips": "random"}
    instance, (run,) = elrp.load("small"), Playground("small", seed=3, **options).runs
    result = elrp.solve(instance, "ga", seed=3, **options)
    assert run.best.cost.tolist() == result.history["best"].tolist()
    for generation in range(7):
        assert elrp.check(instance, run.best.plan(instance, generation)) == []


def test_every_setting_has_a_control_that_is_shown():
    panel = quick()
    settings = {field.name for field in fields(Settings)} - {"seconds"}
    assert {name for tab in TABS.values() for name in tab} == settings | {"instance"}
    tabs = panel.children[0].children
    shown = [control for box in (*tabs, panel.row) for control in box.children]
    assert all(control in shown for control in panel.controls.values())


@pytest.mark.parametrize(
    "change",
    [
        {"replacement": "if_better"},
        {"child_trips": "random"},
        {"mutation_rate": 1.0, "mutant_trips": "nearest"},
        {"selection": "probabilistic_tournament", "tournament_size": 4, "win_probability": 0.6},
        {"elites": 0, "savings_share": 0.5, "nearest_share": 0.0},
    ],
)
def test_a_moved_control_reaches_the_algorithm(change):
    panel = quick("small")
    move(panel, **change)
    result = elrp.solve(elrp.load("small"), "ga", seed=1, population=6, generations=4, **change)
    assert panel.runs[-1].best.cost.tolist() == result.history["best"].tolist()
    assert len(panel.runs) == len(change) + 1


def test_one_share_of_the_initial_mix_gives_way_to_the_other():
    panel = quick()
    move(panel, savings_share=0.9)
    move(panel, nearest_share=1.0)
    mixes = [(run.choices["savings_share"], run.choices["nearest_share"]) for run in panel.runs]
    assert mixes == [(0.3, 0.3), (0.9, 0.1), (0, 1)]


def test_the_table_lists_only_the_settings_that_differ():
    panel = quick()
    move(panel, replacement="if_better")
    assert "<tr><th>run</th><th>replacement</th><th>cost</th></tr>" in panel.text.value


def test_a_setting_that_fails_leaves_the_last_picture_and_the_runs():
    panel = quick(mutation=lambda genes, rng: None, mutation_rate=0)
    picture = bytes(panel.picture.value)
    panel.controls["mutation_rate"].value = 1
    assert "returned None" in panel.text.value and "last settings that worked" in panel.text.value
    assert picture and bytes(panel.picture.value) == picture and len(panel.runs) == 1
    move(panel, mutation="row_swap")
    assert bytes(panel.picture.value) != picture


def test_browsing_and_going_back_to_a_kept_run_do_not_run_again(monkeypatch):
    panel = quick()
    move(panel, seed=2)
    monkeypatch.setattr(playground, "evolve", None)
    pictures = {bytes(panel.picture.value)}
    for change in ({"generation": 0}, {"period": 3}, {"seed": 1}):
        move(panel, **change)
        pictures.add(bytes(panel.picture.value))
    assert len(pictures) == 4
    assert [run.choices["seed"] for run in panel.runs] == [1, 2]


def test_the_latest_runs_are_kept_until_they_are_forgotten():
    panel = quick()
    for seed in range(2, KEPT_RUNS + 2):
        move(panel, seed=seed)
    assert [run.number for run in panel.runs] == list(range(2, KEPT_RUNS + 2))
    assert len(panel.snapshot().axes[0].get_legend().texts) == KEPT_RUNS
    panel.forget.click()
    assert [run.choices["seed"] for run in panel.runs] == [KEPT_RUNS + 1]


def test_runs_on_another_instance_are_listed_but_not_plotted():
    panel = quick()
    move(panel, instance="small")
    assert [text.get_text() for text in panel.snapshot().axes[0].get_legend().texts] == ["run 2"]
    assert "example" in panel.text.value


def test_the_browsing_sliders_follow_the_run():
    panel = quick("medium")
    generation, period = panel.controls["generation"], panel.controls["period"]
    move(panel, period=5, generations=8)
    assert (generation.value, generation.max, period.value) == (8, 8, 5)
    move(panel, generation=3, generations=6, instance="example")
    assert (generation.value, generation.max, period.value, period.max) == (3, 6, 3, 3)
    move(panel, generations=2)
    assert generation.value == 2


def test_a_students_operator_is_used_and_can_be_switched_off():
    calls = []

    def reverse(genes, rng):
        calls.append(len(genes))
        return genes[:, ::-1]

    panel = quick(mutation=reverse, mutation_rate=1)
    assert calls == [6] * 4
    move(panel, mutation="row_swap")
    assert "your reverse" in panel.text.value
    assert len(calls) == 4


def test_a_faulty_operator_shows_its_error_in_place_and_the_playground_recovers():
    panel = quick(mutation=lambda genes, rng: genes[0], mutation_rate=1)
    assert "must return genes of shape" in panel.text.value
    assert panel.runs == []
    move(panel, mutation="two_point")
    assert panel.picture.value


def test_ones_own_instance_and_settings_beyond_the_sliders_are_taken_as_given():
    own = replace(elrp.generate(5, seed=1), name="<b>$mine$")
    panel = quick(own, seed=1000, population=80, generations=0, mutation_rate=0.013)
    assert panel.error is None
    wanted = {"seed": 1000, "population": 80, "generations": 0, "mutation_rate": 0.013}
    assert wanted.items() <= panel.runs[0].choices.items()
    assert "<b><span>" not in panel.text.value


@pytest.mark.parametrize(
    ("options", "message"),
    [({"mutaton": "x"}, "mutation"), ({"seconds": 1}, "not on seconds"), ({"seed": -1}, "seed")],
)
def test_wrong_options_are_refused(options, message):
    with pytest.raises(elrp.InputError, match=message):
        Playground(**options)
