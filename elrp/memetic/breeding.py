"""Making a generation's children: on new networks, on changed ones, and on the parents' own."""

from collections.abc import Collection
from random import Random

from elrp.memetic.estimate import HOPELESS, estimate, estimate_networks
from elrp.memetic.individual import Child, Individual
from elrp.memetic.inheritance import borrow, cross, inherit
from elrp.memetic.moves import Draft
from elrp.memetic.network import Network, Supply
from elrp.memetic.population import NETWORK, Population
from elrp.memetic.problem import Problem
from elrp.memetic.ranking import Niche, pick, rounded, varied
from elrp.memetic.refitting import refitted
from elrp.memetic.scouting import SITES
from elrp.memetic.tuning import BREEDING, Phase


class Breeder:
    """Remembers which networks have had their turn, so that none is routed afresh twice."""

    def __init__(
        self, problem: Problem, scouted: list[Network], without: Collection[str], random: Random
    ) -> None:
        self.problem, self.random = problem, random
        self.scouted = [n._replace(supplies=n.supplies * len(problem.horizon)) for n in scouted]
        self.may_move, self.may_cross = "network_moves" not in without, "crossover" not in without
        self.tried: set[object] = set()

    def brood(self, population: Population, size: int, phase: Phase) -> list[Child]:
        """Make about `size` children."""
        members = population.members
        if not members:
            return self._newcomers(size)
        children = self._newcomers(rounded(phase.newcomers * size, self.random))
        children += self._promoted(population.born)
        if self.may_move:
            children += self._mutants(members, rounded(phase.mutants * size, self.random))
            children += refitted(self.problem, population.best) if population.best else []
        relatives = max(size - len(children), 1 + int(BREEDING.least_relatives * size))
        return children + [self._relative(members) for _ in range(relatives)]

    def _newcomers(self, count: int) -> list[Child]:
        """The best scouted networks not yet tried, with no trips."""
        networks: list[Network] = []
        while self.scouted and len(networks) < count:
            if (network := self.scouted.pop(0)) not in self.tried:
                networks.append(network)
        self.tried.update(networks)
        return [Child(network, [[] for _ in network.supplies], trial=1) for network in networks]

    def _promoted(self, born: list[Individual]) -> list[Child]:
        """The better of the networks on trial get another round.

        Their trips are still rough, so they are compared with their peers, not with the leaders.
        """
        children = []
        for trial in range(1, BREEDING.trial_rounds):
            peers = [one for one in born if one.trial == trial]
            for one in peers[: rounded(BREEDING.promoted * len(peers), self.random)]:
                children.append(Child(one.network, one.trips, trial + 1))
        return children

    def _mutants(self, members: list[Individual], count: int) -> list[Child]:
        """Make many random changes to networks, and keep those that the estimate says are best."""
        leaders = varied(members, BREEDING.leaders, Niche(NETWORK, 1))
        parent_of: dict[Network, Individual] = {}
        for _ in range(count * BREEDING.proposals):
            parent = pick(leaders, self.random)
            network = Draft(self.problem, parent.network, self.random).change()
            if network and network not in self.tried:
                parent_of[network] = parent
        if not parent_of:
            return []
        networks = list(dict.fromkeys([*parent_of, *map(NETWORK, parent_of.values())]))
        guess = dict(zip(networks, estimate_networks(self.problem, networks)))

        def promise(network: Network) -> float:
            parent = parent_of[network]
            before = guess[parent.network] if guess[parent.network] < HOPELESS else 0
            return parent.cost + guess[network] - before

        chosen = varied(sorted(parent_of, key=promise), count, Niche(SITES, 2 + count // 4))
        self.tried.update(chosen)
        children = (inherit(self.problem, parent_of[new], new, self.random) for new in chosen)
        return [child._replace(trial=1) for child in children]

    def _relative(self, members: list[Individual]) -> Child:
        """A child with its parent's sites and vehicles."""
        parent, random = pick(members, self.random), self.random
        working = [t for t, trips in enumerate(parent.trips) if trips]
        if len(working) > 1:  # a mutant changes all periods alike; these change each by itself
            if self.may_move and random.random() < BREEDING.resupply:
                return inherit(self.problem, parent, self._resupplied(parent.network), random)
            if self.may_cross and random.random() < BREEDING.borrow:
                lenders = [
                    random.choice([s for s in working if s != t]) for t in range(len(parent.trips))
                ]
                return borrow(self.problem, parent, lenders)
        child = Child(parent.network, parent.trips)
        if self.may_cross and random.random() < BREEDING.cross:
            return cross(self.problem, child, random.choice(members), random)
        return child

    def _resupplied(self, network: Network) -> Network:
        """In each period, the most promising of some other truck trips."""
        options = [
            (t, supply)
            for t, own in enumerate(network.supplies)
            for supply in self._other_supplies(network, own)
            if (network.fleet, t, supply) not in self.tried
        ]
        if not options:
            return network
        chains = [self.problem.chain(network.fleet, supply) for _, supply in options]
        periods = self.problem.periods
        orders = self.problem.zones.orders([periods[t] for t, _ in options])
        chosen: dict[int, Supply] = {}
        for cost, (t, supply) in sorted(zip(estimate(self.problem, chains, orders)[0], options)):
            if cost < HOPELESS:
                chosen.setdefault(t, supply)
        self.tried.update((network.fleet, t, supply) for t, supply in chosen.items())
        supplies = (chosen.get(t, own) for t, own in enumerate(network.supplies))
        return network._replace(supplies=tuple(supplies))

    def _other_supplies(self, network: Network, own: Supply) -> list[Supply]:
        """Another period's truck trips, and some changes to these."""
        alone, found = network._replace(supplies=(own,)), [self.random.choice(network.supplies)]
        for _ in range(BREEDING.proposals - 1):
            if changed := Draft(self.problem, alone, self.random, within_fleet=True).change():
                found.append(changed.supplies[0])
        return [supply for supply in found if supply and supply != own]
