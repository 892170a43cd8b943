"""Choosing, among trips that different individuals found, the cheapest set that serves everyone."""

import time
from heapq import nsmallest
from math import ceil
from random import Random

import numpy as np

from elrp.instance import ROUNDING, Array
from elrp.memetic.clock import Clock
from elrp.memetic.individual import Child, Individual
from elrp.memetic.network import Chains, Trip
from elrp.memetic.partition import partition
from elrp.memetic.pieces import Job
from elrp.memetic.population import NETWORK, Population
from elrp.memetic.problem import Problem
from elrp.memetic.ranking import Niche, pick, varied
from elrp.memetic.tuning import RECOMBINING
from elrp.workers import Workers

Tour = tuple[int, ...]  # a trip without its centre


class Recombiner:
    """Remembers the trips met in each period, each in its order in the cheapest individual."""

    def __init__(self, problem: Problem, clock: Clock, random: Random) -> None:
        self.clock, self.random, self.seconds = clock, random, 0.0
        self.pools: list[dict[frozenset[int], tuple[float, Tour]]] = [{} for _ in problem.horizon]
        self.applies = not problem.instance.split  # the model knows nothing of full loads

    def remember(self, problem: Problem, born: list[Individual]) -> None:
        """Add the trips of a generation."""
        for one in born:
            for period, routed in zip(problem.periods, one.periods):
                pool = self.pools[period]
                cost = one.cost * (RECOMBINING.overloaded if routed.overload else 1)
                for _, stops in routed.trips:
                    key = frozenset(stops)
                    if key not in pool or cost < pool[key][0]:
                        pool[key] = (cost, stops)

    def is_due(self) -> bool:
        """Whether to recombine now: only once the trips are good, and within a share of the run."""
        if not self.applies or self.clock.done <= RECOMBINING.start:
            return False
        if self.clock.iterations:
            return (self.clock.generation + 1) % RECOMBINING.every == 0
        return self.seconds < RECOMBINING.share * self.clock.elapsed

    def children(self, population: Population, workers: Workers, batches: int) -> list[Child]:
        """The networks of some leaders, each with the best set of all the trips met so far."""
        problem, started = population.problem, time.perf_counter()
        feasible = (one for one in population.members if not one.overload)
        leaders = varied(feasible, RECOMBINING.leaders, Niche(NETWORK, 1))
        parents = []
        for _ in range(min(ceil(batches / len(problem.horizon)), len(leaders))):
            parents.append(pick(leaders, self.random))
            leaders.remove(parents[-1])
        jobs = [
            Job(problem.chain(parent.network.fleet, supply), period, trips)
            for parent in parents
            for supply, period, trips in zip(parent.network.supplies, problem.periods, parent.trips)
        ]
        seconds = self.clock.allowance(RECOMBINING.longest) / max(workers.turns(len(jobs)), 1)
        found = iter(workers.map(recombine, [(j, self._best(j.period), seconds) for j in jobs]))
        self.seconds += time.perf_counter() - started
        return [Child(one.network, [next(found) for _ in one.periods]) for one in parents]

    def _best(self, period: int) -> list[Tour]:
        """The trips of the cheapest individuals. The rest are forgotten."""
        kept = nsmallest(RECOMBINING.remembered, self.pools[period].items(), lambda pair: pair[1])
        self.pools[period] = dict(kept)
        return [tour for _, (_, tour) in kept]


def recombine(problem: Problem, job: Job, pool: list[Tour], seconds: float) -> list[Trip]:
    """Trips within the limits that cost no more than the job's own, which must be feasible."""
    deadline, instance, own = time.perf_counter() + seconds, problem.instance, job.trips
    if not own or seconds < RECOMBINING.least_seconds:
        return own
    at, centres = Chains([job.chain]), [link.centre for link in job.chain.links]
    tours = [stops for _, stops in own] + pool
    size = np.array([len(tour) for tour in tours])
    is_stop = np.arange(size.max()) < size[:, None]
    stops = np.array([tour[0] for tour in tours])[:, None].repeat(size.max(), axis=1)
    stops[is_stop] = [stop for tour in tours for stop in tour]
    load = (instance.demand[stops, job.period] * is_stop).sum(axis=1)

    cost, first = _from_each_centre(problem, at, stops, is_stop)
    cost[load[:, None] > at.largest * ROUNDING] = np.inf
    is_offered = cost <= np.sort(cost, axis=1)[:, : RECOMBINING.homes][:, -1:]
    is_offered[: len(own)] = False
    is_offered[range(len(own)), [centres.index(centre) for centre, _ in own]] = True
    tour, home = np.nonzero(is_offered & np.isfinite(cost))

    # [column, entry]: a trip's customers, then the three limits above its centre
    rows = np.hstack([stops[tour], len(instance.customers) + at.draws_on[:, 0, home].T])
    scale = load.max() or 1
    values = np.hstack([is_stop[tour], load[tour, None].repeat(3, axis=1) / scale])
    visits, limits = instance.visited[:, job.period], at.limits[0] / scale
    bounds = np.r_[visits, 0 * limits], np.r_[visits, limits]
    taken = partition(cost[tour, home], rows, values, bounds, len(own), deadline)
    return [
        (centres[link], tours[n][first[n, link] :] + tours[n][: first[n, link]])
        for n, link in zip(tour[taken], home[taken])
    ]


def _from_each_centre(
    problem: Problem, at: Chains, stops: Array, is_stop: Array
) -> tuple[Array, Array]:
    """[tour, link]: the cost with the centre at the ring's best point, and the first stop then.

    `stops` is [tour, turn], padded with the first stop.
    """
    costs, here = problem.van_costs, stops + len(problem.instance.centres)
    onward, centres = np.roll(here, -1, axis=1), at.centres[0, :, None, None]
    arcs = costs[here, onward] * (is_stop & (here != onward))
    detour = np.where(is_stop, costs[here, centres] + costs[centres, onward] - arcs, np.inf)
    cost = arcs.sum(axis=1, keepdims=True) + detour.min(axis=2).T + at.trip_cost
    return cost, (detour.argmin(axis=2).T + 1) % is_stop.sum(axis=1, keepdims=True)
