"""Making a generation's children: on new networks, on changed ones, and on the parents' own."""

from collections.abc import Collection
from math import inf, sqrt
from random import Random

from elrp.memetic.estimate import HOPELESS
from elrp.memetic.individual import Child, Individual, borrow, cross, inherit
from elrp.memetic.moves import Draft
from elrp.memetic.network import Network, Problem
from elrp.memetic.ranking import pick, sites_of, varied
from elrp.memetic.scouting import screen

TRIAL_ROUNDS, PROMOTED = 4, 0.45
PATIENCE, PROGRESS = 2, 0.001  # sites go stale if so many broods do not save this share
PROPOSALS = 6  # random changes estimated for each one that is routed


class Breeder:
    """Remembers which networks have had their turn, so that none is routed afresh twice."""

    def __init__(
        self, problem: Problem, scouted: list[Network], without: Collection[str], random: Random
    ) -> None:
        self.problem, self.scouted, self.without, self.random = problem, scouted, without, random
        self.periods = list(range(problem.instance.periods))
        self.tried: set[object] = set()
        self.record: dict[tuple, float] = {}  # the least cost on each set of sites,
        self.spent: dict[tuple, float] = {}  # and the broods spent on it since that last fell

    def brood(
        self, population: list[Individual], born: list[Individual], size: int, *shares: float
    ) -> list[Child]:
        """About `size` children, with these shares of newcomers and of mutants.

        `born` is the last generation. It and the population are ranked, best first.
        """
        if not population:
            return self._newcomers(size)
        if len(self.periods) > 1:  # broods are then so small that a stale leader starves its rivals
            self._keep_score(population, born)
        newcomers, mutants = (int(share * size + self.random.random()) for share in shares)
        children = self._newcomers(newcomers) + self._promoted(born)
        if "network_moves" not in self.without:
            children += self._mutants(population, mutants)
        for _ in range(max(size - len(children), 1 + size // 8)):
            children.append(self._relative(self.favourite(population), population))
        return children

    def favourite(self, ranked: list[Individual]) -> Individual:
        """The first most often, unless its sites have stopped improving: then a rival's turn."""
        stale = (self.spent.get(sites_of(one.network), 0) / PATIENCE for one in ranked)
        weights = [(sqrt(n + 1) - sqrt(n)) / (1 + s) ** 2 for n, s in enumerate(stale)]
        return self.random.choices(ranked, weights)[0]

    def _keep_score(self, population: list[Individual], born: list[Individual]) -> None:
        for one in born:
            sites = sites_of(one.network)
            self.spent[sites] = self.spent.get(sites, 0) + 1 / len(born)
        for one in population:
            sites = sites_of(one.network)
            if not one.overload and one.cost < self.record.get(sites, inf) * (1 - PROGRESS):
                self.record[sites], self.spent[sites] = one.cost, 0

    def _promoted(self, born: list[Individual]) -> list[Child]:
        """The better of the networks on trial get another round.

        Their trips are still rough, so they are compared with their peers, not with the leaders.
        """
        children = []
        for trial in range(1, TRIAL_ROUNDS):
            peers = [one for one in born if one.trial == trial]
            for one in peers[: int(PROMOTED * len(peers) + self.random.random())]:
                children.append(Child(one.network, [p.trips for p in one.periods], trial + 1))
        return children

    def _newcomers(self, count: int) -> list[Child]:
        """The best scouted networks not yet tried, with no trips."""
        networks = [network for network in self.scouted if count and network not in self.tried]
        self.tried.update(networks[:count])
        return [Child(network, [[] for _ in self.periods], 1) for network in networks[:count]]

    def _mutants(self, population: list[Individual], count: int) -> list[Child]:
        """Of many random changes, those whose estimate promises most, given the parent's cost."""
        leaders = varied(population, 16, (lambda one: one.network, 1))
        parent_of: dict[Network, Individual] = {}
        for _ in range(count * PROPOSALS):
            parent = pick(leaders, self.random)
            network = Draft(self.problem, parent.network, self.random).change()
            if network and network not in self.tried:
                parent_of[network] = parent
        if not parent_of:
            return []
        networks = list(dict.fromkeys([*parent_of, *(p.network for p in parent_of.values())]))
        costs = screen(self.problem, networks, self.periods * len(networks))
        guess = {n: cost + self.problem.opening_cost(n) for n, cost in zip(networks, costs)}
        promise = {
            n: p.cost + guess[n] - guess[p.network] * (guess[p.network] < HOPELESS)
            for n, p in parent_of.items()
        }
        chosen = varied(sorted(promise, key=promise.__getitem__), count, (sites_of, 2 + count // 4))
        self.tried.update(chosen)
        return [
            inherit(self.problem, parent_of[n], n, self.random)._replace(trial=1) for n in chosen
        ]

    def _relative(self, parent: Individual, population: list[Individual]) -> Child:
        """A child with its parent's sites and vehicles."""
        may_resupply = len(self.periods) > 1 and "network_moves" not in self.without
        if may_resupply and self.random.random() < 0.5:
            return inherit(self.problem, parent, self._resupplied(parent.network), self.random)
        may_borrow = len(self.periods) > 1 and "crossover" not in self.without
        if may_borrow and self.random.random() < 0.3:
            return borrow(self.problem, parent, self.random)
        child = Child(parent.network, [period.trips for period in parent.periods])
        if "crossover" not in self.without and self.random.random() < 0.7:
            return cross(self.problem, child, self.random.choice(population), self.random)
        return child

    def _resupplied(self, network: Network) -> Network:
        """Other truck trips in each period: a change of its own, or those of another period."""
        options = []
        for t, supply in enumerate(network.supplies):
            alone = network._replace(supplies=(supply,))
            drafts = [
                Draft(self.problem, alone, self.random, True).change() for _ in range(PROPOSALS - 1)
            ]
            drafts.append(network._replace(supplies=(self.random.choice(network.supplies),)))
            options += [
                (draft, t)
                for draft in drafts
                if draft and draft != alone and draft.supplies[0] and (draft, t) not in self.tried
            ]
        if not options:
            return network
        costs = screen(self.problem, [draft for draft, _ in options], [t for _, t in options])
        ranked = sorted(zip(costs, options), reverse=True)  # so that each period's best comes last
        best = {t: draft for cost, (draft, t) in ranked if cost < HOPELESS}
        self.tried.update((draft, t) for t, draft in best.items())
        supplies = (best[t].supplies[0] if t in best else s for t, s in enumerate(network.supplies))
        return network._replace(supplies=tuple(supplies))
