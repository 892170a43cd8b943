"""A cheap guess at what a network costs, to choose which networks are worth routing."""

import numpy as np

from elrp.instance import ROUNDING, Array
from elrp.memetic.network import Chain, Chains, Problem

MOST_CUSTOMERS = 200  # beyond this, an evenly spaced sample stands for all
PRICE_ROUNDS = 12
UNSERVED = 1e22  # the price of leaving all demand unserved; a share of it costs that share
HOPELESS = 1e14  # so an estimate above this is of a network that cannot cope


def estimate(
    problem: Problem, chains: list[Chain], demand: Array, peak: Array
) -> tuple[Array, Array]:
    """[lane]: the cost of one period of each chain, were each order to pay its share of a trip.

    An order that fills a fifth of a van pays a fifth of the way out and back. It goes to the
    cheapest centre, and a limit that is overrun charges a rising price for each unit until orders
    go elsewhere (Lagrangian relaxation). `demand` and `peak` are [lane, customer], or one row
    for all: the first is what is priced, and the second what must fit. Also returns the prices.
    """
    at = Chains(chains)
    sample = np.arange(0, demand.shape[1], -(-demand.shape[1] // MOST_CUSTOMERS))
    need = demand[:, None, sample]  # [lane, 1, customer]
    scale = demand.sum(axis=1) / np.maximum(need.sum(axis=(1, 2)), 1e-300)
    costs, centres = problem.instance.van_costs, len(problem.instance.centres)
    round_trip = (costs[:centres, centres:] + costs[centres:, :centres].T)[:, sample]
    # A trip seldom leaves full: what room is left is too small for another order.
    payload = np.maximum(at.largest - 0.4 * problem.typical_need, at.largest / 2) + 1e-9
    unit = (round_trip.astype("f4")[at.centres] + at.trip_cost[:, :, None].astype("f4")) * (
        np.minimum(need.astype("f4") / payload[:, :, None].astype("f4"), 1)
    )
    too_big = peak[:, None, sample] > at.largest[:, :, None] * ROUNDING
    unit[too_big | ~at.real[:, :, None]] = 1e25
    np.copyto(unit[:, 0], 0, where=unit.min(axis=1) >= 1e25)  # counted as unserved below
    # Nor can a centre be filled to the brim, unless its limit is no limit at all.
    brim = 0.3 * problem.typical_need * (at.limits < problem.totals.max())
    limits = np.maximum(at.limits - brim, 0)
    routing, prices = _priced(at, unit, need.astype("f4"), limits / np.maximum(scale, 1)[:, None])

    total = peak.sum(axis=1)
    short = np.maximum(total - np.array([chain.throughput for chain in chains]) * ROUNDING, 0)
    short += (peak * (peak > at.largest.max(axis=1, keepdims=True) * ROUNDING)).sum(axis=1)
    fixed = np.array([chain.cost for chain in chains])
    return fixed + scale * routing + UNSERVED * short / np.maximum(total, 1e-300), prices


def _priced(at: Chains, unit: Array, need: Array, limits: Array) -> tuple[Array, Array]:
    """[lane]: the best bound found on assigning orders at `unit` [lane, centre, customer]."""
    index = at.draws_on + np.arange(len(limits))[:, None] * limits.shape[1]
    price, best_price, direction = np.zeros((3, *limits.shape))
    best = unit.min(axis=1).sum(axis=1, dtype=float)
    step = np.ones(limits.shape) * (0.2 * best / np.maximum(need.sum(axis=(1, 2)), 1e-30))[:, None]
    for _ in range(PRICE_ROUNDS):
        charged = price.take(index).sum(axis=0).astype("f4")[:, :, None] * need
        charged += unit
        cheapest = charged.min(axis=1, keepdims=True)
        bound = cheapest.sum(axis=(1, 2), dtype=float) - (price * limits).sum(axis=1)
        np.copyto(best_price, price, where=(bound > best)[:, None])
        best = np.maximum(best, bound)
        load = np.einsum(
            "lrc,lc->lr", charged == cheapest, np.broadcast_to(need, cheapest.shape)[:, 0]
        )
        used = np.bincount(index.ravel(), np.tile(load.ravel(), 3), limits.size)
        before, direction = direction, np.sign(used.reshape(limits.shape) - limits)
        step *= np.where(direction * before < 0, 0.5, 1.2) ** (price > 0)
        price = np.maximum(price + direction * step, 0)
    return best, best_price
