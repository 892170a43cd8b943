"""From children to individuals: each period of each child is completed, and then annealed."""

import time

import numpy as np

from elrp.instance import Array
from elrp.memetic.annealing import Effort, anneal, fill
from elrp.memetic.batch import Batch
from elrp.memetic.construction import constructed
from elrp.memetic.estimate import estimate, totals
from elrp.memetic.individual import Child, Individual, assemble
from elrp.memetic.pieces import Job, Piece, cut
from elrp.memetic.problem import PeriodWeights, Problem, Routed
from elrp.memetic.tuning import ANNEALING, CONSTRUCTION


def educate(
    whole: Problem, horizon: PeriodWeights, children: list[Child], effort: Effort, seed: int
) -> list[Individual]:
    """Complete and anneal the trips of one batch of children, on one core."""
    started, problem, rng = time.perf_counter(), whole.on(horizon), np.random.default_rng(seed)
    jobs = [
        Job(problem.chain(child.network.fleet, supply), period, trips)
        for child in children
        for supply, period, trips in zip(child.network.supplies, horizon, child.trips)
    ]
    orders = problem.zones.orders([job.period for job in jobs])
    costs, multipliers = estimate(problem, [job.chain for job in jobs], orders)
    jobs = completed(problem, jobs, multipliers, rng)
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
    problem: Problem, jobs: list[Job], multipliers: Array, rng: np.random.Generator
) -> list[Job]:
    """Insert each customer who is on no trip yet."""
    jobs = list(jobs)
    missing = [
        sorted(problem.customers_of[job.period].difference(*(stops for _, stops in job.trips)))
        for job in jobs
    ]
    for n, (job, own) in enumerate(zip(jobs, missing)):
        if len(own) >= CONSTRUCTION.least_customers:
            new = constructed(problem, job, own, multipliers[n], rng)
            jobs[n] = job._replace(trips=job.trips + new)
    if group := [n for n, own in enumerate(missing) if 0 < len(own) < CONSTRUCTION.least_customers]:
        pieces = [Piece(k, range(len(jobs[n].trips)), missing[n]) for k, n in enumerate(group)]
        spare = max(len(missing[n]) + len(jobs[n].chain.links) for n in group)
        batch = problem.batch_type(problem, [jobs[n] for n in group], pieces, spare)
        by_link = multipliers[group].reshape(len(group), 3, -1)[:, :, : batch.at.real.shape[1]]
        fill(batch, by_link.reshape(len(group), -1), rng)
        for n, trips in zip(group, batch.trips()):
            jobs[n] = jobs[n]._replace(trips=trips)
    return jobs


def improved(
    problem: Problem, jobs: list[Job], effort: Effort, rng: np.random.Generator
) -> list[Routed]:
    """Cut the jobs' trips into pieces, anneal those, and join them again."""
    started, done, number = time.perf_counter(), 0.0, 0
    while True:
        round_started, number = time.perf_counter(), number + 1
        batch = _in_pieces(problem, jobs, rng)
        hot, cold = (effort.temperature(share) for share in (done, done + 1 / effort.rounds))
        left = max(effort.seconds - (round_started - started), 1e-9)
        is_last = number == effort.rounds or done >= ANNEALING.last_round_from
        if effort.sweeps:
            anneal(batch, Effort(effort.sweeps, left, hot, cold), rng, wander=not is_last)
        trips = batch.trips()
        if is_last:
            cost, overload = batch.totals()
            return list(map(Routed, trips, cost.tolist(), overload.tolist()))
        jobs = [job._replace(trips=own) for job, own in zip(jobs, trips)]
        done = max(number / effort.rounds, (time.perf_counter() - started) / effort.seconds)


def _in_pieces(problem: Problem, jobs: list[Job], rng: np.random.Generator) -> Batch:
    size = int(rng.choice(ANNEALING.piece_sizes))
    pieces = [
        Piece(number, trips)
        for number, job in enumerate(jobs)
        for trips in cut(job.trips, problem.between, size, rng)
    ]
    spare = min(max(len(job.chain.links) for job in jobs) + 1, ANNEALING.spare_trips)
    batch = problem.batch_type(problem, jobs, pieces, spare)
    batch.share_limits(rng)
    return batch
