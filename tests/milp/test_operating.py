from dataclasses import replace

import highspy
import pytest

import elrp
import elrp.milp
from elrp import Customer, InfeasibleError, InputError, NoPlanError
from elrp.milp import exact, operating
from tests.enumeration import optimum
from tests.helpers import (
    OPTIMA,
    assert_feasible,
    benchmark,
    case,
    interrupting,
    needs_benchmarks,
    planted,
)


@pytest.mark.parametrize("name", OPTIMA)
def test_the_known_optima_are_proved(name):
    result = elrp.solve(case(name), "milp", seconds=300)
    assert result.optimal and result.bound == result.cost == pytest.approx(OPTIMA[name], abs=1e-6)
    assert_feasible(result.instance, result.plan)


def test_the_enumeration_itself_finds_known_optima():
    assert [optimum(case(name)) for name in ("four", "asymmetric")] == [5925, 7725]


@pytest.mark.parametrize("form", ["enumerated trips", "flows", "flows for large instances"])
@pytest.mark.parametrize("seed", range(14))
def test_it_agrees_with_full_enumeration(seed, form, monkeypatch):
    if form != "enumerated trips":
        monkeypatch.setattr(operating, "MOST_ENUMERATED", 0)
    if form == "flows for large instances":
        monkeypatch.setattr(operating, "MOST_TRACED", 0)
        monkeypatch.setattr("elrp.milp.operating.MOST_PAIR_ROWS", 0)
    if seed % 2:  # the model must not lean on its starting plan
        monkeypatch.setattr(exact, "_heuristic", lambda *_: None)
    slack, zeros = (1, 1.3, 2.5)[seed % 3], (0, 0.5, 0.2, 0.9)[seed % 4]
    instance = planted(seed, 5, 1 + seed % 2, 3, 2, slack, zeros, seed % 5 < 2, visit_all=seed > 8)
    result = elrp.solve(instance, "milp", seconds=300)
    assert result.optimal and result.cost == pytest.approx(optimum(instance), abs=1e-6)
    assert_feasible(instance, result.plan)


def test_proved_infeasible_is_kept_apart_from_nothing_found():
    four = case("four")  # three orders of 70 fit the centres' total of 246, but not 112 and 134
    demands = [Customer(f"C{n}", (70 * (n < 3),)) for n in range(4)]
    unpackable = replace(four, customers=demands)
    with pytest.raises(InfeasibleError, match="proved infeasible"):
        elrp.solve(unpackable, "milp")
    with pytest.raises(NoPlanError, match="does not prove") as caught:
        elrp.solve(unpackable, "milp", seconds=1e-6)
    assert not isinstance(caught.value, InfeasibleError)


def test_out_of_time_it_returns_its_start_with_a_valid_bound():
    start = elrp.solve(elrp.load("small"), "ga")
    result = elrp.solve(start.instance, "milp", seconds=0.01, start=start.plan)
    assert not result.optimal and 0 <= result.bound <= result.cost <= start.cost


def test_an_interruption_keeps_the_best_plan(monkeypatch):
    instance = elrp.generate(22, 2, seed=1)
    start = elrp.solve(instance, iterations=1)  # quicker than the usual first plan
    monkeypatch.setattr(exact, "_heuristic", lambda *_: start)
    result = elrp.solve(instance, "milp", seconds=600, progress=interrupting(after=2))
    assert result.interrupted and not result.optimal and result.bound <= result.cost
    assert_feasible(instance, result.plan)


def test_a_model_too_large_is_refused_with_its_size():
    with pytest.raises(InputError, match=r"[\d,]+ arc variables.*memetic"):
        elrp.solve(elrp.generate(400, 3), "milp")


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("formulation", ["operating", "printed"])
def test_an_exported_model_has_the_same_optimum(suffix, formulation, tmp_path):
    instance = elrp.generate(3, 1, centres=2, depots=1, trucks=1, vans=2)
    elrp.milp.export(instance, tmp_path / f"model{suffix}", formulation)
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    highs.readModel(str(tmp_path / f"model{suffix}"))
    highs.run()
    expected = elrp.solve(instance, "milp", formulation=formulation).cost
    assert highs.getObjectiveValue() == pytest.approx(expected)


@needs_benchmarks
@pytest.mark.parametrize(("name", "cost"), [("I1-8x3x2", 575.70), ("I2-10x8x3", 504.20)])
def test_published_optima(name, cost):
    result = elrp.solve(elrp.load(benchmark(name)), "milp", seconds=300)
    assert result.optimal and result.cost == pytest.approx(cost, abs=0.005)
