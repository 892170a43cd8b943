"""The memetic loop: breed networks and trips, anneal every child, keep the best and the varied."""

import time
from collections.abc import Callable
from dataclasses import replace
from itertools import count, groupby, starmap
from math import inf
from random import Random
from typing import NamedTuple

import numpy as np

from elrp.check import cost_split
from elrp.errors import NoPlanError
from elrp.instance import Instance
from elrp.memetic.annealing import Effort
from elrp.memetic.breeding import Breeder
from elrp.memetic.education import educate
from elrp.memetic.individual import Child, Individual, as_child, as_plan, best_of_each_period
from elrp.memetic.network import Problem
from elrp.memetic.ranking import sites_of, varied
from elrp.memetic.recombination import Pool, recombine
from elrp.memetic.refitting import refitted
from elrp.memetic.scouting import scout
from elrp.memetic.settings import Settings
from elrp.result import Report, Result
from elrp.sites import Sites
from elrp.workers import worker_map

POPULATION = 24
SCOUTING_SHARE, RECOMBINING_SHARE = 0.09, 0.25  # of the time


class Phase(NamedTuple):
    """The first half of a run explores networks, and the second refines the best of them."""

    nodes: int  # in all the lanes of a batch: enough to spread the cost of a numpy call
    sweeps: float  # for each customer
    hot: float
    newcomers: float  # shares of a brood
    mutants: float
    niche: int  # the most survivors on one network


EXPLORING = Phase(nodes=5000, sweeps=0.7, hot=0.25, newcomers=0.1, mutants=0.35, niche=2)
REFINING = Phase(nodes=4000, sweeps=1.0, hot=0.15, newcomers=0.0, mutants=0.15, niche=8)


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
        # With several periods, rival networks mature slowly, so places are kept for them.
        self.most_on_sites = POPULATION // 3 if self.instance.periods > 1 else POPULATION
        self.best: Individual | None = None
        self.pools = [Pool() for _ in range(self.instance.periods)]
        self.records: list[dict] = []
        self.done = self.recombining_seconds = 0.0

    def evolve(self, spread: Callable, report: Report) -> None:
        """Run to the limit. `spread` maps a function over batches, perhaps on several cores."""
        settings, problem = self.settings, self.problem
        rounds = 3 * settings.iterations if settings.iterations else 10**6
        deadline = self._deadline(0.3 if settings.iterations else SCOUTING_SHARE)
        scouted = scout(problem, rounds, deadline, self.random, "scouting" in settings.without)
        breeder = Breeder(problem, scouted, settings.without, self.random)
        starts = [as_child(problem, settings.start)] if settings.start else []
        nodes = self.instance.periods * (len(self.instance.customers) + 40)
        born: list[Individual] = []
        for iteration in count(1):
            phase = REFINING if self.best and self.done >= 0.5 else EXPLORING
            size = self.batches * max(phase.nodes // nodes, 1)
            children = starts if iteration == 1 else self._recombined(iteration, breeder)
            if self.best and "network_moves" not in settings.without:
                children += refitted(problem, self.best)
            children += breeder.brood(self.population, born, size, phase.newcomers, phase.mutants)
            batches = [children[n :: self.batches] for n in range(min(self.batches, len(children)))]
            born = educate(problem, batches, self._effort(phase), spread, self.rng)
            self._admit(born, phase.niche)
            born.sort(key=self._unfitness)

            if self.best:
                self.records.append({"iteration": iteration, "best": self.best.cost})
            by_clock = (time.perf_counter() - self.started) / self.seconds
            self.done = iteration / settings.iterations if settings.iterations else by_clock
            report(max(self.done, by_clock), self.best.cost if self.best else None)
            if self.done >= 1 or by_clock >= 0.99:
                return

    def _deadline(self, share: float) -> float:
        """When a step that may take this share of the run must end."""
        return min(time.perf_counter() + share * self.seconds, self.started + self.seconds)

    def _effort(self, phase: Phase) -> Effort:
        sweeps = int(10 + phase.sweeps * min(len(self.instance.customers), 300))
        deadline = self._deadline(1 if self.settings.iterations else 0.1)
        return Effort(
            sweeps * ("annealing" not in self.settings.without), deadline, phase.hot, 0.02
        )

    def _recombined(self, iteration: int, breeder: Breeder) -> list[Child]:
        """Now and then, a leader's network with the best set of all the trips met so far."""
        now = time.perf_counter()
        is_due = self.recombining_seconds < RECOMBINING_SHARE * (now - self.started)
        if self.settings.iterations:
            is_due = iteration % 4 == 0
        feasible = (one for one in self.population if not one.overload)
        same_sites = (lambda one: sites_of(one.network), self.most_on_sites // 4)
        leaders = varied(feasible, 4, (lambda one: one.network, 1), same_sites)
        is_due &= self.done > 0.15 and "recombination" not in self.settings.without
        if not (is_due and leaders):
            return []
        parent, trips = breeder.favourite(leaders), []
        for t, (supply, own) in enumerate(zip(parent.network.supplies, parent.periods)):
            chain = self.problem.chain(parent.network.fleet, supply)
            deadline = self._deadline(1 if self.settings.iterations else 0.05 / len(self.pools))
            trips.append(recombine(self.instance, chain, t, own.trips, self.pools[t], deadline))
        self.recombining_seconds += time.perf_counter() - now
        return [Child(parent.network, trips)]

    def _admit(self, born: list[Individual], most: int) -> None:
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
        self.population = varied(
            sorted(everyone, key=self._unfitness),
            POPULATION,
            (lambda one: (round(one.cost, 6), one.overload), 1),
            (lambda one: one.network, most),
            (lambda one: one.network.fleet, most * (2 if self.instance.periods == 1 else 1)),
            (lambda one: sites_of(one.network), min(most * 3, self.most_on_sites)),
        )

    def _unfitness(self, one: Individual) -> float:
        """Cost, marked up for overload; but until there is a feasible plan, overload comes first.

        Rough trips say little about a network, so early in a run its estimate counts too.
        """
        if self.best is None:
            return one.overload * 1e30 + one.cost
        share = one.overload / (self.problem.totals.sum() or 1)
        trust = 2 * max(0, 1 - self.done / 0.7) * ("scouting" not in self.settings.without)
        return one.cost * (1 + 0.003 * (share > 0) + 3 * share) + trust * one.guess


def run(
    instance: Instance, choice: Sites, settings: Settings, rng: np.random.Generator, report: Report
) -> Result:
    """Search until the seconds or the iterations are used up, or the user interrupts."""
    search, interrupted = Search(Problem(instance, choice), settings, rng), False
    try:
        with worker_map(min(settings.jobs, search.batches)) as spread:
            search.evolve(spread, report)
        if not (search.best or settings.start or settings.seconds is None):
            # The clock left no plan: a few generations, off the clock, find one if it is easy.
            search = Search(search.problem, Settings(iterations=2), rng)
            search.evolve(starmap, report)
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
