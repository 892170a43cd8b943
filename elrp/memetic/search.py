"""The memetic loop: breed networks and trips, anneal every child, keep the best and the varied."""

import time
from collections.abc import Callable
from dataclasses import replace
from itertools import count, groupby
from math import inf
from random import Random

import numpy as np

from elrp.check import cost_split
from elrp.errors import NoPlanError
from elrp.instance import Instance
from elrp.memetic.annealing import Effort, improve
from elrp.memetic.breeding import Breeder
from elrp.memetic.individual import (
    Child,
    Individual,
    as_child,
    as_plan,
    assemble,
    best_of_each_period,
)
from elrp.memetic.network import Problem
from elrp.memetic.ranking import pick, sites_of, varied
from elrp.memetic.recombination import Pool, recombine
from elrp.memetic.scouting import scout
from elrp.memetic.settings import Settings
from elrp.memetic.tune import P
from elrp.result import Report, Result
from elrp.sites import Sites
from elrp.workers import worker_map


class Search:
    """The state of one run."""

    def __init__(self, problem: Problem, settings: Settings, rng: np.random.Generator) -> None:
        self.problem, self.settings, self.rng = problem, settings, rng
        self.instance, self.random = problem.instance, Random(int(rng.integers(2**63)))
        usual = inf if settings.iterations else min(max(self.instance.visited.sum() / 10, 5), 60)
        self.started, self.seconds = time.perf_counter(), settings.seconds or usual
        # Workers take whole batches. So that a seed fixes the run, iterations always have two.
        self.batches = 2 if settings.iterations else settings.jobs
        self.population: list[Individual] = []
        self.best: Individual | None = None
        self.pools = [Pool() for _ in range(self.instance.periods)]
        self.records: list[dict] = []
        self.recombining_seconds = 0.0

    def evolve(self, spread: Callable, report: Report) -> None:
        """Run to the limit. `spread` maps a function over batches, perhaps on several cores."""
        settings, problem = self.settings, self.problem
        rounds = 3 * settings.iterations if settings.iterations else 10**6
        deadline = self._deadline(0.3 if settings.iterations else P("scout", 0.06))
        scouted = scout(problem, rounds, deadline, self.random, "scouting" in settings.without)
        breeder = Breeder(problem, scouted, settings.without, self.random)
        starts = [as_child(problem, settings.start)] if settings.start else []
        done, born = 0.0, list[Individual]()
        for iteration in count(1):
            exploring = done < P("switch", 0.5) or self.best is None
            children = starts if iteration == 1 else self._recombined(iteration, done)
            children += breeder.brood(self.population, born, self._brood_size(exploring), exploring)
            born = sorted(self._educated(children, exploring, spread), key=self._unfitness)
            self._admit(born, exploring)
            if self.best:
                self.records.append({"iteration": iteration, "best": self.best.cost})
            by_clock = (time.perf_counter() - self.started) / self.seconds
            done = iteration / settings.iterations if settings.iterations else by_clock
            report(max(done, by_clock), self.best and self.best.cost)
            if done >= 1 or by_clock >= 0.99:
                return

    def _deadline(self, share: float) -> float:
        """When a step that may take this share of the run must end."""
        return min(time.perf_counter() + share * self.seconds, self.started + self.seconds)

    def _brood_size(self, exploring: bool) -> int:
        nodes = self.instance.periods * (len(self.instance.customers) + P("pad", 40))
        cells = P("cells", 5000) if exploring else P("cells2", 4000)
        return self.batches * max(int(cells // nodes), 1)

    def _educated(
        self, children: list[Child], exploring: bool, spread: Callable
    ) -> list[Individual]:
        """Complete and anneal the children's van trips, every period of each in a lane."""
        problem, periods = self.problem, self.instance.periods
        sweeps = int(
            10
            + min(len(self.instance.customers), 300)
            * (P("sw", 0.7) if exploring else P("sw2", 1.0))
        )
        sweeps *= "annealing" not in self.settings.without
        deadline = self._deadline(1 if self.settings.iterations else 0.1)
        effort = Effort(
            sweeps, deadline, P("hot", 0.15) if exploring else P("hot2", 0.1), P("cold", 0.02)
        )
        batches = [children[n :: self.batches] for n in range(min(self.batches, len(children)))]
        tasks = [
            (
                self.instance,
                [problem.chain(c.network.fleet, s) for c in batch for s in c.network.supplies],
                list(range(periods)) * len(batch),
                [trips for child in batch for trips in child.trips],
                effort,
                rng,
            )
            for batch, rng in zip(batches, self.rng.spawn(len(batches)))
        ]
        return [
            assemble(problem, child.network, lanes[n * periods : (n + 1) * periods])._replace(
                trial=child.trial
            )
            for batch, lanes in zip(batches, spread(improve, tasks))
            for n, child in enumerate(batch)
        ]

    def _recombined(self, iteration: int, done: float) -> list[Child]:
        """Now and then, a leader's network with the best set of all the trips met so far."""
        now = time.perf_counter()
        is_due = self.recombining_seconds < P("sp", 0.25) * (now - self.started)
        if self.settings.iterations:
            is_due = iteration % 4 == 0
        feasible = (one for one in self.population if not one.overload)
        leaders = varied(feasible, int(P("splead", 4)), (lambda one: one.network, 1))
        if not (is_due and leaders and done > 0.15) or "recombination" in self.settings.without:
            return []
        parent, trips = pick(leaders, self.random), []
        for t, (supply, own) in enumerate(zip(parent.network.supplies, parent.periods)):
            chain = self.problem.chain(parent.network.fleet, supply)
            deadline = self._deadline(1 if self.settings.iterations else 0.05 / len(self.pools))
            trips.append(recombine(self.instance, chain, t, own.trips, self.pools[t], deadline))
        self.recombining_seconds += time.perf_counter() - now
        return [Child(parent.network, trips)]

    def _admit(self, born: list[Individual], exploring: bool) -> None:
        """Keep the fittest, but only a few on each network, so that young ones get their chance."""
        for one in born:
            for pool, period in zip(self.pools, one.periods):
                pool.add(period.trips, one.cost * (1 + 0.01 * (period.overload > 0)))
        everyone = sorted(self.population + born, key=lambda one: one.network.fleet)
        if self.instance.periods > 1 and "crossover" not in self.settings.without:
            families = [list(g) for _, g in groupby(everyone, lambda one: one.network.fleet)]
            everyone += [best_of_each_period(self.problem, f) for f in families if len(f) > 1]
        feasible = [one for one in [*filter(None, [self.best]), *everyone] if not one.overload]
        self.best = min(feasible, key=lambda one: one.cost, default=None)
        most = P("per", 2) if exploring else P("per2", 8)
        self.population = varied(
            sorted(everyone, key=self._unfitness),
            int(P("pop", 24)),
            (lambda one: round(one.cost, 6), 1),
            (lambda one: one.network, most),
            (lambda one: one.network.fleet, most * (2 if self.instance.periods == 1 else 1)),
            (lambda one: sites_of(one.network), most * 3),
        )

    def _unfitness(self, one: Individual) -> float:
        """Cost, marked up for overload. Until there is a feasible plan, overload alone."""
        if self.best is None:
            return one.overload * 1e30 + one.cost
        share = one.overload / (self.problem.totals.sum() or 1)
        return one.cost * (1 + 0.003 * (share > 0) + P("ovl", 3) * share)


def run(
    instance: Instance, choice: Sites, settings: Settings, rng: np.random.Generator, report: Report
) -> Result:
    """Search until the seconds or the iterations are used up, or the user interrupts."""
    search, interrupted = Search(Problem(instance, choice), settings, rng), False
    try:
        with worker_map(min(settings.jobs, search.batches)) as spread:
            search.evolve(spread, report)
    except KeyboardInterrupt:
        if not (search.best or settings.start):
            raise
        interrupted = True
    plans = [as_plan(search.problem, search.best)] if search.best else []
    if start := settings.start:
        plans.append(replace(start, instance=instance.name, cost=cost_split(instance, start).total))
    if not plans:
        raise NoPlanError(
            f"no feasible plan was found for {instance.name}: capacities or fleets are very tight. "
            "Allow more time, or use the method milp, which can prove that there is none"
        )
    plan = min(plans, key=lambda plan: plan.cost)
    records = search.records or [{"iteration": 0, "best": plan.cost}]
    return Result(instance, "memetic", plan, records, interrupted=interrupted)
