"""Set partitioning by HiGHS: the cheapest columns that cover each customer once, within limits."""

import time

import highspy
import numpy as np

from elrp.instance import Array
from elrp.memetic.tuning import RECOMBINING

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


def partition(
    cost: Array, rows: Array, values: Array, bounds: tuple, own: int, deadline: float
) -> Array:
    """The columns to take. `rows` and `values` are [column, entry], and `bounds` the rows' ends.

    The first `own` columns are a solution. The linear relaxation says which few of the others
    could be part of a better one.
    """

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
    columns = np.argsort(reduced, kind="stable")[: own + RECOMBINING.candidates]
    columns = columns[reduced[columns] < cost[:own].sum() - relaxed.getObjectiveValue()]

    whole, every = model(columns), np.arange(len(columns), dtype=np.int32)
    whole.changeColsIntegrality(len(every), every, [highspy.HighsVarType.kInteger] * len(every))
    whole.setSolution(len(every), every, 1.0 * (every < own))
    whole.run()
    if whole.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return np.arange(own)
    return columns[np.array(whole.getSolution().col_value) > 0.5]
