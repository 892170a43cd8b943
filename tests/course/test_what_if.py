"""What-if answers agree with each other, however unlucky a search was."""

from dataclasses import replace

import numpy as np
import pytest

import elrp
from elrp.course.what_if import RULES, Question, best_answers, comparison, noise, under_rules

INSTANCE = elrp.generate(12, 2, centres=4, depots=2, seed=3)


def scaled(factor):
    customers = [replace(c, demand=[factor * d for d in c.demand]) for c in INSTANCE.customers]
    return replace(INSTANCE, customers=customers)


def poor(instance, seed=0):
    return elrp.solve(instance, "ga", seed=seed, population=2, generations=0)


def good(question):
    return elrp.solve(question.instance, iterations=1, open=question.open, closed=question.closed)


@pytest.mark.parametrize(
    "question",
    [Question(INSTANCE, closed=["R1"]), Question(INSTANCE, open=["R1"]), Question(scaled(1.05))],
    ids=["closed", "open", "growth"],
)
def test_a_harder_question_never_comes_out_cheaper(question):
    found = {"base": [poor(INSTANCE)], "harder": [good(question)]}
    assert found["harder"][0].cost < found["base"][0].cost
    answers = best_answers({"base": Question(INSTANCE), "harder": question}, found)
    assert answers["base"].cost == answers["harder"].cost == found["harder"][0].cost
    assert answers["base"].instance is INSTANCE
    assert elrp.check(INSTANCE, answers["base"].plan) == []


def test_a_plan_answers_no_question_whose_rules_it_breaks():
    result = good(Question(INSTANCE))
    unused = [centre.id for centre in INSTANCE.centres if centre.id not in result.plan.vans]
    questions = {
        "base": Question(INSTANCE),
        "closed": Question(INSTANCE, closed=list(result.plan.vans)[:1]),
        "open": Question(INSTANCE, open=unused[:1]),
        "growth": Question(scaled(10)),
    }
    assert list(best_answers(questions, {"base": [result], "growth": []})) == ["base"]


def test_a_change_is_called_noise_unless_it_exceeds_what_the_seed_does():
    low, middle, high = sorted((poor(INSTANCE, seed) for seed in range(3)), key=lambda r: r.cost)
    margin = noise({"one": [middle, low], "other": [high, high], "failed": []})
    assert margin == middle.cost - low.cost
    table = comparison({"base": low, "near": middle, "far": high}, margin)
    assert list(table["reading"]) == ["", "within the search's noise", "dearer"]
    assert comparison({"base": high, "far": low}, margin).loc["far", "reading"] == "cheaper"


def test_a_reopened_arc_costs_and_lasts_what_its_length_says():
    network = elrp.load("santander-road")
    closed = np.isinf(network.van_costs)
    reopened = under_rules(network, [])
    pace = network.van_times[0, 1] / network.van_costs[0, 1]  # one speed, and one cost for a km
    assert closed.any()
    assert np.isfinite(reopened.van_costs).all()
    assert np.allclose(reopened.van_times[closed], pace * reopened.van_costs[closed], rtol=0.02)


def test_under_all_its_rules_a_network_is_itself():
    network = elrp.load("santander-road")
    assert under_rules(network, RULES) == network
