"""A batch in which each trip belongs to one vehicle of its centre, and takes hours."""

from typing import TYPE_CHECKING

import numpy as np

from elrp.instance import ROUNDING, Array
from elrp.memetic.batch import Batch
from elrp.memetic.pieces import Job, Piece
from elrp.memetic.tuning import EXTENSIONS

if TYPE_CHECKING:
    from elrp.memetic.extensions.problem import ExtendedProblem

ENDLESS = 1e16  # stands for no limit


class ExtendedBatch(Batch):
    """Adds limits on the hours of a trip, of a vehicle, and of a centre's whole group.

    A group's hours include its full loads. A vehicle's include those that it had at the start.
    """

    problem: "ExtendedProblem"

    def __init__(
        self, problem: "ExtendedProblem", jobs: list[Job], pieces: list[Piece], spare_trips: int
    ) -> None:
        super().__init__(problem, jobs, pieces, spare_trips)
        self.van = {key: values[self.at.groups] for key, values in problem.vans_have.items()}
        self.most = int(self.van["size"].max())
        self.vehicle = np.zeros(self.home.shape, dtype=int)  # [row, trip]: a position in the group
        self.state.append(self.vehicle)
        self.exists = np.arange(self.most) < self.van["size"][:, :, None]  # [row, link, vehicle]
        self.group_limit = self.van["hours"] * self.van["size"] * ROUNDING
        alone = self.van["size"] == 1  # then the group's limit says it all
        own_limit = np.where(alone, ENDLESS, self.van["hours"] * ROUNDING)
        self.vehicle_limit = own_limit[:, :, None] * self.exists
        self.is_paid = np.zeros(self.exists.shape, dtype=bool)  # whatever this row does
        self.is_paid[:, :, 0] = True
        if self.most > 1:
            self._assign_vehicles()
        self.service = problem.service.take(self.place)

    def _assign_vehicles(self) -> None:
        vehicles, loaded = [], np.zeros((len(self.jobs), *self.exists.shape[1:]))
        for number, job in enumerate(self.jobs):
            groups = {link.centre: link.group for link in job.chain.links}
            schedules = self.problem.van_schedules(groups, job.period, job.trips)
            work = {home: zip(own.vehicles, own.trips) for home, own in schedules.items()}
            vehicles.append([next(work[home])[0] for home, _ in job.trips])
            for link, home in enumerate(groups):
                for vehicle, full_load in work.get(home, ()):  # what is left are the full loads
                    loaded[number, link, vehicle] += full_load.hours
        for row, piece in enumerate(self.pieces):
            self.vehicle[row, : len(piece.trips)] = [vehicles[piece.job][n] for n in piece.trips]
        self.vehicle_limit -= loaded[self.job]
        self.is_paid |= loaded[self.job] > 0

    def share_limits(self, rng: np.random.Generator) -> None:
        """Divide the hours too. With split loads, each truck trip gets a random limit on loads."""
        self.measure()
        if self.problem.instance.split:
            self._limit_truckloads(rng)
        super().share_limits(rng)
        self.group_limit = self.shared(self.group_limit, self.group_hours, rng)
        self.vehicle_limit = self.shared(self.vehicle_limit, self.vehicle_hours, rng)
        self.is_paid |= self.by_job(self.trips_run)[self.job] > self.trips_run

    def _limit_truckloads(self, rng: np.random.Generator) -> None:
        width = self.at.real.shape[1]
        columns = slice(self.slots + width, self.slots + 2 * width)
        truckload = self.at.truckload + 1e-300
        loads = np.ceil(self.by_job(self.used[:, columns])[self.job] / truckload / ROUNDING)
        change = rng.choice(EXTENSIONS.more_loads, (len(self.jobs), width))[self.job]
        limit = np.maximum(loads + change, 1) * truckload * ROUNDING
        self.capacity[:, columns] = np.minimum(limit, self.capacity[:, columns])

    def offer_new_trips(self, rng: np.random.Generator) -> None:
        """Give each empty trip a vehicle with time to spare: one that runs already, or the next."""
        super().offer_new_trips(rng)
        if self.most > 1:
            self.measure()
            is_idle = ~self.is_paid & (self.trips_run == 0)
            is_offered = self.exists & (~is_idle | (is_idle.cumsum(axis=2) == 1))
            spare = np.maximum(self.vehicle_limit - self.vehicle_hours, 1e-9) * is_offered
            spare = spare.reshape(-1, self.most)[self.link]
            drawn = (np.sqrt(spare) * rng.random(spare.shape)).argmax(axis=2)
            np.copyto(self.vehicle, drawn, where=self.empty)

    def measure(self) -> None:
        """Work out the hours too, and with split loads what each trip really carries."""
        super().measure()
        self.own = {key: values.take(self.link) for key, values in self.van.items()}  # by trip
        self.leg_hours = self.problem.times_out.take(self.leg)
        loading = self.own["loading_hours"] * ~self.empty
        self.trip_hours = self.by_trip(self.leg_hours + self.service) + loading
        self.runs_on = self.link * self.most + self.vehicle  # [row, trip]
        self.vehicle_hours = self._by_vehicle(self.trip_hours)
        self.trips_run = self._by_vehicle(~self.empty)
        self.group_hours = self.vehicle_hours.sum(axis=2)
        self.load, self.load_costs = self.used[:, : self.slots].copy(), np.zeros(self.home.shape)
        if self.problem.instance.split:
            home, trip = self.place[:, self.size :].take(self.trip), self.trip
            left, cost, hours = self._full_loads(self.need, self.place, home, trip)
            self.load, self.load_costs = self.by_trip(left), self.by_trip(cost)
            self.group_hours += self._by_vehicle(self.by_trip(hours)).sum(axis=2)

    def _by_vehicle(self, by_trip: Array) -> Array:
        total = np.bincount(self.runs_on.ravel(), by_trip.ravel(), self.exists.size)
        return total.reshape(self.exists.shape)

    def _full_loads(self, need: Array, place: Array, home: Array, trip: Array) -> list[Array]:
        """The remainder of each need on a trip, and the cost and hours of the loads before it."""
        problem, capacity = self.problem, self.own["capacity"].take(trip)
        full = np.clip(np.ceil(need / (capacity + 1e-300) - 1e-10) - 1, 0, EXTENSIONS.most_loads)
        out = home * len(problem.out_of) + place
        cost = problem.out_of.take(out) + problem.into.take(out) + self.trip_cost.take(trip)
        hours = problem.times_out.take(out) + problem.times_in.take(out) + problem.service[place]
        hours += self.own["loading_hours"].take(trip)
        return [need - full * capacity, full * cost, full * hours]

    def score(self) -> tuple[Array, Array]:
        """Count also the vehicles beyond each centre's first, the full loads, and the overtime."""
        cost, overload = super().score()
        is_extra = (self.trips_run > 0) & ~self.is_paid
        cost += (is_extra.sum(axis=2) * self.van["period_cost"]).sum(axis=1)
        cost += self.load_costs.sum(axis=1)
        overtime = _over(self.trip_hours, self.own["longest_trip"] * ROUNDING)
        overtime += _over(self.vehicle_hours, self.vehicle_limit)
        overtime += _over(self.group_hours, self.group_limit)
        overload[:, 0] = _over(self.load, self.own["capacity"] * ROUNDING)
        overload[:, 0] += overtime * self.problem.van_scheduler.per_hour
        closed = self.problem.is_closed.take(self.leg).sum(axis=1)
        overload[:, 0] += closed * self.problem.typical_need
        return cost, overload

    def choose(self, node: Array, legs: Array, price: Array, weight: Array) -> Array:
        """Add what each position costs in overtime and vehicles, and book the chosen one."""
        problem, trip, own = self.problem, self.trip, self.own
        arriving = problem.times_in.take(legs)
        leaving = problem.times_out.take(legs).take(self.after)
        by_trip = self.service.take(node)[:, None] + own["loading_hours"] * self.empty
        hours = arriving + leaving - self.leg_hours + by_trip.take(trip)  # [row, node]

        is_new = ((self.trips_run == 0) & ~self.is_paid).take(self.runs_on)
        charge, group_extra = is_new * own["period_cost"], np.zeros(self.home.shape)
        left = np.broadcast_to(self.need.take(node)[:, None], self.home.shape)
        if problem.instance.split:
            place, home = self.place.take(node)[:, None], self.place[:, self.size :]
            left, cost, group_extra = self._full_loads(left, place, home, trip[:, self.size :])
            charge += cost + weight[:, :1] * _excess(left, own["capacity"] * ROUNDING - self.load)
        group_room = (self.group_limit - self.group_hours).take(self.link)
        overtime = _excess(hours + group_extra.take(trip), group_room.take(trip))
        overtime += _excess(hours, (own["longest_trip"] * ROUNDING - self.trip_hours).take(trip))
        if self.most > 1:
            vehicle_room = (self.vehicle_limit - self.vehicle_hours).take(self.runs_on)
            overtime += _excess(hours, vehicle_room.take(trip))
        hour_price = weight[:, :1] * problem.van_scheduler.per_hour
        price = price + charge.take(trip) + overtime * hour_price

        is_real = node != self.dummy[:, 0]
        spot = super().choose(node, legs, price, weight)
        node, at, chosen = node[is_real], spot[is_real], trip.take(spot[is_real])
        added = hours.take(at)
        self.leg_hours.put(node, leaving.take(at))
        self.leg_hours.put(at, arriving.take(at))
        self.empty.put(chosen, False)
        self.trip_hours.flat[chosen] += added
        self.load.flat[chosen] += left.take(chosen)
        self.vehicle_hours.flat[self.runs_on.take(chosen)] += added
        self.trips_run.flat[self.runs_on.take(chosen)] += 1
        self.group_hours.flat[self.link.take(chosen)] += added + group_extra.take(chosen)
        return spot

    def trip_order(self) -> Array:
        """List the trips vehicle by vehicle, which `scheduling.share_out` counts on."""
        return self.home * self.most + self.vehicle


def _over(used: Array, limit: Array) -> Array:
    """[row]: the total above the limits."""
    return np.maximum(used - limit, 0).reshape(len(used), -1).sum(axis=1)


def _excess(added: Array, room: Array) -> Array:
    """By how much more a limit is overrun."""
    return np.maximum(added - room, 0) - np.maximum(-room, 0)
