"""The memetic loop: breed networks and trips, anneal every child, keep the best and the varied."""

from dataclasses import replace
from math import ceil, inf
from random import Random

import numpy as np

from elrp.check import cost_split
from elrp.errors import NoPlanError
from elrp.instance import Instance
from elrp.language import tr
from elrp.memetic.annealing import Effort
from elrp.memetic.breeding import Breeder
from elrp.memetic.clock import Clock
from elrp.memetic.descent import descend
from elrp.memetic.education import educate
from elrp.memetic.extensions.problem import problem_for
from elrp.memetic.individual import Child, Individual
from elrp.memetic.network import Network
from elrp.memetic.population import FLEET, Population
from elrp.memetic.problem import PeriodWeights, Problem
from elrp.memetic.ranking import Niche, varied
from elrp.memetic.recombination import Recombiner
from elrp.memetic.sampling import sample_of, widened
from elrp.memetic.scouting import Estimates, best_of, scout, shuffled
from elrp.memetic.settings import Settings
from elrp.memetic.tuning import DESCENT, HORIZON, RUN, SCOUTING, Phase
from elrp.plan import Plan
from elrp.result import Report, Result
from elrp.sites import Sites
from elrp.workers import Workers


class Search:
    """The state of one run. `problem` is at first a sample of the periods, and later `whole`."""

    def __init__(self, workers: Workers, settings: Settings, clock: Clock, seed: int) -> None:
        self.workers, self.settings, self.clock = workers, settings, clock
        self.whole: Problem = workers.shared
        self.random = Random(seed)
        # With iterations, the batches do not depend on the cores, so that a seed fixes the run.
        self.batches = RUN.batches if settings.iterations else settings.jobs
        self.recombiner = Recombiner(self.whole, clock, self.random)
        self.best: Individual | None = None  # for all periods
        self.whole_plan_at = 0.0
        self.records: list[dict] = []

    def evolve(self, report: Report) -> None:
        """Scout for networks. Then breed, improve and select until the limit."""
        scouted = self._scout()
        children = self._turn_to(self.whole.on(self._first_horizon()), scouted)
        while True:
            if self._is_time_to_widen():
                children = self._widened(HORIZON.fleets_kept) + self._turn_to(self.whole, scouted)
            else:
                children += self.breeder.brood(self.population, self._brood_size(), self.phase)
            born = self._educate(self.problem, children)  # annealing
            self.population.admit(born, self.phase, self.clock.done)  # selection
            self.recombiner.remember(self.problem, born)
            self._keep_best()
            self._end_generation(report)
            if self.clock.is_over:
                return
            children = self._recombined()

    @property
    def is_sampling(self) -> bool:
        """Whether some periods are not yet searched."""
        return len(self.problem.horizon) < len(self.whole.horizon)

    @property
    def phase(self) -> Phase:
        """The search first tries many networks briefly, and later refines a few at length."""
        is_refining = self.population.best and self.clock.done >= RUN.refining_from
        return RUN.refining if is_refining else RUN.exploring

    def _first_horizon(self) -> PeriodWeights:
        """A sample of the periods, unless the run is too short to mend what a sample misses."""
        is_short = (self.settings.iterations or inf) < HORIZON.least_iterations
        return self.whole.horizon if is_short else sample_of(self.whole)

    def _is_time_to_widen(self) -> bool:
        return self.is_sampling and (self.clock.done >= HORIZON.until or self.clock.is_last)

    def _end_generation(self, report: Report) -> None:
        self.clock.tick()
        if self.best:
            self.records.append({"iteration": self.clock.generation, "best": self.best.cost})
        report(self.clock.shown, self.best.cost if self.best else None)

    def _scout(self) -> list[Network]:
        """Search on the surrogate cost. Each batch starts from the same random networks."""
        found = scout(self.whole, {}, 1, 0, self._seed())
        if "scouting" in self.settings.without:
            return shuffled(found, self.random)
        iterations = self.settings.iterations
        rounds = SCOUTING.rounds_an_iteration * iterations if iterations else 10**9
        seconds = self.clock.allowance(SCOUTING.share) / self.workers.turns(self.batches)
        tasks = [(found, rounds, seconds, self._seed()) for _ in range(self.batches)]
        for own in self.workers.map(scout, tasks):
            found |= own
        return list(self._descended(best_of(found)))

    def _descended(self, found: Estimates) -> Estimates:
        """A network of many centres is scouted further, for as long as that pays."""
        centres = len(next(iter(found)).vans) if found else 0
        if self.settings.iterations or centres < DESCENT.least_centres:
            return found
        while self.clock.shown < DESCENT.until:
            before, seconds = min(found.values()), self.clock.allowance(DESCENT.turn)
            tasks = [(list(found), seconds, self._seed()) for _ in range(self.batches)]
            for own in self.workers.map(descend, tasks):
                found = best_of(own | found)
            if min(found.values()) > before * (1 - DESCENT.least_gain):
                break
        return found

    def _turn_to(self, problem: Problem, scouted: list[Network]) -> list[Child]:
        """Begin a population for these periods. Returns the user's starting plan, if any."""
        without, start = self.settings.without, self.settings.start or self.whole.kept
        self.problem, self.breeder = problem, Breeder(problem, scouted, without, self.random)
        self.population = Population(problem, "crossover" not in without, "scouting" not in without)
        return [Child(*problem.from_plan(start))] if start else []

    def _widened(self, count: int) -> list[Child]:
        """The sample's best and its leading rivals, as children for all periods."""
        ranked = filter(None, [self.population.best, *self.population.members])
        leaders = varied(ranked, count, Niche(FLEET, 1))
        return [widened(self.whole, self.problem, one) for one in leaders]

    def _brood_size(self) -> int:
        deliveries = self.whole.instance.visited[:, self.problem.periods].sum()
        nodes = deliveries + len(self.problem.horizon) * RUN.period_overhead
        return self.batches * max(int(RUN.batch_nodes // nodes), 1)

    def _educate(self, problem: Problem, children: list[Child]) -> list[Individual]:
        batches = [children[n :: self.batches] for n in range(min(self.batches, len(children)))]
        tasks = [(problem.horizon, batch, self._effort(problem), self._seed()) for batch in batches]
        return [one for born in self.workers.map(educate, tasks) for one in born]

    def _effort(self, problem: Problem) -> Effort:
        """How long to anneal one batch. Trips among more customers take longer to settle."""
        phase, turns = self.phase, self.workers.turns(self.batches)
        seconds = self.clock.allowance(phase.longest * turns) / turns
        if "annealing" in self.settings.without:
            return Effort(0, seconds, phase.hot)
        customers = problem.instance.visited[:, problem.periods].sum(axis=0).mean()
        rounds = max(int(phase.rounds * (customers / 100) ** 2), 1)
        if self.settings.iterations:  # a share of the run, as with seconds
            rounds = min(rounds, ceil(phase.longest * self.settings.iterations))
        return Effort(phase.sweeps, seconds, phase.hot, rounds=rounds)

    def _recombined(self) -> list[Child]:
        if "recombination" in self.settings.without or not self.recombiner.is_due():
            return []
        return self.recombiner.children(self.population, self.workers, self.batches)

    def _keep_best(self) -> None:
        """While only a sample is searched, its best is now and then routed for all periods."""
        found = [self.population.best]
        if self.is_sampling:
            is_due = not self.best or self.clock.done >= self.whole_plan_at
            if not (is_due and self.population.best):
                return
            self.whole_plan_at = self.clock.done + HORIZON.whole_plan_every
            found = [*self._educate(self.whole, self._widened(1))]
        feasible = [one for one in (self.best, *found) if one and not one.overload]
        self.best = min(feasible, key=lambda one: one.cost, default=None)

    def _seed(self) -> int:
        return self.random.getrandbits(63)


def run(
    instance: Instance,
    choice: Sites,
    settings: Settings,
    rng: np.random.Generator,
    report: Report,
    keep: Plan | None = None,
) -> Result:
    """Search until the seconds or the iterations are used up, or the user interrupts.

    With `keep`, each site may have only the vehicles that it has in that plan.
    """
    clock, seed, interrupted = Clock(instance, settings), int(rng.integers(2**63)), False
    cores = min(settings.jobs, RUN.batches) if settings.iterations else settings.jobs
    with Workers(cores, problem_for, instance, choice, keep) as workers:
        search = Search(workers, settings, clock, seed)
        try:
            search.evolve(report)
            if not (search.best or settings.start or settings.seconds is None):
                # The clock left no plan: a few generations, off the clock, find one if it is easy.
                short = Settings(iterations=RUN.last_resort)
                search = Search(workers, short, Clock(instance, short), seed)
                search.evolve(report)
        except KeyboardInterrupt:
            if not (search.best or settings.start):
                raise
            interrupted = True

    plans = []
    if best := search.best:
        plans.append(search.whole.as_plan(best.network, best.periods, best.cost))
    if start := settings.start:
        plans.append(replace(start, instance=instance.name, cost=cost_split(instance, start).total))
    if not plans:
        raise _no_plan(search)
    plan = min(plans, key=lambda plan: plan.cost)
    records = search.records or [{"iteration": 0, "best": plan.cost}]
    return Result(instance, "memetic", plan, records, interrupted=interrupted)


def _no_plan(search: Search) -> NoPlanError:
    """The error carries the least overloaded plan, from which `solve` tells which limits bind."""
    name = search.whole.instance.name
    error = NoPlanError(tr("no feasible plan was found for {instance}", instance=name))
    if search.population.members and not search.is_sampling:
        nearest = min(search.population.members, key=lambda one: one.overload)
        error.nearest = search.whole.as_plan(nearest.network, nearest.periods, nearest.cost)
    return error
