"""Finding promising networks by their estimates alone, before any van is routed."""

import time
from random import Random

from elrp.memetic.estimate import HOPELESS, estimate
from elrp.memetic.moves import Draft, random_network
from elrp.memetic.network import Network, Problem
from elrp.memetic.ranking import pick, shape_of, sites_of, varied

BATCH = 150


def scout(
    problem: Problem, rounds: int, deadline: float, random: Random, blind: bool
) -> list[Network]:
    """Networks that are the same in every period, from the best estimate up.

    They are priced on the average period, and must cope with the busiest. `blind` gives random
    networks that can cope, for comparison.
    """
    instance = problem.instance
    average = instance.demand.mean(axis=1)[None]
    busiest = instance.demand[None, :, problem.totals.argmax()]
    guess: dict[Network, float] = {}
    parents: list[Network] = []
    for _ in range(rounds):
        drafts = (
            Draft(problem, pick(parents, random), random).change()
            if parents and random.random() > 0.02
            else random_network(problem, random)
            for _ in range(BATCH)
        )
        new = [network for network in dict.fromkeys(drafts) if network and network not in guess]
        if new:
            chains = [problem.chain(network.fleet, network.supplies[0]) for network in new]
            costs = instance.periods * estimate(problem, chains, average, busiest)[0]
            guess |= {n: cost + problem.opening_cost(n) for n, cost in zip(new, costs.tolist())}
            parents = _parents(sorted(parents + new, key=guess.__getitem__))
        if time.perf_counter() > deadline or not new or blind:
            break
    ranked = sorted(guess, key=lambda n: guess[n] > HOPELESS if blind else guess[n])
    chosen = varied(ranked[:5000], 400, (sites_of, 2), (shape_of, 60))
    return [network._replace(supplies=network.supplies * instance.periods) for network in chosen]


def _parents(ranked: list[Network]) -> list[Network]:
    """The best, and the best of each size, even if too small: it may yet find sites that do."""
    best = varied(ranked, 40, (sites_of, 2), (shape_of, 8))
    fewest = len(ranked[0].vans) - 1
    smaller = [n for n in ranked if len(n.vans) == fewest][:4]
    fewer_depots = [n for n in ranked if len(n.trucks) == len(ranked[0].trucks) - 1][:4]
    return list(dict.fromkeys(best[:10] + smaller + fewer_depots + best[10:]))


def screen(problem: Problem, networks: list[Network], periods: list[int]) -> list[float]:
    """Estimates without opening costs. `periods` has one entry for each supply of each network."""
    chains = [problem.chain(n.fleet, supply) for n in networks for supply in n.supplies]
    demand = problem.instance.demand.T[periods]
    costs, _ = estimate(problem, chains, demand, demand)
    return list(costs.reshape(len(networks), -1).sum(axis=1))
