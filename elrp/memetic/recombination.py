"""Choosing, among trips that different individuals found, the cheapest set that serves everyone.

This is set partitioning, solved by HiGHS, with the chain's limits as further rows.
"""

import time
from heapq import nsmallest

import highspy
import numpy as np

from elrp.instance import ROUNDING, Array, Instance
from elrp.memetic.network import Chain, Chains, Trip

HOMES = 2  # each trip is offered from so many centres
MOST_REMEMBERED, MOST_CANDIDATES = 3000, 400
# The model is small and comes with a solution, so HiGHS should go straight to branching.
OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 1e-5,
    "mip_max_nodes": 200,
    "mip_allow_restart": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pscost_minreliable": 0,
}


class Pool:
    """The trips met in one period, each in the order it had in the cheapest individual."""

    def __init__(self) -> None:
        self.trips: dict[frozenset[int], tuple[float, tuple[int, ...]]] = {}

    def add(self, trips: list[Trip], cost: float) -> None:
        """Remember the trips of an individual of this cost."""
        for _, stops in trips:
            key = frozenset(stops)
            if key not in self.trips or cost < self.trips[key][0]:
                self.trips[key] = (cost, stops)

    def best(self) -> list[tuple[int, ...]]:
        """The trips of the cheapest individuals. The rest are forgotten."""
        self.trips = dict(nsmallest(MOST_REMEMBERED, self.trips.items(), key=lambda item: item[1]))
        return [stops for _, stops in self.trips.values()]


def recombine(
    instance: Instance, chain: Chain, period: int, own: list[Trip], pool: Pool, deadline: float
) -> list[Trip]:
    """Feasible trips for the chain that cost no more than `own`, which must be feasible."""
    if not own or time.perf_counter() > deadline:
        return own
    at, position = Chains([chain]), {centre: n for n, centre in enumerate(chain.centres)}
    tours = [stops for _, stops in own] + pool.best()
    size = np.array([len(stops) for stops in tours])
    stops = np.array([[*tour, *tour[:1] * (size.max() - len(tour))] for tour in tours])
    real = np.arange(size.max()) < size[:, None]
    load = (instance.demand[stops, period] * real).sum(axis=1)
    cost, first = _from_each_centre(instance, chain, stops, real)
    cost[load[:, None] > at.largest * ROUNDING] = np.inf
    offered = cost <= np.sort(cost, axis=1)[:, :HOMES][:, -1:]
    offered[: len(own)] = False
    offered[range(len(own)), [position[centre] for centre, _ in own]] = True
    tour, home = np.nonzero(offered & np.isfinite(cost))

    # [column, entry]: a trip's customers, then the three limits above its centre
    customers = len(instance.customers)
    rows = np.hstack([stops[tour], customers + at.draws_on[:, 0, home].T])
    values = np.hstack([real[tour], load[tour, None].repeat(3, axis=1) / (load.max() or 1)])
    visits, limits = instance.visited[:, period], at.limits[0] / (load.max() or 1)
    bounds = np.r_[visits, 0 * limits], np.r_[visits, limits]
    taken = _partition(cost[tour, home], rows, values, bounds, len(own), deadline)
    return [
        (chain.centres[h], tours[n][first[n, h] :] + tours[n][: first[n, h]])
        for n, h in zip(tour[taken], home[taken])
    ]


def _from_each_centre(
    instance: Instance, chain: Chain, stops: Array, real: Array
) -> tuple[Array, Array]:
    """[trip, centre]: the cost when the centre joins the trip's ring at the best point, and the
    stop that then comes first. `stops` is [trip, turn], padded with the first stop."""
    costs, here = instance.van_costs, stops + len(instance.centres)
    onward, centres = np.roll(here, -1, axis=1), np.array(chain.centres)[:, None, None]
    arcs = costs[here, onward] * real
    detour = np.where(real, costs[here, centres] + costs[centres, onward] - arcs, np.inf)
    cost = arcs.sum(axis=1, keepdims=True) + detour.min(axis=2).T + chain.trip_cost
    return cost, (detour.argmin(axis=2).T + 1) % real.sum(axis=1, keepdims=True)


def _partition(
    cost: Array, rows: Array, values: Array, bounds: tuple, own: int, deadline: float
) -> Array:
    """The columns to take. The first `own` are a solution, and the linear relaxation says which
    few of the others could be part of a better one."""

    def model(columns: Array) -> highspy.Highs:
        highs, entries = highspy.Highs(), values[columns] != 0
        for option, value in OPTIONS.items():
            highs.setOptionValue(option, value)
        highs.setOptionValue("time_limit", max(deadline - time.perf_counter(), 1e-3))
        highs.addRows(len(bounds[0]), *bounds, 0, [], [], [])
        starts = entries.sum(axis=1).cumsum() - entries.sum(axis=1)
        matrix = entries.sum(), starts, rows[columns][entries], values[columns][entries]
        highs.addCols(len(columns), cost[columns], 0 * columns, 0 * columns + 1, *matrix)
        return highs

    relaxed = model(np.arange(len(cost)))
    relaxed.setOptionValue("presolve", "off")
    relaxed.run()
    if relaxed.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return np.arange(own)
    reduced = np.array(relaxed.getSolution().col_dual)
    reduced[:own] = -np.inf
    columns = np.argsort(reduced, kind="stable")[: own + MOST_CANDIDATES]
    columns = columns[reduced[columns] < cost[:own].sum() - relaxed.getObjectiveValue()]

    whole, every = model(columns), np.arange(len(columns), dtype=np.int32)
    whole.changeColsIntegrality(len(every), every, [highspy.HighsVarType.kInteger] * len(every))
    whole.setSolution(len(every), every, 1.0 * (every < own))
    whole.run()
    if whole.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return np.arange(own)
    return columns[np.array(whole.getSolution().col_value) > 0.5]
