"""Giving vehicles to sites. A site gets a group: one vehicle, or several equal ones."""

from itertools import islice
from random import Random
from typing import NamedTuple

from elrp.instance import Echelon, Vehicle
from elrp.memetic.network import Fleet
from elrp.memetic.tuning import MOVES


class VehicleGroup(NamedTuple):
    """The vehicles of one site: `size` equal ones, of one of the echelon's `kinds`."""

    vehicle: Vehicle
    kind: int
    size: int


class VehiclePool:
    """The groups that an echelon's sites can have. A fleet maps each open site to its group."""

    def __init__(self, echelon: Echelon) -> None:
        self.echelon = echelon
        self.stock = [len(kind) for kind in echelon.kinds]
        self.groups: list[VehicleGroup] = []
        most = int(max(site.max_vehicles for site in echelon.facilities))
        for kind, members in enumerate(echelon.kinds):
            vehicle = echelon.vehicles[members[0]]
            # A vehicle without a limit on its hours can run all of a site's trips.
            largest = 1 if vehicle.hours is None else min(most, len(members))
            self.groups += [VehicleGroup(vehicle, kind, size) for size in range(1, largest + 1)]
        self.options = [  # for each site
            [number for number, group in enumerate(self.groups) if group.size <= site.max_vehicles]
            for site in echelon.facilities
        ]

    def ids(self, fleet: Fleet) -> dict[str, list[str]]:
        """The id of each open site, with the ids of the vehicles that it gets."""
        free = [(self.echelon.vehicles[n].id for n in kind) for kind in self.echelon.kinds]
        groups = ((self.echelon.facilities[site].id, self.groups[n]) for site, n in fleet)
        return {site: list(islice(free[group.kind], group.size)) for site, group in groups}

    def number_of(self, kind: int, size: int) -> int:
        """The group of that kind which is nearest to that size."""
        own = (number for number, group in enumerate(self.groups) if group.kind == kind)
        return min(own, key=lambda number: abs(self.groups[number].size - size))

    def free(self, fleet: dict[int, int], site: int) -> list[int]:
        """The groups that a site could have, given those of the other sites."""
        groups, left = self.groups, self.stock.copy()
        for other, number in fleet.items():
            if other != site:
                left[groups[number].kind] -= groups[number].size
        return [n for n in self.options[site] if groups[n].size <= left[groups[n].kind]]

    def change(self, fleet: dict[int, int], random: Random) -> None:
        """Give some site another group. Sites that lose theirs to it may be left without."""
        site = random.choice(list(fleet))
        old, new = fleet[site], random.choice(self.options[site])
        fleet[site], losers = new, []
        while new not in self.free(fleet, site):
            kind = self.groups[new].kind
            holders = [s for s, n in fleet.items() if s != site and self.groups[n].kind == kind]
            losers.append(random.choice(holders))
            del fleet[losers[-1]]
        if losers and old in self.free(fleet, losers[0]) and random.random() < MOVES.exchange:
            fleet[losers[0]] = old

    def equip(self, fleet: dict[int, int], sites: set[int], random: Random) -> bool:
        """Give vehicles, mostly large, to these sites and no others. False if there are too few."""
        for site in [s for s in fleet if s not in sites or fleet[s] not in self.options[s]]:
            del fleet[site]
        for site in sorted(sites - fleet.keys()):
            if not (free := self.free(fleet, site) or self._spare_one(fleet, site)):
                return False
            drawn = random.choices(free, k=random.randint(1, len(free)))
            fleet[site] = max(drawn, key=lambda n: (self.groups[n].vehicle.capacity, n))
        return True

    def _spare_one(self, fleet: dict[int, int], site: int) -> list[int]:
        """Take a vehicle from the largest group, if it has several."""
        giver = max(fleet, key=lambda other: self.groups[fleet[other]].size, default=None)
        if giver is not None:
            group = self.groups[fleet[giver]]
            fleet[giver] = self.number_of(group.kind, group.size - 1)
        return self.free(fleet, site)
