"""The examples of lessons 1 to 3, and what their prose and folded answers say of them."""

from itertools import pairwise, permutations

import numpy as np
import pytest

import elrp
from elrp.course import worked
from elrp.course.exercises import RIGHT, WRONG, mark
from elrp.course.pictures.model import FORMULAS, model_size
from elrp.course.savings import rerouted_travel, route
from elrp.ga.decoding import decode
from elrp.ga.substrings import read_column, to_substrings
from elrp.instance import Echelon
from elrp.milp import broken_equations
from elrp.milp.equations import FAMILIES
from elrp.milp.operating import OperatingModel
from elrp.milp.printed import PrintedModel


def worked_plan(example):
    genes, order = worked.figure_26()
    return decode(example, genes[None], order[None], worked.draws()).plan(example)


def test_the_worked_draws_give_the_thesiss_trips_and_break_equation_12():
    example = elrp.load("example")
    tables = to_substrings(example, plan := worked_plan(example))
    for label, table, figure in (
        ("CD", tables.van_routes, worked.FIGURE_28),
        ("DP", tables.truck_routes, worked.FIGURE_32),
    ):
        assert {name: read_column(column) for name, column in table.items()} == {
            f"{label}{home} P{period}": trips
            for period, routes in enumerate(figure, start=1)
            for home, trips in routes.items()
        }
    assert dict(tables.vans.to_numpy()) == worked.FIGURE_27
    assert dict(tables.trucks.to_numpy()) == worked.FIGURE_31
    short = {breach.where for breach in broken_equations(example, plan) if breach.equation == 12}
    assert short == {("D5", 1), ("D5", 2), ("D2", 3)}


@pytest.mark.parametrize(
    ("changes", "broken"),
    [
        ({}, {7, 8, 9, 10, 11, 22}),
        ({"small_van": 30}, {11, 22}),
        ({"small_van": 30, "extra": 2}, set()),
        ({"small_van": 30, "extra": 2, "depot": 90}, {12}),
    ],
)
def test_what_the_best_plan_for_a_variant_of_tiny_breaks(changes, broken):
    model = OperatingModel(instance := worked.tiny(**changes))
    plan = model.plan(model.optimise().values)
    assert {breach.equation for breach in broken_equations(instance, plan)} == broken


def test_equation_12_forbids_a_small_depot_and_alone_charges_for_it():
    assert PrintedModel(worked.tiny(depot=90)).optimise().infeasible
    full, cut = (PrintedModel(worked.tiny(), without=off).optimise() for off in ((), (12,)))
    assert full.cost - cut.cost == 900


def test_nearest_neighbour_is_not_the_best_order_for_centre_2():
    example = elrp.load("example")

    def travel(order):  # any four of the five fit the van of 92, and all five do not
        paths = ([1, *(4 + customer for customer in trip), 1] for trip in (order[:4], order[4:]))
        return sum(example.van_costs[arc] for path in paths for arc in pairwise(path))

    nearest = (9, 6, 5, 7, 3)
    assert min(map(travel, permutations(nearest))) < travel(nearest)


def test_the_counted_size_is_that_of_the_built_model():
    model = PrintedModel(instance := elrp.generate(5, 2))
    rows = [name for name, *_ in model.row_names]
    built = [len(model.symbols.n), rows.count("eq9"), rows.count("eq6")]
    assert list(model_size(instance).values()) == built
    assert list(FORMULAS) == list(FAMILIES)


@pytest.mark.parametrize(("capacity", "trips"), [(1, [{1}, {2}, {3}]), (3, [{1, 2}, {3}])])
def test_clarke_wright_joins_only_what_saves_and_fits(capacity, trips):
    along_a_line = np.array([0, 10, 11, -5])
    costs = abs(along_a_line[:, None] - along_a_line)
    costs[1:, 1:] += 1  # so that joining trips on opposite sides of the home is a loss
    echelon = Echelon([elrp.Facility("R1", 3, 0)], [], [], costs)
    found = route(echelon, 0, elrp.Vehicle("van", capacity), ((0, 1), (1, 1), (2, 1)))
    assert [{stop + 1 for stop in trip} for trip in found.trips] == trips


def test_rerouting_prices_every_centre_and_period():
    # With at most two customers to a van, or all four along one line, no routing is cheaper.
    model = OperatingModel(tiny := worked.tiny())
    plan = model.plan(model.optimise().values)
    assert rerouted_travel(tiny, plan) == elrp.cost_split(tiny, plan).van_travel


@pytest.mark.parametrize(
    ("answer", "state"),
    [
        (lambda s, w, t, most: most >= sum(s.leaving(c, w, t) for c in s.C), RIGHT),
        (lambda s, w, t, most: s.sum(s.entering(c, w, t) for c in s.C) <= most * s.q[w, t], RIGHT),
        (lambda s, w, t, most: len([c for c in s.C if s.entering(c, w, t)]) <= most, WRONG),
        (lambda s, w, t, most: s.sum(s.entering(c, w, 1) for c in s.C) < most, WRONG),
        (lambda s, w, t, most: s.sum(s.entering(c, w, t) for c in s.C), WRONG),
    ],
)
def test_a_row_may_take_any_linear_form(answer, state):
    for seed in range(10):
        assert mark("limit_on_calls", {"limit_on_calls": answer}, seed).state == state
