"""The surrogate cost of a network: a quick estimate, to choose which networks are worth routing.

An order that fills a fifth of a van pays a fifth of the way out and back. It goes to the cheapest
centre. The limits are handled by Lagrangian relaxation: each has a Lagrange multiplier, a price on
every unit that uses it, which rises while the limit is overrun until orders go elsewhere.
"""

import numpy as np

from elrp.instance import ROUNDING, Array
from elrp.memetic.network import Chain, Chains, Network
from elrp.memetic.problem import Problem
from elrp.memetic.tuning import ESTIMATE
from elrp.memetic.zones import Orders

BARRED = 1e25  # the cost of serving a zone from a centre that cannot
UNSERVED = 1e22  # the cost of leaving all demand unserved; a share of it costs that share
HOPELESS = 1e14  # so an estimate above this is of a network that cannot cope
TINY = 1e-30  # keeps a division from meeting zero


def estimate_networks(problem: Problem, networks: list[Network]) -> list[float]:
    """The whole cost of each network, over the horizon."""
    chains = [problem.chain(n.fleet, supply) for n in networks for supply in n.supplies]
    costs, _ = estimate(problem, chains, problem.zones.orders(problem.periods * len(networks)))
    return totals(problem, networks, costs)


def totals(problem: Problem, networks: list[Network], costs: Array) -> list[float]:
    """From one estimate for each period of each network, to one for each network."""
    pairs = zip(networks, costs.reshape(len(networks), -1).tolist())
    return [problem.opening_cost(network) + problem.over_horizon(own) for network, own in pairs]


def estimate(problem: Problem, chains: list[Chain], orders: Orders) -> tuple[Array, Array]:
    """The cost [row] of one period of each chain, and the Lagrange multipliers [row, limit]."""
    at, need = Chains(chains), orders.need.astype("f4")
    trips = need[:, None] / (problem.payload(at)[:, :, None] + 1e-9).astype("f4")
    trips = np.minimum(trips, orders.visits[:, None].astype("f4"))
    costs = (problem.zone_trip[at.centres] + at.trip_cost[:, :, None].astype("f4")) * trips
    # Nor can a centre be filled to the brim, unless its limit is no limit at all.
    gap = ESTIMATE.site_gap * problem.typical_need * (at.limits < problem.totals.max())
    limits = np.maximum(at.limits - gap, 0)
    problem.adjust_estimate(at, orders, costs, limits)

    too_large = orders.largest[:, None] > at.largest[:, :, None] * ROUNDING
    costs[too_large | ~at.real[:, :, None]] = BARRED
    is_unserved = costs.min(axis=1) >= BARRED
    costs[:, 0][is_unserved] = 0
    routing, multipliers = _assign(at, costs, need, limits)
    if problem.regions.count > 1:
        imports = problem.regions.cost_of_shortage(at, need, limits, problem.payload(at))
        routing = np.maximum(routing, costs.min(axis=1).sum(axis=1, dtype=float) + imports)

    total, throughput = orders.peak.sum(axis=1), np.array([chain.throughput for chain in chains])
    short = np.maximum(total - throughput * ROUNDING, 0)
    short += (np.maximum(orders.peak, orders.largest) * is_unserved).sum(axis=1)
    fixed = np.array([chain.cost for chain in chains])
    return fixed + routing + UNSERVED * short / np.maximum(total, TINY), multipliers


def _assign(at: Chains, costs: Array, need: Array, limits: Array) -> tuple[Array, Array]:
    """The best bound on assigning the zones at `costs` [row, link, zone], and its multipliers."""
    limit_of = at.draws_on + np.arange(len(limits))[:, None] * limits.shape[1]
    multipliers, best_multipliers, direction = np.zeros((3, *limits.shape))
    best = costs.min(axis=1).sum(axis=1, dtype=float)
    unit_cost = best / np.maximum(need.sum(axis=1), TINY)
    step = ESTIMATE.first_step * unit_cost[:, None] * np.ones(limits.shape)
    need = np.broadcast_to(need, costs[:, 0].shape)
    for _ in range(ESTIMATE.subgradient_steps):
        charged = multipliers.take(limit_of).sum(axis=0).astype("f4")[:, :, None] * need[:, None]
        charged += costs
        cheapest = charged.min(axis=1, keepdims=True)
        bound = cheapest.sum(axis=(1, 2), dtype=float) - (multipliers * limits).sum(axis=1)
        np.copyto(best_multipliers, multipliers, where=(bound > best)[:, None])
        best = np.maximum(best, bound)

        load = np.einsum("lrz,lz->lr", charged == cheapest, need)
        used = np.bincount(limit_of.ravel(), np.tile(load.ravel(), 3), limits.size)
        before, direction = direction, np.sign(used.reshape(limits.shape) - limits)
        change = np.where(direction * before < 0, ESTIMATE.slower, ESTIMATE.faster)
        step = np.where(multipliers > 0, step * change, step)
        multipliers = np.maximum(multipliers + direction * step, 0)
    return best, best_multipliers
