"""The problem, where the instance has hours, fleets, split loads or closed roads."""

from collections.abc import Iterator, Mapping
from math import fsum, inf

import numpy as np

from elrp.instance import ROUNDING, Array, Instance
from elrp.memetic.estimate import BARRED
from elrp.memetic.network import Chain, Chains, Fleet, Link, Network, Supply, Trip
from elrp.memetic.problem import Problem, Routed
from elrp.memetic.road.crews import Crews, Roster
from elrp.memetic.road.lanes import ENDLESS, RoadLanes
from elrp.memetic.road.reach import quickest_trips, there_and_back
from elrp.memetic.tuning import ROAD
from elrp.memetic.zones import Orders
from elrp.plan import Period, Plan
from elrp.sites import Sites


def problem_for(instance: Instance, choice: Sites, keep: Plan | None = None) -> Problem:
    """The plain problem, unless the instance needs more. `keep` fixes each site's vehicles."""
    problem = (RoadProblem if instance.extensions else Problem)(instance, choice)
    if keep:
        problem.kept, (network, _) = keep, problem.from_plan(keep)
        for garage, fleet in ((problem.trucks, network.trucks), (problem.vans, network.vans)):
            for site, team in fleet:
                garage.options[site] = [team]
    return problem


class RoadProblem(Problem):
    """Lanes only approximate these rules. `with_trucks` then prices each period exactly."""

    lanes = RoadLanes

    def __init__(self, instance: Instance, choice: Sites) -> None:
        super().__init__(instance, choice)
        common = instance.split, self.typical_need
        truck_costs = np.array(self.truck_costs)
        self.truck_crews = Crews(instance.first, truck_costs, instance.truck_times, *common)
        self.van_crews = Crews(instance.second, self.van_costs, instance.van_times, *common)
        centres = len(instance.centres)

        # Hours as the lanes read them: [place, place] and [place], with the dummy last.
        times = np.zeros(self.van_costs.shape) if instance.van_times is None else instance.van_times
        self.times_out = np.pad(times, (0, 1))
        np.fill_diagonal(self.times_out, 0)
        self.times_in = self.times_out.T.copy()
        self.is_closed = np.pad(np.isinf(instance.van_costs), (0, 1))
        np.fill_diagonal(self.is_closed, False)
        self.service = np.pad(np.array(self.van_crews.service, dtype=float), (centres, 1))
        self.vans_have = {  # [team]
            key: np.array(
                [_or_endless(getattr(team.vehicle, key)) for team in self.vans.teams], float
            )
            for key in ("capacity", "period_cost", "loading_hours", "trip_hours", "hours")
        } | {"size": np.array([team.size for team in self.vans.teams])}
        self.vans_have["trip_hours"] = self.vans_have["trip_hours"].clip(0, self.vans_have["hours"])

        # A visit takes its service, and the way from a near customer.
        rank = min(ROAD.neighbour, len(instance.customers) - 1)
        near = np.partition(self.times_out[centres:-1, centres:-1], rank)[:, rank]
        visit = self.service[centres:-1] + near
        self.van_crews.per_hour = self.typical_need / (float(visit.mean()) or 1)
        quickest = np.minimum(quickest_trips(instance, "van"), ENDLESS)
        self.zone_visit = self.zones.mean(visit[None])[0]
        self.zone_drive = self.zones.mean(np.minimum(quickest, 1e6) - self.service[centres:-1])
        self.zone_longest = np.zeros(self.zone_drive.shape)  # [centre, zone], as `zone_drive`
        np.maximum.at(self.zone_longest.T, self.zones.of, (quickest * instance.visited.any(1)).T)

    def usable(self, costs: Array) -> Array:
        """A closed road is so dear that no greedy choice takes it if there is another."""
        is_open, vehicles = np.isfinite(costs), (*self.instance.trucks, *self.instance.vans)
        dearest = costs[is_open].max(initial=0) + max(v.period_cost + v.trip_cost for v in vehicles)
        return np.where(is_open, costs, ROAD.closed_road * (dearest or 1))

    def round_trips(self) -> Array:
        """Around any closed road."""
        if np.isfinite(self.instance.van_costs).all():
            return super().round_trips()
        return there_and_back(self.van_costs, np.zeros(len(self.instance.customers)))

    def most_for_a_stop(self, capacity: float) -> float:
        """With split loads, anything."""
        return super().most_for_a_stop(inf if self.instance.split and capacity else capacity)

    def fits(self, link: Link, period: int, stops: tuple[int, ...]) -> bool:
        """In its hours too, and on open roads."""
        team = self.vans.teams[link.team]
        drive = self.van_crews.roster(link.centre, team, [stops], self.needs[period]).drives[0]
        is_open = not self.van_crews.route(link.centre, stops)[2]
        is_short = drive.hours <= team.vehicle.longest_trip * ROUNDING
        return is_open and is_short and fsum(drive.amounts) <= team.vehicle.capacity * ROUNDING

    def adjust_estimate(self, at: Chains, orders: Orders, costs: Array, limits: Array) -> None:
        """Short trips and small loads mean more trips, and hours cost vehicles and use them up."""
        van = {key: values[at.teams][:, :, None] for key, values in self.vans_have.items()}
        need, visits = orders.need[:, None], orders.visits[:, None]
        longest = van["trip_hours"] * ROUNDING - van["loading_hours"]
        drive = self.zone_drive[at.centres]
        stops_a_trip = np.maximum((longest - drive) / (self.zone_visit + 1e-9), 1)
        by_load = need / (ROAD.usual_fill * van["capacity"] + 1e-9)
        trips = np.maximum(
            by_load if self.instance.split else np.minimum(by_load, visits), visits / stops_a_trip
        )
        hours = (
            trips * (drive + van["loading_hours"]) + np.maximum(visits - trips, 0) * self.zone_visit
        )
        hours += np.minimum(trips, visits) * self.service.mean()
        price = self.zone_trip[at.centres] + at.trip_cost[:, :, None]
        costs[:] = trips * price + hours * van["period_cost"] / (van["hours"] + 1e-9)
        costs += need * self._unit_supply_costs(at)[:, :, None]
        costs[(self.zone_longest[at.centres] > np.minimum(longest, ENDLESS / 2)) & (visits > 0)] = (
            BARRED
        )

        # What a team can hand out in its hours, at the pace of the zones that are nearest to it.
        is_own = np.where(at.real[:, :, None], costs, np.inf)
        is_own = is_own <= is_own.min(axis=1, keepdims=True)
        pace = (need * is_own).sum(axis=2) / ((hours * is_own).sum(axis=2) + 1e-9)
        most = np.where(pace > 0, pace * (van["hours"] * van["size"])[:, :, 0], np.inf)
        width = at.real.shape[1]
        limits[:, :width] = np.minimum(limits[:, :width], most)

    def with_trucks(self, network: Network, supply: Supply, period: int, vans: Routed) -> Routed:
        """Both echelons as they would be driven."""
        rosters = list(self._rosters(network, supply, period, vans.trips))
        overload = fsum(roster.overload for *_, roster in rosters)
        for kind, home, roster in rosters:
            load = fsum(amount for drive in roster.drives for amount in drive.amounts)
            capacity = self.instance.echelon(kind).facilities[home].capacity
            overload += max(load - capacity * ROUNDING, 0)
        return Routed(vans.trips, fsum(roster.cost for *_, roster in rosters), overload)

    def as_plan(self, network: Network, periods: list[Routed], cost: float) -> Plan:
        """With each trip's vehicle and amounts, wherever they do not go without saying."""
        names = {
            "truck": self._vehicle_ids("truck", network.trucks),
            "van": self._vehicle_ids("van", network.vans),
        }
        days = []
        for period, (supply, routed) in enumerate(zip(network.supplies, periods)):
            days.append(day := Period({}, {}))
            for kind, home, roster in self._rosters(network, supply, period, routed.trips):
                echelon = self.instance.echelon(kind)
                site = echelon.facilities[home].id
                work = sorted(zip(roster.vehicles, roster.drives), key=lambda pair: pair[0])
                trips = [[echelon.stops[stop].id for stop in drive.stops] for _, drive in work]
                day.trips(kind)[site] = trips
                if any(roster.vehicles):
                    day.vehicles(kind)[site] = [names[kind][site][n] for n, _ in work]
                visits = [stop for trip in trips for stop in trip]
                if len(set(visits)) < len(visits):
                    day.amounts(kind)[site] = [list(d.amounts) for _, d in work]
        trucks, vans = ({site: own[0] for site, own in names[kind].items()} for kind in names)
        return Plan(self.instance.name, cost, trucks, vans, days)

    def van_rosters(
        self, teams: Mapping[int, int], period: int, trips: list[Trip]
    ) -> dict[int, Roster]:
        """For each working centre."""
        return {
            home: self.van_crews.roster(home, self.vans.teams[teams[home]], own, self.needs[period])
            for home, own in _by_home(trips).items()
        }

    def _rosters(
        self, network: Network, supply: Supply, period: int, trips: list[Trip]
    ) -> Iterator[tuple[str, int, Roster]]:
        loads = {}
        for home, roster in self.van_rosters(dict(network.vans), period, trips).items():
            loads[home] = fsum(amount for drive in roster.drives for amount in drive.amounts)
            yield "van", home, roster
        for home, own in _by_home(list(supply)).items():
            team, crews = self.trucks.teams[dict(network.trucks)[home]], self.truck_crews
            if self.instance.split:
                own = [part for trip in own for part in crews.within_capacity(team, trip, loads)]
            yield "truck", home, crews.roster(home, team, own, loads)

    def _vehicle_ids(self, kind: str, fleet: Fleet) -> dict[str, list[str]]:
        echelon = self.instance.echelon(kind)
        garage = self.trucks if kind == "truck" else self.vans
        free = [iter(members) for members in echelon.kinds]
        teams = ((echelon.facilities[site].id, garage.teams[number]) for site, number in fleet)
        return {
            site: [echelon.vehicles[next(free[team.kind])].id for _ in range(team.size)]
            for site, team in teams
        }

    def _unit_supply_costs(self, at: Chains) -> Array:
        """[lane, link]: what full truckloads add to a unit, where a centre can take several."""
        if not self.instance.split:
            return np.zeros(at.real.shape)
        depots, costs = len(self.instance.depots), self.truck_crews.costs
        ways = (costs[:depots, depots:] + costs[depots:, :depots].T)[
            list(self.choice.depots.allowed)
        ]
        truck = max(self.instance.trucks, key=lambda own: own.capacity)
        most = np.minimum(self.instance.second.capacity, self.totals.max()) + 1e-9
        beyond_the_first = np.maximum(1 - truck.capacity / most, 0)
        unit = (ways.min(axis=0) + truck.trip_cost) / (truck.capacity or 1) * beyond_the_first
        return unit[at.centres]

    def _chain(self, fleet: tuple[Fleet, Fleet], supply: Supply) -> Chain:
        """Truck trips that take too long or a closed road get less through, so that the estimate
        prefers those that come nearer to the limits."""
        chain, cost, overload = super()._chain(fleet, supply), 0.0, 0.0
        nothing = [0.0] * len(self.instance.centres)
        for home, own in _by_home(list(supply)).items():
            team = self.trucks.teams[dict(fleet[0])[home]]
            roster = self.truck_crews.roster(home, team, own, nothing)
            cost += (len(set(roster.vehicles)) - 1) * team.vehicle.period_cost
            overload += roster.overload
        most = min(chain.throughput, self.totals.max()) - overload if overload else chain.throughput
        return chain._replace(cost=chain.cost + cost, throughput=most)


def _by_home(trips: list[Trip]) -> dict[int, list[tuple[int, ...]]]:
    homes: dict[int, list[tuple[int, ...]]] = {}
    for home, stops in sorted(trips, key=lambda trip: trip[0]):
        homes.setdefault(home, []).append(stops)
    return homes


def _or_endless(limit: float | None) -> float:
    return ENDLESS if limit is None else min(limit, ENDLESS)
