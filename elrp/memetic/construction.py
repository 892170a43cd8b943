"""New trips for many customers at once: each gets a centre, and then neighbours share trips."""

from math import fsum

import numpy as np

from elrp.instance import ROUNDING, Array
from elrp.memetic.network import Chains, Link, Trip
from elrp.memetic.pieces import Job
from elrp.memetic.problem import Problem
from elrp.memetic.tuning import CONSTRUCTION


def constructed(
    problem: Problem, job: Job, waiting: list[int], multipliers: Array, rng: np.random.Generator
) -> list[Trip]:
    """New trips for the `waiting` customers, given the estimate's Lagrange `multipliers`."""
    homes, customers = _homes(problem, job, waiting, multipliers), np.array(waiting)
    return [
        (link.centre, stops)
        for number, link in enumerate(job.chain.links)
        for stops in _by_savings(problem, link, job.period, customers[homes == number], rng)
    ]


def _homes(problem: Problem, job: Job, waiting: list[int], multipliers: Array) -> Array:
    """Give each customer the cheapest link with room, those with the largest regret first."""
    at, need = Chains([job.chain]), problem.instance.demand[waiting, job.period]
    limits_of, room = at.draws_on[:, 0], at.limits[0] * ROUNDING
    link_of = {link.centre: number for number, link in enumerate(job.chain.links)}
    for centre, stops in job.trips:
        room[limits_of[:, link_of[centre]]] -= fsum(problem.needs[job.period][s] for s in stops)

    way = problem.round_trip[at.centres[0]][:, waiting].T + at.trip_cost  # [customer, link]
    price = way / (problem.payload(at) + 1e-9)
    price += multipliers.reshape(3, -1)[:, : len(link_of)].ravel()[limits_of].sum(axis=0)
    price[need[:, None] > at.largest * ROUNDING] = 1e30
    best_two = np.sort(price, axis=1)[:, :2]
    homes = np.zeros(len(waiting), dtype=int)
    for n in np.argsort(best_two[:, 0] - best_two[:, -1], kind="stable").tolist():
        lacking = np.maximum(need[n] - room[limits_of].min(axis=0), 0)
        homes[n] = np.lexsort((price[n], lacking, price[n] >= 1e30))[0]
        room[limits_of[:, homes[n]]] -= need[n]
    return homes


def _by_savings(
    problem: Problem, link: Link, period: int, customers: Array, rng: np.random.Generator
) -> list[tuple[int, ...]]:
    """Clarke and Wright (1964): join two trips end to end, the largest saving first."""
    costs, places = problem.out_of, customers + len(problem.instance.centres)
    direct = costs[np.ix_(places, places)] * rng.uniform(*CONSTRUCTION.shape)
    saving = costs[places, link.centre][:, None] + costs[link.centre, places] - direct
    near = np.argsort(direct, axis=1, kind="stable")[:, : CONSTRUCTION.neighbours]
    ends, starts = np.arange(len(places)).repeat(near.shape[1]), near.ravel()
    gain = saving[ends, starts] + link.trip_cost
    order = np.argsort(-gain, kind="stable")[: (gain > 0).sum()]

    trip_of: dict[int, tuple[int, ...]] = {stop: (stop,) for stop in customers.tolist()}
    may_turn = problem.into is problem.out_of  # a trip costs the same both ways
    for end, start in zip(customers[ends[order]].tolist(), customers[starts[order]].tolist()):
        if end in trip_of and start in trip_of and trip_of[end] is not trip_of[start]:
            first, second = trip_of[end], trip_of[start]
            if may_turn:
                first = first if first[-1] == end else first[::-1]
                second = second if second[0] == start else second[::-1]
            joined = first + second
            if (first[-1], second[0]) == (end, start) and problem.fits(link, period, joined):
                del trip_of[end], trip_of[start]  # only the ends of a trip are listed
                trip_of[joined[0]] = trip_of[joined[-1]] = joined
    return list(dict.fromkeys(trip_of.values()))
