"""The problem, where the instance has hours, fleets, split loads or closed roads."""

from collections.abc import Iterator, Mapping
from math import fsum, inf

import numpy as np

from elrp.instance import ROUNDING, Array, Instance
from elrp.memetic.estimate import BARRED
from elrp.memetic.extensions.batch import ENDLESS, ExtendedBatch
from elrp.memetic.extensions.reach import quickest_trips, there_and_back
from elrp.memetic.extensions.scheduling import Schedule, Scheduler, cut_to_fit
from elrp.memetic.network import Chain, Chains, Fleet, Link, Network, Supply, Trip
from elrp.memetic.problem import Problem, Routed
from elrp.memetic.tuning import EXTENSIONS
from elrp.memetic.zones import Orders
from elrp.plan import Period, Plan
from elrp.sites import Sites


def problem_for(instance: Instance, choice: Sites, keep: Plan | None = None) -> Problem:
    """The plain problem, unless the instance needs more. `keep` fixes each site's vehicles."""
    problem = (ExtendedProblem if instance.extensions else Problem)(instance, choice)
    if keep:
        problem.kept, (network, _) = keep, problem.from_plan(keep)
        for pool, fleet in ((problem.trucks, network.trucks), (problem.vans, network.vans)):
            for site, group in fleet:
                pool.options[site] = [group]
    return problem


class ExtendedProblem(Problem):
    """A batch only approximates these rules. `with_trucks` then prices each period exactly."""

    batch_type = ExtendedBatch

    def __init__(self, instance: Instance, choice: Sites) -> None:
        super().__init__(instance, choice)
        common = instance.split, self.typical_need
        truck_costs = np.array(self.truck_costs)
        self.truck_scheduler = Scheduler(instance.first, truck_costs, instance.truck_times, *common)
        self.van_scheduler = Scheduler(instance.second, self.van_costs, instance.van_times, *common)
        centres = len(instance.centres)

        # Hours as a batch reads them: [place, place] and [place], with the dummy last.
        times = np.zeros(self.van_costs.shape) if instance.van_times is None else instance.van_times
        self.times_out = np.pad(times, (0, 1))
        np.fill_diagonal(self.times_out, 0)
        self.times_in = self.times_out.T.copy()
        self.is_closed = np.pad(np.isinf(instance.van_costs), (0, 1))
        np.fill_diagonal(self.is_closed, False)
        self.service = np.pad(np.array(self.van_scheduler.service, dtype=float), (centres, 1))
        # [group]: each field of its vans, with ENDLESS in place of None, and their number
        self.vans_have = {"size": np.array([group.size for group in self.vans.groups])}
        for key in ("capacity", "period_cost", "loading_hours", "longest_trip", "hours"):
            values = [getattr(group.vehicle, key) for group in self.vans.groups]
            self.vans_have[key] = np.fmin(np.array(values, dtype=float), ENDLESS)

        # A visit takes its service, and the way from a near customer.
        rank = min(EXTENSIONS.neighbour, len(instance.customers) - 1)
        near = np.partition(self.times_out[centres:-1, centres:-1], rank)[:, rank]
        visit = self.service[centres:-1] + near
        self.van_scheduler.per_hour = self.typical_need / (float(visit.mean()) or 1)
        quickest = np.minimum(quickest_trips(instance, "van"), ENDLESS)
        self.zone_visit = self.zones.mean(visit[None])[0]
        self.zone_drive = self.zones.mean(np.minimum(quickest, 1e6) - self.service[centres:-1])
        self.zone_longest = np.zeros(self.zone_drive.shape)  # [centre, zone], as `zone_drive`
        np.maximum.at(self.zone_longest.T, self.zones.of, (quickest * instance.visited.any(1)).T)

    def usable(self, costs: Array) -> Array:
        """A closed road is so dear that no greedy choice takes it if there is another."""
        is_open, vehicles = np.isfinite(costs), (*self.instance.trucks, *self.instance.vans)
        dearest = costs[is_open].max(initial=0) + max(v.period_cost + v.trip_cost for v in vehicles)
        return np.where(is_open, costs, EXTENSIONS.closed_road * (dearest or 1))

    def round_trips(self) -> Array:
        """[centre, customer]: the way out and back, around any closed road."""
        if np.isfinite(self.instance.van_costs).all():
            return super().round_trips()
        return there_and_back(self.van_costs, np.zeros(len(self.instance.customers)))

    def most_for_a_stop(self, capacity: float) -> float:
        """With split loads, a vehicle's capacity does not limit what one stop can receive."""
        return super().most_for_a_stop(inf if self.instance.split and capacity else capacity)

    def fits(self, link: Link, period: int, stops: tuple[int, ...]) -> bool:
        """Whether one van trip can serve these customers, within its hours and on open roads."""
        group = self.vans.groups[link.group]
        trip = self.van_scheduler.schedule(link.centre, group, [stops], self.needs[period]).trips[0]
        is_open = not self.van_scheduler.route(link.centre, stops)[2]
        is_short = trip.hours <= group.vehicle.longest_trip * ROUNDING
        return is_open and is_short and fsum(trip.amounts) <= group.vehicle.capacity * ROUNDING

    def adjust_estimate(self, at: Chains, orders: Orders, costs: Array, limits: Array) -> None:
        """Short trips and small loads mean more trips, and hours cost vehicles and use them up."""
        van = {key: values[at.groups][:, :, None] for key, values in self.vans_have.items()}
        need, visits = orders.need[:, None], orders.visits[:, None]
        longest = van["longest_trip"] * ROUNDING - van["loading_hours"]
        drive = self.zone_drive[at.centres]
        stops_a_trip = np.maximum((longest - drive) / (self.zone_visit + 1e-9), 1)
        by_load = need / (EXTENSIONS.usual_fill * van["capacity"] + 1e-9)
        trips = by_load if self.instance.split else np.minimum(by_load, visits)
        trips = np.maximum(trips, visits / stops_a_trip)
        hours = trips * (drive + van["loading_hours"])
        hours += np.maximum(visits - trips, 0) * self.zone_visit
        hours += np.minimum(trips, visits) * self.service.mean()
        price = self.zone_trip[at.centres] + at.trip_cost[:, :, None]
        costs[:] = trips * price + hours * van["period_cost"] / (van["hours"] + 1e-9)
        costs += need * self._unit_supply_costs(at)[:, :, None]
        is_too_far = self.zone_longest[at.centres] > np.minimum(longest, ENDLESS / 2)
        costs[is_too_far & (visits > 0)] = BARRED

        # What a group can hand out in its hours, at the pace of the zones that are nearest to it.
        is_own = np.where(at.real[:, :, None], costs, np.inf)
        is_own = is_own <= is_own.min(axis=1, keepdims=True)
        pace = (need * is_own).sum(axis=2) / ((hours * is_own).sum(axis=2) + 1e-9)
        most = np.where(pace > 0, pace * (van["hours"] * van["size"])[:, :, 0], np.inf)
        width = at.real.shape[1]
        limits[:, :width] = np.minimum(limits[:, :width], most)

    def with_trucks(self, network: Network, supply: Supply, period: int, vans: Routed) -> Routed:
        """Price a period exactly, by scheduling the vehicles of both echelons."""
        schedules = list(self._schedules(network, supply, period, vans.trips))
        overload = fsum(schedule.overload for *_, schedule in schedules)
        for kind, home, schedule in schedules:
            load = fsum(amount for trip in schedule.trips for amount in trip.amounts)
            capacity = self.instance.echelon(kind).facilities[home].capacity
            overload += max(load - capacity * ROUNDING, 0)
        return Routed(vans.trips, fsum(schedule.cost for *_, schedule in schedules), overload)

    def as_plan(self, network: Network, periods: list[Routed], cost: float) -> Plan:
        """The plan by ids. A trip's vehicle and amounts are named unless they are implied."""
        names = {"truck": self.trucks.ids(network.trucks), "van": self.vans.ids(network.vans)}
        days = [Period({}, {}) for _ in periods]
        for period, (day, supply, routed) in enumerate(zip(days, network.supplies, periods)):
            for kind, home, schedule in self._schedules(network, supply, period, routed.trips):
                echelon = self.instance.echelon(kind)
                site = echelon.facilities[home].id
                work = sorted(zip(schedule.vehicles, schedule.trips), key=lambda pair: pair[0])
                trips = [[echelon.stops[stop].id for stop in trip.stops] for _, trip in work]
                day.trips(kind)[site] = trips
                if any(schedule.vehicles):
                    day.vehicles(kind)[site] = [names[kind][site][n] for n, _ in work]
                visits = [stop for trip in trips for stop in trip]
                if len(set(visits)) < len(visits):
                    day.amounts(kind)[site] = [list(trip.amounts) for _, trip in work]
        trucks, vans = ({site: own[0] for site, own in names[kind].items()} for kind in names)
        return Plan(self.instance.name, cost, trucks, vans, days)

    def van_schedules(
        self, groups: Mapping[int, int], period: int, trips: list[Trip]
    ) -> dict[int, Schedule]:
        """The schedule of each working centre."""
        needs = self.needs[period]
        return {
            home: self.van_scheduler.schedule(home, self.vans.groups[groups[home]], own, needs)
            for home, own in _by_home(trips).items()
        }

    def _schedules(
        self, network: Network, supply: Supply, period: int, trips: list[Trip]
    ) -> Iterator[tuple[str, int, Schedule]]:
        loads = {}
        for home, schedule in self.van_schedules(dict(network.vans), period, trips).items():
            loads[home] = fsum(amount for trip in schedule.trips for amount in trip.amounts)
            yield "van", home, schedule
        for home, own in _by_home(list(supply)).items():
            group = self.trucks.groups[dict(network.trucks)[home]]
            if self.instance.split:
                own = [part for trip in own for part in cut_to_fit(trip, loads, group.vehicle)]
            yield "truck", home, self.truck_scheduler.schedule(home, group, own, loads)

    def _unit_supply_costs(self, at: Chains) -> Array:
        """[row, link]: what full truckloads add to a unit, where a centre can take several."""
        if not self.instance.split:
            return np.zeros(at.real.shape)
        depots, costs = len(self.instance.depots), self.truck_scheduler.costs
        allowed = list(self.choice.depots.allowed)
        ways = costs[allowed, depots:] + costs[depots:, allowed].T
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
            group = self.trucks.groups[dict(fleet[0])[home]]
            schedule = self.truck_scheduler.schedule(home, group, own, nothing)
            cost += (len(set(schedule.vehicles)) - 1) * group.vehicle.period_cost
            overload += schedule.overload
        most = min(chain.throughput, self.totals.max()) - overload if overload else chain.throughput
        return chain._replace(cost=chain.cost + cost, throughput=most)


def _by_home(trips: list[Trip]) -> dict[int, list[tuple[int, ...]]]:
    homes: dict[int, list[tuple[int, ...]]] = {}
    for home, stops in sorted(trips, key=lambda trip: trip[0]):
        homes.setdefault(home, []).append(stops)
    return homes
