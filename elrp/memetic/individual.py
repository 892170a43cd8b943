"""A whole solution, and the ways in which one is made from others."""

from math import fsum
from random import Random
from typing import NamedTuple

from elrp.instance import Echelon
from elrp.memetic.annealing import Routed
from elrp.memetic.network import Fleet, Network, Problem, Trip
from elrp.plan import Plan, Routing, to_plan, to_routings


class Child(NamedTuple):
    """A network with the van trips it inherits, by period. Customers may be missing."""

    network: Network
    trips: list[list[Trip]]
    trial: int = 0  # the round of its trial that a new network is in; 0 for an established one


class Individual(NamedTuple):
    """A network with all its van trips. It is feasible if it has no overload."""

    network: Network
    periods: list[Routed]
    cost: float
    overload: float
    trial: int = 0  # as for a child
    guess: float = 0  # its network's estimate


def assemble(problem: Problem, network: Network, periods: list[Routed]) -> Individual:
    """Price a routed network, after dropping the truck calls and sites that it does not use."""
    supplies = []
    for supply, period in zip(network.supplies, periods):
        working = {centre for centre, _ in period.trips}
        if len(working) < sum(len(centres) for _, centres in supply):
            supply = problem.supply((depot, working.intersection(rs)) for depot, rs in supply)
        supplies.append(supply)
    depots = {depot for supply in supplies for depot, _ in supply}
    centres = {centre for supply in supplies for _, stops in supply for centre in stops}
    network = Network(
        tuple(
            p for p in network.trucks if p[0] in depots or p[0] in problem.choice.depots.required
        ),
        tuple(
            p for p in network.vans if p[0] in centres or p[0] in problem.choice.centres.required
        ),
        tuple(supplies),
    )
    cost = problem.opening_cost(network) + fsum(period.cost for period in periods)
    cost += fsum(problem.chain(network.fleet, supply).cost for supply in supplies)
    return Individual(network, periods, cost, fsum(period.overload for period in periods))


def best_of_each_period(problem: Problem, relatives: list[Individual]) -> Individual:
    """With the same sites and vehicles, periods are independent: take the best of each."""
    fleet = relatives[0].network.fleet
    supplies, periods = zip(
        *(
            min(
                ((one.network.supplies[t], one.periods[t]) for one in relatives),
                key=lambda p: (p[1].overload, p[1].cost + problem.chain(fleet, p[0]).cost),
            )
            for t in range(problem.instance.periods)
        )
    )
    guess = min(one.guess for one in relatives)
    return assemble(problem, Network(*fleet, supplies), list(periods))._replace(guess=guess)


def inherit(problem: Problem, parent: Individual, network: Network, random: Random) -> Child:
    """The parent's trips on a changed network, less those that the change has put in doubt."""
    costs, shift = problem.instance.van_costs, len(problem.instance.centres)
    inherited, adopting = [], random.random() < 0.5
    for before, supply, period in zip(parent.network.supplies, network.supplies, parent.periods):
        centres = {centre for _, stops in supply for centre in stops}
        new = sorted(centres.difference(*(stops for _, stops in before)))
        kept = [trip for trip in period.trips if trip[0] in centres]
        if new and adopting and len(kept) < len(period.trips):  # one centre has replaced another
            orphans = (stops for centre, stops in period.trips if centre not in centres)
            kept += [(min(new, key=lambda r: costs[r, shift + s[0]]), s) for s in orphans]
        elif new:
            nearer = (costs[new, shift:].min(axis=0) < costs[:shift, shift:]).tolist()
            kept = [(r, s) for r, s in kept if 3 * sum(nearer[r][c] for c in s) < len(s)]
        inherited.append(kept)
    return Child(network, inherited)


def cross(problem: Problem, child: Child, donor: Individual, random: Random) -> Child:
    """In each period, graft the donor's trips around a random customer into the child's."""
    costs, shift = problem.instance.van_costs, len(problem.instance.centres)
    crossed = []
    for supply, own, period in zip(child.network.supplies, child.trips, donor.periods):
        centres = {centre for _, stops in supply for centre in stops}
        away = costs[shift + random.randrange(len(costs) - shift), shift:].tolist()
        graft = [trip for trip in period.trips if trip[0] in centres]
        graft.sort(key=lambda trip: fsum(away[c] for c in trip[1]) / len(trip[1]))
        graft = graft[: random.randint(1, 1 + len(graft) // 2)]
        taken = {customer for _, stops in graft for customer in stops}
        rest = ((r, tuple(c for c in stops if c not in taken), len(stops)) for r, stops in own)
        crossed.append(graft + [(r, stops) for r, stops, size in rest if 2 * len(stops) > size])
    return Child(child.network, crossed)


def borrow(problem: Problem, parent: Individual, random: Random) -> Child:
    """Each period starts from the trips of another, less the customers that it need not visit."""
    supplies, borrowed = [], []
    for t, visited in enumerate(problem.instance.visited.T.tolist()):
        working = [s for s, period in enumerate(parent.periods) if period.trips and s != t]
        lender = random.choice(working or [t])
        kept = ((r, tuple(c for c in s if visited[c])) for r, s in parent.periods[lender].trips)
        borrowed.append([trip for trip in kept if trip[1]])
        supplies.append(parent.network.supplies[lender])
    return Child(parent.network._replace(supplies=tuple(supplies)), borrowed)


def as_plan(problem: Problem, individual: Individual) -> Plan:
    """The individual by ids, each site with one vehicle of its kind."""

    def vehicles(echelon: Echelon, fleet: Fleet) -> dict[int, int]:
        free = [iter(kind) for kind in echelon.kinds]
        return {site: next(free[kind]) for site, kind in fleet}

    instance, network = problem.instance, individual.network
    first = Routing(vehicles(instance.first, network.trucks), network.supplies)
    second = Routing(vehicles(instance.second, network.vans), [p.trips for p in individual.periods])
    return to_plan(instance, individual.cost, first, second)


def as_child(problem: Problem, plan: Plan) -> Child:
    """A plan in the search's terms."""

    def fleet(echelon: Echelon, routing: Routing) -> Fleet:
        kind_of = {vehicle: k for k, kind in enumerate(echelon.kinds) for vehicle in kind}
        return tuple(sorted((site, kind_of[vehicle]) for site, vehicle in routing.vehicles.items()))

    first, second = to_routings(problem.instance, plan)
    supplies = tuple(tuple(sorted((d, tuple(rs)) for d, rs in trips)) for trips in first.trips)
    fleets = fleet(problem.instance.first, first), fleet(problem.instance.second, second)
    return Child(
        Network(*fleets, supplies), [[(r, tuple(cs)) for r, cs in p] for p in second.trips]
    )
