"""From children to individuals: each period of each child is completed, and then annealed."""

import time

import numpy as np

from elrp.instance import Array
from elrp.memetic.annealing import Effort, anneal, fill
from elrp.memetic.construction import constructed
from elrp.memetic.estimate import estimate, totals
from elrp.memetic.individual import Child, Individual, assemble
from elrp.memetic.lanes import Lanes
from elrp.memetic.pieces import Job, Piece, cut
from elrp.memetic.problem import Horizon, Problem, Routed
from elrp.memetic.tuning import ANNEALING, CONSTRUCTION


def educate(
    whole: Problem, horizon: Horizon, children: list[Child], effort: Effort, seed: int
) -> list[Individual]:
    """One batch of children, on one core."""
    started, problem, rng = time.perf_counter(), whole.on(horizon), np.random.default_rng(seed)
    jobs = [
        Job(problem.chain(child.network.fleet, supply), period, trips)
        for child in children
        for supply, period, trips in zip(child.network.supplies, horizon, child.trips)
    ]
    orders = problem.zones.orders([job.period for job in jobs])
    costs, tolls = estimate(problem, [job.chain for job in jobs], orders)
    jobs = completed(problem, jobs, tolls, rng)
    left = max(effort.seconds - (time.perf_counter() - started), 1e-9)
    routed = iter(improved(problem, jobs, effort._replace(seconds=left), rng))

    born = []
    for child, guess in zip(children, totals(problem, [c.network for c in children], costs)):
        supplies, periods = [], []
        for supply, period, vans in zip(child.network.supplies, horizon, routed):
            supplies.append(problem.supply_for(supply, vans.trips))
            periods.append(problem.with_trucks(child.network, supplies[-1], period, vans))
        network = child.network._replace(supplies=tuple(supplies))
        born.append(assemble(problem, network, periods, guess)._replace(trial=child.trial))
    return born


def completed(
    problem: Problem, jobs: list[Job], tolls: Array, rng: np.random.Generator
) -> list[Job]:
    """The jobs, with a place for every customer that their trips lack."""
    jobs = list(jobs)
    missing = [
        sorted(problem.customers_of[job.period].difference(*(stops for _, stops in job.trips)))
        for job in jobs
    ]
    for n, (job, own) in enumerate(zip(jobs, missing)):
        if len(own) >= CONSTRUCTION.least_customers:
            jobs[n] = job._replace(trips=job.trips + constructed(problem, job, own, tolls[n], rng))
    if group := [n for n, own in enumerate(missing) if 0 < len(own) < CONSTRUCTION.least_customers]:
        pieces = [Piece(k, range(len(jobs[n].trips)), missing[n]) for k, n in enumerate(group)]
        spare = max(len(missing[n]) + len(jobs[n].chain.links) for n in group)
        lanes = problem.lanes(problem, [jobs[n] for n in group], pieces, spare)
        own_tolls = tolls[group].reshape(len(group), 3, -1)[:, :, : lanes.at.real.shape[1]]
        fill(lanes, own_tolls.reshape(len(group), -1), rng)
        for n, trips in zip(group, lanes.trips()):
            jobs[n] = jobs[n]._replace(trips=trips)
    return jobs


def improved(
    problem: Problem, jobs: list[Job], effort: Effort, rng: np.random.Generator
) -> list[Routed]:
    """The jobs' trips after they have been cut into pieces, annealed, and joined again."""
    started, done, number = time.perf_counter(), 0.0, 0
    while True:
        round_started, number = time.perf_counter(), number + 1
        lanes = _in_pieces(problem, jobs, rng)
        hot, cold = (effort.temperature(share) for share in (done, done + 1 / effort.rounds))
        left = max(effort.seconds - (round_started - started), 1e-9)
        is_last = number == effort.rounds or done >= ANNEALING.last_round_from
        if effort.sweeps:
            anneal(lanes, Effort(effort.sweeps, left, hot, cold), rng, wander=not is_last)
        trips = lanes.trips()
        if is_last:
            cost, overload = lanes.totals()
            return list(map(Routed, trips, cost.tolist(), overload.tolist()))
        jobs = [job._replace(trips=own) for job, own in zip(jobs, trips)]
        done = max(number / effort.rounds, (time.perf_counter() - started) / effort.seconds)


def _in_pieces(problem: Problem, jobs: list[Job], rng: np.random.Generator) -> Lanes:
    size = int(rng.choice(ANNEALING.piece_sizes))
    pieces = [
        Piece(number, trips)
        for number, job in enumerate(jobs)
        for trips in cut(job.trips, problem.between, size, rng)
    ]
    spare = min(max(len(job.chain.links) for job in jobs) + 1, ANNEALING.spare_trips)
    lanes = problem.lanes(problem, jobs, pieces, spare)
    lanes.share_limits(rng)
    return lanes
