"""Who survives: the fittest, but only a few on each network, so that young ones get a chance."""

from collections import defaultdict
from operator import attrgetter

from elrp.memetic.individual import Individual, best_of_each_period
from elrp.memetic.merging import merged
from elrp.memetic.problem import Problem
from elrp.memetic.ranking import Niche, varied
from elrp.memetic.tuning import SELECTION, Phase

NETWORK, FLEET, SITES = (attrgetter(f"network{part}") for part in ("", ".fleet", ".sites"))
COST = attrgetter("cost")


class Population:
    """`members` and the last `born` are ranked, the fittest first. `best` is feasible."""

    def __init__(self, problem: Problem, mixes: bool, trusts_estimates: bool) -> None:
        self.problem, self.mixes = problem, mixes
        self.first_trust = SELECTION.trust if trusts_estimates else 0
        self.members: list[Individual] = []
        self.born: list[Individual] = []
        self.best: Individual | None = None

    def admit(self, born: list[Individual], phase: Phase, done: float) -> None:
        """Let a generation compete with the members. `done` is the share of the run behind us."""
        everyone = self.members + born
        if self.mixes:
            families = defaultdict(list)
            for one in everyone:
                families[one.network.fleet].append(one)
            large = (family for family in families.values() if len(family) > 1)
            everyone += [best_of_each_period(self.problem, family) for family in large]
            feasible = sorted((one for one in everyone if not one.overload), key=COST)
            for leader in varied(feasible, SELECTION.merged, Niche(SITES, 1)):
                everyone.append(merged(self.problem, leader, born))
        feasible = [one for one in (self.best, *everyone) if one and not one.overload]
        self.best = min(feasible, key=COST, default=None)

        trust = self.first_trust * max(0, 1 - done / SELECTION.trust_until)
        self.born = sorted(born, key=lambda one: self._unfitness(one, trust))
        self.members = varied(
            sorted(everyone, key=lambda one: self._unfitness(one, trust)),
            SELECTION.size,
            Niche(lambda one: (round(one.cost, 6), one.overload), 1),  # no twins
            Niche(NETWORK, phase.on_one_network),
            Niche(FLEET, phase.on_one_fleet),
            Niche(SITES, phase.on_same_sites),
        )

    def _unfitness(self, one: Individual, trust: float) -> tuple[float, float]:
        """Until there is a feasible plan, overload comes first. After that it has a price."""
        if self.best is None:
            return one.overload, one.cost
        surcharge = 0.0
        if one.overload:
            share = one.overload / (self.problem.totals.sum() or 1)
            surcharge = one.cost * (SELECTION.any_overload + SELECTION.full_overload * share)
        # Rough trips say little about a network, so early in a run its estimate counts too.
        return 0, one.cost + surcharge + trust * one.guess
