"""Giving vehicles to sites. A site gets a team: one vehicle, or several equal ones."""

from random import Random
from typing import NamedTuple

from elrp.instance import Echelon, Vehicle
from elrp.memetic.tuning import MOVES


class Team(NamedTuple):
    """So many vehicles of one of the echelon's `kinds`."""

    vehicle: Vehicle
    kind: int
    size: int


class Garage:
    """The teams of one echelon. A fleet is a dict from each open site to the number of its team."""

    def __init__(self, echelon: Echelon) -> None:
        self.stock = [len(kind) for kind in echelon.kinds]
        self.teams: list[Team] = []
        most = int(max(site.max_vehicles for site in echelon.facilities))
        for kind, members in enumerate(echelon.kinds):
            vehicle = echelon.vehicles[members[0]]
            # A vehicle without a limit on its hours can run all of a site's trips.
            largest = 1 if vehicle.hours is None else min(most, len(members))
            self.teams += [Team(vehicle, kind, size) for size in range(1, largest + 1)]
        self.options = [  # for each site
            [number for number, team in enumerate(self.teams) if team.size <= site.max_vehicles]
            for site in echelon.facilities
        ]

    def number_of(self, kind: int, size: int) -> int:
        """The team of that kind which is nearest to that size."""
        own = (number for number, team in enumerate(self.teams) if team.kind == kind)
        return min(own, key=lambda number: abs(self.teams[number].size - size))

    def free(self, fleet: dict[int, int], site: int) -> list[int]:
        """The teams that a site could have, given those of the other sites."""
        teams, left = self.teams, self.stock.copy()
        for other, number in fleet.items():
            if other != site:
                left[teams[number].kind] -= teams[number].size
        return [n for n in self.options[site] if teams[n].size <= left[teams[n].kind]]

    def change(self, fleet: dict[int, int], random: Random) -> None:
        """Give some site another team. Sites that lose theirs to it may be left without."""
        site = random.choice(list(fleet))
        old, new = fleet[site], random.choice(self.options[site])
        fleet[site], losers = new, []
        while new not in self.free(fleet, site):
            kind = self.teams[new].kind
            holders = [s for s, n in fleet.items() if s != site and self.teams[n].kind == kind]
            losers.append(random.choice(holders))
            del fleet[losers[-1]]
        if losers and old in self.free(fleet, losers[0]) and random.random() < MOVES.exchange:
            fleet[losers[0]] = old

    def staff(self, fleet: dict[int, int], sites: set[int], random: Random) -> bool:
        """Leave a team at these sites and no others, favouring large ones. False if too few."""
        for site in [s for s in fleet if s not in sites or fleet[s] not in self.options[s]]:
            del fleet[site]
        for site in sorted(sites - fleet.keys()):
            if not (free := self.free(fleet, site) or self._spare_one(fleet, site)):
                return False
            drawn = random.choices(free, k=random.randint(1, len(free)))
            fleet[site] = max(drawn, key=lambda n: (self.teams[n].vehicle.capacity, n))
        return True

    def _spare_one(self, fleet: dict[int, int], site: int) -> list[int]:
        """Take a vehicle from the largest team, if it has several."""
        giver = max(fleet, key=lambda other: self.teams[fleet[other]].size, default=None)
        if giver is not None:
            team = self.teams[fleet[giver]]
            fleet[giver] = self.number_of(team.kind, team.size - 1)
        return self.free(fleet, site)
