"""A whole solution: a network with all its van trips."""

from typing import NamedTuple

from elrp.memetic.network import Fleet, Network, Trip, supplied
from elrp.memetic.problem import Problem, Routed


class Child(NamedTuple):
    """A network with the van trips it inherits, by period. Customers may be missing."""

    network: Network
    trips: list[list[Trip]]
    trial: int = 0  # the round of its trial that a new network is in; 0 for an established one


class Individual(NamedTuple):
    """A child after its education. It is feasible if it has no overload."""

    network: Network
    periods: list[Routed]  # each with the cost of its trucks too
    cost: float
    overload: float
    guess: float  # its network's estimate
    trial: int = 0

    @property
    def trips(self) -> list[list[Trip]]:
        """The van trips, by period."""
        return [period.trips for period in self.periods]


def assemble(problem: Problem, network: Network, periods: list[Routed], guess: float) -> Individual:
    """Add up the periods, after closing the sites that none of them uses."""

    def staying(fleet: Fleet, used: set[int], required: tuple[int, ...]) -> Fleet:
        return tuple((site, group) for site, group in fleet if site in used or site in required)

    depots = {depot for supply in network.supplies for depot, _ in supply}
    centres = set().union(*map(supplied, network.supplies))
    network = network._replace(
        trucks=staying(network.trucks, depots, problem.choice.depots.required),
        vans=staying(network.vans, centres, problem.choice.centres.required),
    )
    cost = problem.opening_cost(network) + problem.over_horizon(p.cost for p in periods)
    overload = problem.over_horizon(period.overload for period in periods)
    return Individual(network, periods, cost, overload, guess)


def best_of_each_period(problem: Problem, relatives: list[Individual]) -> Individual:
    """With the same sites and vehicles, periods are independent: take the best of each."""
    supplies, periods = [], []
    for t in range(len(problem.horizon)):
        best = min(relatives, key=lambda one: (one.periods[t].overload, one.periods[t].cost))
        supplies.append(best.network.supplies[t])
        periods.append(best.periods[t])
    network = relatives[0].network._replace(supplies=tuple(supplies))
    return assemble(problem, network, periods, min(one.guess for one in relatives))
