"""The worked examples of Arias Vega 2020, §7.6.1 and §8.1."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import elrp
from elrp import thesis
from elrp.ga.assignment import NEAREST, SAVINGS, assign
from elrp.ga.feasibility import centre_loads
from elrp.ga.substrings import Substrings, from_substrings, padded, read_column, to_substrings
from tests.helpers import OPTIMA, assert_feasible, case

EXAMPLE = elrp.load("example")


def matrix(*periods):
    return np.array([[int(digit) for digit in column] for column in periods]).T


FIGURE_25 = matrix("4121222424", "4534113413", "5351111515")
FIGURE_26 = matrix("3533554452", "3411431434", "2112552215")
FIGURE_28 = {  # its ninth column is headed period 1, but is period 3
    "CD3 P1": [0, 4, 1, 3, 0],
    "CD5 P1": [0, 6, 2, 9, 0, -1, 0, 5, 0],
    "CD4 P1": [0, 8, 7, 0],
    "CD2 P1": [0, 10, 0],
    "CD3 P2": [0, 9, 6, 0, -1, 0, 1, 0],
    "CD4 P2": [0, 10, 5, 8, 0, -1, 0, 2, 0],
    "CD1 P2": [0, 3, 7, 4, 0],
    "CD2 P3": [0, 4, 7, 1, 8, 0],
    "CD1 P3": [0, 9, 2, 3, 0],
    "CD5 P3": [0, 10, 5, 6, 0],
}
FIGURE_30 = [[2, 3, 4, 5], [5, 2, 5, 4], [1, 3, 4], [4, 5, 2], [1, 2, 5], [2, 4, 2]]
FIGURE_32 = {"DP5 P1": [0, 2, 4, 0], "DP2 P3": [0, 1, 5, 0]} | {
    name: [0, centre, 0]
    for name, centre in zip(
        ["DP2 P1", "DP4 P1", "DP4 P2", "DP5 P2", "DP2 P2", "DP4 P3"], [3, 5, 1, 3, 4, 2]
    )
}


def worked_example(routes=FIGURE_28):
    return Substrings(
        padded(dict(enumerate(FIGURE_26.T.tolist()))),
        padded({"CD": [3, 5, 4, 2, 1], "vehicle": [1, 7, 3, 2, 4]}),
        padded(routes),
        padded(dict(enumerate(FIGURE_30))),
        padded({"DP": [5, 2, 4], "vehicle": [1, 3, 5]}),
        padded(FIGURE_32),
    )


def replay(instance, method, *draws):
    drawn = np.array([[[*order, *(set(range(1, 6)) - set(order))] for order in draws]]) - 1
    needs = instance.demand, instance.visited
    return assign(instance.second, *needs, drawn, np.array([method]), np.zeros((1, 10, 3)))


def test_figure_22_by_its_own_costs():
    costs = EXAMPLE.van_costs.copy()
    costs[2, 5:] = [889, 1039, 2292, 2148, 982, 708, 1352, 1842, 1951, 533]
    given = replay(replace(EXAMPLE, van_costs=costs), SAVINGS, [3], [3], [3])
    in_turn = np.argsort(given.order[0, :, 0])
    assert [c + 1 for c in in_turn if given.homes[0, c, 0] == 2] == [10, 6, 1, 5]


def test_figure_25():
    given = replay(EXAMPLE, NEAREST, (2, 4, 1), (3, 1, 4, 5), (5, 1, 3))
    assert (given.homes[0] + 1).tolist() == FIGURE_25.tolist()


def test_figure_26_gives_the_loads_of_figure_29():
    loads = centre_loads(EXAMPLE, FIGURE_26[None] - 1)[0]
    assert loads.tolist() == [[0, 92, 75], [40, 0, 90], [75, 95, 0], [61, 116, 0], [95, 0, 63]]


def test_figures_26_to_32_are_a_plan_once_the_ninth_column_is_read_as_period_3():
    assert_feasible(EXAMPLE, from_substrings(EXAMPLE, worked_example()))
    as_printed = {name.replace("CD1 P3", "CD1 P1"): route for name, route in FIGURE_28.items()}
    with pytest.raises(elrp.InputError, match="disagree"):
        from_substrings(EXAMPLE, worked_example(as_printed))


def test_22_customer_pairs_of_figure_24_break_the_triangle_inequality():
    costs = EXAMPLE.van_costs[5:, 5:]
    assert (
        sum((costs[i] + costs[:, j]).min() < costs[i, j] for i, j in combinations(range(10), 2))
        == 22
    )


def test_tables_4_to_9_are_one_plan():
    plan = from_substrings(thesis.stand_in(), thesis.substrings())
    assert_feasible(thesis.stand_in(), plan)
    assert (len(plan.vans), len(plan.trucks)) == (7, 2)
    assert sum(len(trips) for p in plan.periods for trips in p.van_trips.values()) == 45
    assert sum(len(trips) for p in plan.periods for trips in p.truck_trips.values()) == 5
    printed = to_substrings(thesis.stand_in(), plan).van_routes
    for name, column in thesis.table(6).items():
        assert list(printed[name]) == list(column)[: len(printed)]


@pytest.mark.parametrize("name", OPTIMA)
def test_substrings_read_back(name):
    result = elrp.solve(case(name), "ga", generations=1)
    back = from_substrings(result.instance, to_substrings(result.instance, result.plan))
    assert replace(back, cost=result.cost) == result.plan
    assert back.cost == pytest.approx(result.cost)


@pytest.mark.parametrize("column", [[1, 0], [0, 1], [0, 1, 0, 2, 0], [0, 1, -1, 2, 0]])
def test_a_malformed_column_is_refused(column):
    with pytest.raises(elrp.InputError, match="from 0 to 0"):
        read_column(column)
