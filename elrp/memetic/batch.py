"""Many sets of van trips in the same arrays, so that one numpy call works on them all.

A row of the batch holds one piece. Its nodes are its customers, then one head for each trip that it
may run. A trip is a ring: from its head through its customers and back. The last head is a dummy,
which fills short lists. Nodes, trips and limits are numbered right through all the rows, so that a
lookup needs no row number.
"""

from typing import TYPE_CHECKING

import numpy as np

from elrp.instance import ROUNDING, Array
from elrp.memetic.network import Chains, Trip
from elrp.memetic.pieces import Job, Piece

if TYPE_CHECKING:
    from elrp.memetic.problem import Problem

NEVER = 1e30  # the price of a position that does not exist
OVERLOOKED = 1e24  # and of one that is taken only if there is no other
# The pieces of a job share the room under a limit in proportion to their claims on it.
IDLE_CLAIM = 1e-6  # of a piece that does not use the limit, beside 1 for a piece that does
WINNING_CLAIM = 1e6  # of the piece that is given a whole overload to remove
LEAST_DRAW = 0.01  # keeps the random factor of a claim above zero
UNEVENNESS = 3  # the power of that factor: the higher, the more of the room goes to one piece


class Batch:
    """The arrays of `state` are the solutions. `measure` derives the rest from them."""

    def __init__(
        self, problem: "Problem", jobs: list[Job], pieces: list[Piece], spare_trips: int
    ) -> None:
        self.problem, self.jobs, self.pieces = problem, jobs, pieces
        self.job = np.array([piece.job for piece in pieces])  # [row]
        self.at = Chains([job.chain for job in jobs], self.job.tolist())
        tours = [[jobs[piece.job].trips[n] for n in piece.trips] for piece in pieces]
        members = [
            [*(stop for _, stops in own for stop in stops), *piece.waiting]
            for own, piece in zip(tours, pieces)
        ]
        self.count = np.array([len(own) for own in members])  # [row]: its customers
        self.size = size = max(int(self.count.max()), 1)  # the first head's column
        self.slots = slots = max(map(len, tours)) + spare_trips + 1

        self.row = np.arange(len(pieces))[:, None]
        self.node = np.arange(len(pieces) * (size + slots)).reshape(len(pieces), -1)
        self.heads, self.dummy = self.node[:, size:].copy(), self.node[:, -1:].copy()
        self.nowhere = self.row * slots + slots - 1  # the trip of a customer who is on none
        self.wanted = np.arange(size + slots) < self.count[:, None]  # [row, node]
        self.customer = np.zeros(self.node.shape, dtype=int)
        self.customer[self.wanted] = [stop for own in members for stop in own]
        period = np.array([job.period for job in jobs])[self.job, None]
        self.need = problem.instance.demand[self.customer, period] * self.wanted
        first, free = len(problem.instance.centres), len(problem.out_of) - 1
        self.place = np.where(self.wanted, first + self.customer, free)  # a row of the costs

        ways = problem.round_trip[self.at.centres[:, :, None], self.customer[:, None]]
        ways[~(self.at.real[:, :, None] & self.wanted[:, None])] = NEVER  # [row, link, node]
        self.reach = ways.min(axis=1) * self.wanted  # from the nearest centre, and back
        self.near = np.argsort(ways.min(axis=2), axis=1, kind="stable")  # [row, rank]: links
        self.offered = np.clip(self.at.count, 1, spare_trips)[:, None]

        self.after = self.node.copy()  # [row, node]: the next node on the ring
        self.trip = np.where(self.node < self.heads[:, :1], self.nowhere, 0)  # [row, node]
        self.trip[:, size:] = self.row * slots + np.arange(slots)
        self.home = np.zeros((len(pieces), slots), dtype=int)  # [row, trip]: a link of the chain
        self.state = [self.after, self.trip, self.home]
        self._link_trips(tours)

        # [row, limit]: the van trips, then the chain's limits
        self.capacity = np.hstack([np.zeros(self.home.shape), self.at.limits * ROUNDING])
        first_limit = self.row * self.capacity.shape[1]
        self.chain_limits = (self.at.draws_on + slots + first_limit).reshape(3, -1)
        self.draws_on = np.empty((4, *self.home.shape), dtype=int)  # each trip's four limits
        self.draws_on[0] = first_limit + np.arange(slots)

    def _link_trips(self, tours: list[list[Trip]]) -> None:
        """Make the rings. Customers are numbered trip by trip, so most are followed by the next."""
        link_of = [{link.centre: n for n, link in enumerate(job.chain.links)} for job in self.jobs]
        is_used = np.arange(self.slots) < np.array([len(own) for own in tours])[:, None]
        lengths = np.zeros(self.home.shape, dtype=int)
        lengths[is_used] = [len(stops) for own in tours for _, stops in own]
        homes = (link_of[job][centre] for job, own in zip(self.job, tours) for centre, _ in own)
        self.home[is_used] = list(homes)
        is_placed = np.arange(self.node.shape[1]) < lengths.sum(axis=1, keepdims=True)
        self.after[is_placed] += 1
        self.trip[is_placed] = np.arange(lengths.size).repeat(lengths.ravel())
        ends = self.node[:, :1] + lengths.cumsum(axis=1)
        self.after.put(ends[is_used] - 1, self.heads[is_used])
        self.after.put(self.heads[is_used], (ends - lengths)[is_used])

    def by_job(self, values: Array) -> Array:
        """From [row, ...] to [job, ...], by adding up the pieces."""
        total = np.zeros((len(self.jobs), *values.shape[1:]))
        np.add.at(total, self.job, values)
        return total

    def shared(self, limits: Array, used: Array, rng: np.random.Generator) -> Array:
        """[row, limit]: what a piece uses, and a random part of the room that its job has left.

        If every piece keeps within its own, the job keeps within the limit.
        """
        room = limits - self.by_job(used)[self.job]
        interest = IDLE_CLAIM + (used > 0)
        draw = (LEAST_DRAW + rng.random(used.shape)) ** UNEVENNESS
        claim = interest * draw
        # A small part of an overload cannot be removed, so one piece gets it all, and all the room.
        is_involved = ((room < 0) & (used > 0)).reshape(len(used), -1).any(axis=1)
        luck, most = is_involved * rng.random(len(used)), np.zeros(len(self.jobs))
        np.maximum.at(most, self.job, luck)
        is_chosen = is_involved & (luck == most[self.job])
        claim[is_chosen] += WINNING_CLAIM * ((room > 0) | (used > 0))[is_chosen]
        return used + room * claim / self.by_job(claim)[self.job]

    def share_limits(self, rng: np.random.Generator) -> None:
        """Divide each limit of the chain among the pieces of a job."""
        self.measure()
        limits, used = self.capacity[:, self.slots :], self.used[:, self.slots :]
        limits[:] = self.shared(limits, used, rng)

    def offer_new_trips(self, rng: np.random.Generator) -> None:
        """Share out the empty trips among the near centres, starting with a random one."""
        empty = self.after[:, self.size :] == self.heads
        turns = empty.cumsum(axis=1) + rng.integers(2**20)
        np.copyto(self.home, self.near[self.row, turns % self.offered], where=empty)

    def measure(self) -> None:
        """Work out each node's onward arc, and the room left under each limit."""
        self.link = link = self.home + self.row * self.at.real.shape[1]
        self.place[:, self.size : -1] = self.at.centres.take(link[:, :-1])
        self.leg = self.place * len(self.problem.out_of) + self.place.take(self.after)
        self.arc = self.problem.out_of.take(self.leg)
        self.empty = self.after[:, self.size :] == self.heads
        self.trip_cost = self.at.trip_cost.take(link)
        self.capacity[:, : self.slots] = self.at.van_capacity.take(link) * ROUNDING
        self.draws_on[1:] = self.chain_limits.take(link, axis=1)
        load = self.by_trip(self.need).ravel()
        used = np.bincount(self.draws_on.ravel(), np.tile(load, 4), self.capacity.size)
        self.used = used.reshape(self.capacity.shape)
        self.room = self.capacity - self.used

    def by_trip(self, values: Array) -> Array:
        """From [row, node] to [row, trip], by adding up. Nothing counts that is on no trip."""
        total = np.bincount(self.trip.ravel(), values.ravel(), self.home.size)
        total[self.slots - 1 :: self.slots] = 0
        return total.reshape(self.home.shape)

    def score(self) -> tuple[Array, Array]:
        """The cost [row], and the overload [row, (of van trips, of the chain)]."""
        self.measure()
        cost = self.arc.sum(axis=1, dtype=float) + (self.trip_cost * ~self.empty).sum(axis=1)
        return cost, np.add.reduceat(np.maximum(-self.room, 0), [0, self.slots], axis=1)

    def remove(self, leaving: Array) -> None:
        """Take out the customers marked in `leaving` [row, node], and close the rings."""
        after = self.after.ravel()
        before = np.flatnonzero(leaving.take(after) & ~leaving.ravel())
        onward = after[before]
        while (gone := leaving.take(onward)).any():
            onward = np.where(gone, after[onward], onward)
        after[before] = onward
        np.copyto(self.after, self.node, where=leaving)
        np.copyto(self.trip, self.nowhere, where=leaving)

    def queue(self, waiting: Array, keys: Array) -> Array:
        """[turn, row]: the `waiting` nodes from the lowest key up, padded with the dummy."""
        count, nodes = waiting.sum(axis=1), np.flatnonzero(waiting)
        nodes = nodes[np.lexsort((keys.take(nodes), nodes // waiting.shape[1]))]
        queue = self.dummy.repeat(count.max(), axis=1)
        queue[np.arange(count.max()) < count[:, None]] = nodes
        return queue.T.copy()

    def insert(
        self,
        queue: Array,
        weight: Array,
        overlooked: Array | None = None,
        discount: float = 1,
        multipliers: Array | None = None,
    ) -> None:
        """Put each customer of `queue` [turn, row] where it adds least cost and overload.

        `weight` is [row, 2], the price of a unit of each kind of overload. No customer goes
        straight after an `overlooked` node, and a new trip is priced at `discount` times its cost.
        The Lagrange `multipliers` [row, limit] are a price on every unit, overload or not.
        """
        self.measure()
        problem, size, dummy = self.problem, self.size, self.dummy[:, 0]
        prices = weight.astype("f4").repeat([self.slots, self.room.shape[1] - self.slots], axis=1)
        saved = self.arc.copy()  # by following a node: its present onward arc
        saved[:, size:] -= self.trip_cost * self.empty
        if overlooked is not None:
            saved[overlooked] = -OVERLOOKED
        factor = np.ones(saved.shape, dtype="f4")
        factor[:, size:][self.empty] = discount
        room, draws_on = self.room.astype("f4"), self.draws_on.reshape(4, -1)
        after, trip = self.after.ravel(), self.trip.ravel()
        cost_rows = self.place.take(queue)[:, :, None] * len(problem.out_of)
        needs = self.need.take(queue).astype("f4")[:, :, None]

        for node, cost_row, need in zip(queue, cost_rows, needs):
            excess = np.minimum(np.maximum(need - room, 0), need) * prices
            if multipliers is not None:
                excess += need * multipliers
            penalty = excess.take(self.draws_on).sum(axis=0)  # [row, trip]
            penalty[:, -1] = NEVER
            legs = cost_row + self.place  # [row, node]: between the customer and each node
            arriving = problem.into.take(legs)
            leaving = arriving if problem.into is problem.out_of else problem.out_of.take(legs)
            leaving = leaving.take(self.after)
            price = arriving + leaving
            price -= saved
            price *= factor
            price += penalty.take(self.trip)
            spot = np.where(node == dummy, dummy, self.choose(node, legs, price, weight))

            after[node], after[spot] = after[spot], node
            trip[node] = chosen = trip[spot]
            saved.put(node, leaving.take(spot))
            saved.put(spot, arriving.take(spot))
            factor.put(spot, 1)
            room.ravel()[draws_on.take(chosen, axis=1)] -= need[:, 0]

    def choose(self, node: Array, legs: Array, price: Array, weight: Array) -> Array:
        """[row]: the node that each customer shall follow, given its `price` after each node."""
        return price.argmin(axis=1) + self.node[:, 0]

    def trip_order(self) -> Array:
        """[row, trip]: a job lists its trips from the lowest of these up."""
        return self.home

    def trips(self) -> list[list[Trip]]:
        """Each job's trips, as (centre, customers)."""
        after, customer = self.after.ravel().tolist(), self.customer.ravel().tolist()
        row, slot = np.nonzero(self.after[:, self.size :] != self.heads)
        order = np.argsort(self.trip_order()[row, slot], kind="stable")
        row, slot = row[order], slot[order]
        centres = self.at.centres[row, self.home[row, slot]].tolist()
        found: list[list[Trip]] = [[] for _ in self.jobs]
        for job, centre, head in zip(self.job[row], centres, self.heads[row, slot].tolist()):
            stops, node = [], after[head]
            while node != head:
                stops.append(customer[node])
                node = after[node]
            found[job].append((centre, tuple(stops)))
        return found

    def totals(self) -> tuple[Array, Array]:
        """[job]: the cost in full precision, and the overload against the limits undivided."""
        self.measure()
        is_driven = self.after != self.node
        legs = self.place[is_driven], self.place.take(self.after[is_driven])
        arcs = np.zeros(self.node.shape)
        arcs[is_driven] = self.problem.van_costs[legs]
        cost = arcs.sum(axis=1) + (self.trip_cost * ~self.empty).sum(axis=1)
        of_vans = np.maximum(-self.room[:, : self.slots], 0).sum(axis=1)
        used = self.by_job(self.used[:, self.slots :])[self.job]
        of_chain = np.zeros(len(self.jobs))
        of_chain[self.job] = np.maximum(used - self.at.limits * ROUNDING, 0).sum(axis=1)
        return self.by_job(cost), self.by_job(of_vans) + of_chain
