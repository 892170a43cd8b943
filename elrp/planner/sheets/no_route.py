"""Costs that a routing service may have written where it found no route: 0, or a huge number."""

import re

import numpy as np

from elrp.instance import Array
from elrp.planner.sheets.arcs import Arcs

LEAP = 20  # a cost so many times the next lower one is no ordinary cost
LIMITS = {2.0**bits - less for bits in (15, 16, 31, 32) for less in (0, 1)}  # of integers


def doubt_codes(arcs: Arcs, costs: Array) -> None:
    """They are kept as they stand, since a planner may mean them."""
    positive = np.unique(costs[arcs.needed & (costs > 0)])
    if len(positive) < 2:
        if not len(positive) and arcs.needed.sum() > 2:
            arcs.cells.doubt(arcs.grid, [], f"every {arcs.measure} is 0")
        return
    if huge := _least_code(positive, np.median(costs[arcs.needed & (costs > 0)])):
        text = f"{huge:.15g} is far above the other {arcs.measure}s, and may be a code for no route"
        _doubt(arcs, costs >= huge, f"{text}. It was read as a {arcs.measure}: or write closed")
    ordinary = np.where(costs >= (huge or np.inf), np.nan, costs)
    zeros = arcs.needed & (costs == 0)
    cut_off = [
        n
        for n in np.flatnonzero(zeros.any(axis=0) | zeros.any(axis=1)).tolist()
        if arcs.needed[n].sum() > 1 and arcs.needed[n].sum() in (zeros[n].sum(), zeros[:, n].sum())
    ]
    if cut_off:
        text = f"every {arcs.measure} from or to {arcs.named(cut_off)} is 0"
        text += ", which may be a code for no route"
        own = np.zeros(costs.shape, dtype=bool)
        own[cut_off], own[:, cut_off] = zeros[cut_off], zeros[:, cut_off]
        _doubt(arcs, own, f"{text}. It was read as free travel")
        zeros &= ~own
    # Two places at one address have nearly the same costs to all the others.
    apart, usual = np.zeros(costs.shape, dtype=bool), np.median(positive)
    for i, j in np.argwhere(zeros)[:2_000].tolist():
        differences = np.abs(ordinary[i] - ordinary[j])[arcs.needed[i] & arcs.needed[j]]
        typical = np.median(np.nan_to_num(differences)) if len(differences) else 0
        apart[i, j] = max(typical, costs[j, i]) > usual / 10
    _doubt(arcs, apart, "0 between places that lie apart may be a code for no route")


def _least_code(costs: Array, median: float) -> float:
    """The least of the sorted costs from which on they are codes, or 0."""
    for n in np.flatnonzero(costs[1:] > 3 * costs[:-1]).tolist():
        cost = costs[n + 1]
        is_round = cost in LIMITS or re.fullmatch(r"9{3,}(\.9+)?|10{5,}", f"{cost:.15g}")
        if is_round or (cost > LEAP * costs[n] and costs[n] >= median):
            return float(cost)
    return 0


def _doubt(arcs: Arcs, where: Array, text: str) -> None:
    pairs = np.argwhere(where & arcs.needed & arcs.given)[:10_000].tolist()
    if pairs:
        example = f"as from {arcs.ids[pairs[0][0]]} to {arcs.ids[pairs[0][1]]}"
        arcs.cells.doubt(arcs.grid, [arcs.cell(*pair) for pair in pairs], f"{text} ({example})")
