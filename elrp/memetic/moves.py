"""Random networks, and random changes to a network."""

from collections.abc import Sequence
from math import fsum
from random import Random

from elrp.instance import Echelon
from elrp.memetic.network import Network, Supply
from elrp.memetic.problem import Problem
from elrp.memetic.tuning import MOVES
from elrp.sites import Choice

Served = dict[int, tuple[int, float]]  # centre -> (its depot, a label for its truck trip)


class Draft:
    """A network being changed. A move does the same to every period, so far as it applies.

    Each move gets a random working centre to act on, and the list of them all.
    With `within_fleet`, only sites that are already open are used, and vehicles stay put. The
    many small draws come from Python's generator, which is quicker than numpy's for single values.
    """

    def __init__(
        self, problem: Problem, network: Network, random: Random, within_fleet: bool = False
    ) -> None:
        self.problem, self.random, self.within_fleet = problem, random, within_fleet
        self.trucks, self.vans = dict(network.trucks), dict(network.vans)
        self.depots = list(self.trucks if within_fleet else problem.choice.depots.allowed)
        self.centres = list(self.vans if within_fleet else problem.choice.centres.allowed)
        self.supplies = network.supplies
        self.served: dict[Supply, Served] = {
            supply: {r: (depot, n) for n, (depot, centres) in enumerate(supply) for r in centres}
            for supply in network.supplies
        }

    def change(self) -> Network | None:
        """One move, or a few at once: a good network's neighbours are often infeasible."""
        moves = [self.close_centre, self.open_centre, self.swap_centre, self.swap_centre]
        moves += [self.move_centre, self.trade_centres, self.merge_trips]
        if len(self.depots) > 1:
            moves += [self.move_trip, self.swap_depot]
        if not self.within_fleet and len(self.problem.vans.groups) > 1:
            moves += [self.change_van, self.change_van]
        if not self.within_fleet and len(self.problem.trucks.groups) > 1:
            moves += [self.change_truck]
        for move in self.random.choices(moves, k=self.random.choice(MOVES.at_once)):
            if working := sorted({r for served in self.served.values() for r in served}):
                move(self.random.choice(working), working)
        return self.settle()

    def close_centre(self, centre: int, working: list[int]) -> None:
        for served in self.served.values():
            if len(served) > 1:
                served.pop(centre, None)

    def open_centre(self, _: int, working: list[int]) -> None:
        self._place(self.random.choice(self.centres), working, opening=True)

    def move_centre(self, centre: int, working: list[int]) -> None:
        self._place(centre, working, opening=False)

    def swap_centre(self, centre: int, working: list[int]) -> None:
        if idle := [r for r in self.centres if r not in working]:
            other = self._near(centre, idle)
            self._exchange(centre, other)
            if centre in self.vans and other not in self.vans:
                self.vans[other] = self.vans.pop(centre)

    def trade_centres(self, centre: int, working: list[int]) -> None:
        self._exchange(centre, self._near(centre, working))

    def merge_trips(self, centre: int, working: list[int]) -> None:
        other = self._near(centre, working)
        for served in self.served.values():
            if centre in served and other in served:
                served.update({r: served[other] for r in served if served[r] == served[centre]})

    def move_trip(self, centre: int, working: list[int]) -> None:
        trip = (self._depot_for(centre), self.random.random())
        for served in self.served.values():
            served.update({r: trip for r in served if served[r] == served.get(centre)})

    def swap_depot(self, centre: int, working: list[int]) -> None:
        old = next(served[centre][0] for served in self.served.values() if centre in served)
        new = self._depot_for(centre)
        for served in self.served.values():
            served.update({r: (new, label) for r, (depot, label) in served.items() if depot == old})
        if old in self.trucks and new not in self.trucks:
            self.trucks[new] = self.trucks.pop(old)

    def change_van(self, centre: int, working: list[int]) -> None:
        if self.vans:
            self.problem.vans.change(self.vans, self.random)

    def change_truck(self, centre: int, working: list[int]) -> None:
        if self.trucks:
            self.problem.trucks.change(self.trucks, self.random)

    def settle(self) -> Network | None:
        """The network, with vehicles for new sites and none for unused ones. None if too few."""
        supplies = {}
        for before, served in self.served.items():
            trips: dict[tuple[int, float], list[int]] = {}
            for centre, trip in served.items():
                trips.setdefault(trip, []).append(centre)
            supplies[before] = self.problem.supply((trip[0], rs) for trip, rs in trips.items())
        if not self.within_fleet:
            problem, choice = self.problem, self.problem.choice
            depots = {depot for served in self.served.values() for depot, _ in served.values()}
            centres = {centre for served in self.served.values() for centre in served}
            depots.update(choice.depots.required)
            centres.update(choice.centres.required)
            has_trucks = problem.trucks.equip(self.trucks, depots, self.random)
            if not (has_trucks and problem.vans.equip(self.vans, centres, self.random)):
                return None
        fleet = tuple(sorted(self.trucks.items())), tuple(sorted(self.vans.items()))
        return Network(*fleet, tuple(supplies[before] for before in self.supplies))

    def _place(self, centre: int, working: list[int], opening: bool) -> None:
        """Put a centre on a neighbour's truck trip, or on one of its own."""
        shares_a_trip = self.random.random() < MOVES.shared_trip
        neighbour = self._near(centre, working) if shares_a_trip else -1
        alone = (self._depot_for(centre), self.random.random())
        for served in self.served.values():
            if opening or centre in served:
                served[centre] = served.get(neighbour, alone)

    def _exchange(self, one: int, other: int) -> None:
        if one == other:
            return
        for served in self.served.values():
            trips = {other: served.pop(one, None), one: served.pop(other, None)}
            served.update({centre: trip for centre, trip in trips.items() if trip})

    def _near(self, centre: int, others: Sequence[int]) -> int:
        """Another centre, more often a close one: the nearest of a random handful."""
        shift = len(self.problem.instance.depots)
        by_truck = self.problem.truck_costs[shift + centre]
        by_van = self.problem.van_costs[centre]  # decides where trucks travel for free
        drawn = self.random.choices(others, k=self.random.randint(1, 1 + len(others) // 2))
        return min(drawn, key=lambda r: (r == centre, by_truck[shift + r], by_van[r]))

    def _depot_for(self, centre: int) -> int:
        """Any depot, more often a close one."""
        keeps_to_open = self.trucks and self.random.random() < MOVES.open_depot
        options = list(self.trucks) if keeps_to_open else self.depots
        drawn = self.random.choices(options, k=self.random.randint(1, 1 + len(options) // 2))
        place = len(self.problem.instance.depots) + centre
        return min(drawn, key=lambda depot: self.problem.truck_costs[depot][place])


def random_network(problem: Problem, random: Random) -> Network | None:
    """A one-period network: sites in random order until they cover the peak, with some to spare."""
    instance, choice = problem.instance, problem.choice
    wanted = problem.totals.max() * random.choice(MOVES.spare_capacity)
    truckload = problem.most_for_a_stop(random.choice(problem.trucks.groups).vehicle.capacity)
    depots = _random_sites(instance.first, choice.depots, wanted, wanted, random)
    centres = _random_sites(instance.second, choice.centres, wanted, truckload, random)

    draft = Draft(problem, Network((), (), ((),)), random)
    for centre, load in centres.items() if depots else ():
        costs = problem.truck_costs[len(instance.depots) + centre]
        depot = min(depots, key=lambda own: (max(load - depots[own], 0), costs[own]))
        depots[depot] -= load
        draft.served[()][centre] = (depot, centre)
    return draft.settle()


def _random_sites(
    echelon: Echelon, choice: Choice, wanted: float, most: float, random: Random
) -> dict[int, float]:
    """Sites with what each can handle, up to `most`. Large ones tend to come first."""
    size = {site: min(echelon.facilities[site].capacity, most) for site in choice.allowed}
    luck = random.choice(MOVES.luck)
    chosen = {site: size[site] for site in choice.required}
    for site in sorted(size, key=lambda own: -size[own] * (1 + luck * random.random())):
        is_enough = chosen and fsum(chosen.values()) >= wanted
        if not is_enough and len(chosen) < len(echelon.vehicles):
            chosen[site] = size[site]
    return chosen
