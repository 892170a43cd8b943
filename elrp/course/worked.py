"""The examples that lessons 1 to 6 share: a tiny instance, and the thesis's Figures 22 to 32.

Numbers are as the thesis prints them, counting from 1. What the functions return counts from 0.
"""

from dataclasses import replace

import numpy as np

from elrp.ga.decoding import Draws
from elrp.geometry import straight_line
from elrp.instance import Array, Customer, Facility, Instance, Vehicle

FIGURE_22 = [889, 1039, 2292, 2148, 982, 708, 1352, 1842, 1951, 533]  # costs from centre 3
FIGURE_25 = [  # [period, customer]
    [4, 1, 2, 1, 2, 2, 2, 4, 2, 4],
    [4, 5, 3, 4, 1, 1, 3, 4, 1, 3],
    [5, 3, 5, 1, 1, 1, 1, 5, 1, 5],
]
FIGURE_27 = {3: 1, 5: 7, 4: 3, 2: 2, 1: 4}  # centre: van
FIGURE_28 = [  # each period's van trips, by centre; the figure heads its ninth column wrongly
    {3: [[4, 1, 3]], 5: [[6, 2, 9], [5]], 4: [[8, 7]], 2: [[10]]},
    {3: [[9, 6], [1]], 4: [[10, 5, 8], [2]], 1: [[3, 7, 4]]},
    {2: [[4, 7, 1, 8]], 1: [[9, 2, 3]], 5: [[10, 5, 6]]},
]
FIGURE_29 = [[0, 92, 75], [40, 0, 90], [75, 95, 0], [61, 116, 0], [95, 0, 63]]  # [centre, period]
FIGURE_31 = {5: 1, 2: 3, 4: 5}  # depot: truck
FIGURE_32 = [  # each period's truck trips, by depot
    {5: [[2, 4]], 2: [[3]], 4: [[5]]},
    {4: [[1]], 5: [[3]], 2: [[4]]},
    {2: [[1, 5]], 4: [[2]]},
]


def tiny(depot: int = 120, small_van: int = 25, extra: int = 0) -> Instance:
    """Four synthetic customers, with these capacities and `extra` demand each in period 2."""
    depots = [Facility("D1", depot, 900, x=10, y=17)]
    centres = [Facility("R1", 50, 300, x=5, y=9), Facility("R2", 50, 300, x=24, y=9)]
    customers = [
        Customer("C1", (15, 10 + extra), x=1, y=3),
        Customer("C2", (20, 10 + extra), x=8, y=1),
        Customer("C3", (10, 10 + extra), x=19, y=2),
        Customer("C4", (20, 15 + extra), x=27, y=2),
    ]
    trucks = [Vehicle("V1", 100, 100)]
    vans = [Vehicle("W1", 70, 40), Vehicle("W2", small_van, 60)]
    truck_costs = (20 * straight_line(np.array([(p.x, p.y) for p in (*depots, *centres)]))).round()
    van_costs = (10 * straight_line(np.array([(p.x, p.y) for p in (*centres, *customers)]))).round()
    return Instance("tiny", depots, centres, customers, trucks, vans, truck_costs, van_costs)


def with_figure_22(example: Instance) -> Instance:
    """The example with Figure 22's costs from centre 3, which differ from Figure 24's."""
    van_costs = example.van_costs.copy()
    van_costs[2, len(example.centres) :] = FIGURE_22
    return replace(example, van_costs=van_costs)


def figure_25() -> Array:
    """[customer, period]: the matrix that the thesis builds by nearest neighbour."""
    return np.array(FIGURE_25).T - 1


def figure_26() -> tuple[Array, Array]:
    """[customer, period]: the matrix of the random method, and each customer's turn in it."""
    genes, order = np.zeros((2, 10, 3), dtype=int)
    for period, routes in enumerate(FIGURE_28):
        for centre, trips in routes.items():
            customers = np.concatenate(trips) - 1
            genes[customers, period] = centre - 1
            order[customers, period] = range(len(customers))
    return genes, order


def draws() -> Draws:
    """The chance events with which `decode` turns Figure 26 into Figures 27 to 32."""
    depots_in_turn = np.array([[[5, 2, 4], [4, 5, 2], [2, 4, 5]]]) - 1
    centres_in_turn = np.array([[[2, 4, 3, 5, 1], [1, 3, 4, 2, 5], [1, 5, 2, 3, 4]]])
    return Draws(
        vans=_vehicle_draws(FIGURE_27, sites=5, vehicles=7),
        depots=depots_in_turn,
        centres=centres_in_turn.argsort().swapaxes(1, 2),
        trucks=_vehicle_draws(FIGURE_31, sites=6, vehicles=6),
    )


def _vehicle_draws(fleet: dict[int, int], sites: int, vehicles: int) -> Array:
    """The numbers from [0, 1) with which each facility in turn takes its vehicle among the free."""
    free = list(range(1, vehicles + 1))
    numbers = np.zeros((1, sites))
    for site, vehicle in sorted(fleet.items()):
        numbers[0, site - 1] = (free.index(vehicle) + 0.5) / len(free)
        free.remove(vehicle)
    return numbers
