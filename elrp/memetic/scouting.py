"""Scouting: a search for networks on a surrogate cost, the `estimate`, with no van routed."""

import time
from operator import attrgetter
from random import Random

from elrp.memetic.estimate import HOPELESS, estimate
from elrp.memetic.moves import Draft, random_network
from elrp.memetic.network import Network
from elrp.memetic.problem import Problem
from elrp.memetic.ranking import Niche, pick, varied
from elrp.memetic.tuning import SCOUTING
from elrp.memetic.zones import Orders

Estimates = dict[Network, float]
SITES, SHAPE = attrgetter("sites"), attrgetter("shape")


def scout(problem: Problem, known: Estimates, rounds: int, seconds: float, seed: int) -> Estimates:
    """Find good networks by changing the best of those `known` again and again.

    Each has one set of truck trips, is priced on the average period, and must cope with the peak.
    """
    random, orders, deadline = Random(seed), problem.zones.average(), time.perf_counter() + seconds
    guess = dict(known)
    parents = _parents(list(known)) if known else []
    for _ in range(rounds):
        drafts = (_draft(problem, parents, random) for _ in range(SCOUTING.batch))
        new = [network for network in dict.fromkeys(drafts) if network and network not in guess]
        if not new:
            break
        guess |= priced(problem, new, orders)
        parents = _parents(sorted(parents + new, key=guess.__getitem__))
        if time.perf_counter() > deadline:
            break
    return best_of(guess)


def priced(problem: Problem, networks: list[Network], orders: Orders) -> Estimates:
    """What networks of one supply would cost if every period had these orders."""
    chains = [problem.chain(network.fleet, network.supplies[0]) for network in networks]
    costs = zip(networks, estimate(problem, chains, orders)[0].tolist())
    return {own: problem.opening_cost(own) + problem.instance.periods * cost for own, cost in costs}


def best_of(guess: Estimates) -> Estimates:
    """Keep the networks with the lowest estimates, in order, but only a few that are alike."""
    niches = Niche(SITES, SCOUTING.on_same_sites), Niche(SHAPE, SCOUTING.kept_of_one_shape)
    ranked = sorted(guess, key=guess.__getitem__)[: 10 * SCOUTING.kept]
    return {network: guess[network] for network in varied(ranked, SCOUTING.kept, *niches)}


def shuffled(guess: Estimates, random: Random) -> list[Network]:
    """The networks that can cope and then the others, at random: to see what scouting is worth."""
    return sorted(guess, key=lambda network: (guess[network] > HOPELESS, random.random()))


def _draft(problem: Problem, parents: list[Network], random: Random) -> Network | None:
    if not parents or random.random() < SCOUTING.fresh:
        return random_network(problem, random)
    return Draft(problem, pick(parents, random), random).change()


def _parents(ranked: list[Network]) -> list[Network]:
    """Choose the best networks, and some with a site less, which other sites may make feasible."""
    niches = Niche(SITES, SCOUTING.on_same_sites), Niche(SHAPE, SCOUTING.parents_of_one_shape)
    best, leader = varied(ranked, SCOUTING.parents, *niches), ranked[0]
    fewer_centres = [n for n in ranked if len(n.vans) == len(leader.vans) - 1]
    fewer_depots = [n for n in ranked if len(n.trucks) == len(leader.trucks) - 1]
    smaller = fewer_centres[: SCOUTING.smaller] + fewer_depots[: SCOUTING.smaller]
    return list(dict.fromkeys(best[: SCOUTING.leading] + smaller + best[SCOUTING.leading :]))
