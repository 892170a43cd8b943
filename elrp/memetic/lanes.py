"""Many sets of van trips in the same arrays, so that one numpy call works on them all.

A lane is one period of one individual. Its nodes are the customers, then one head for each trip
that it may run, then a dummy. A trip is a ring: from its head through its customers and back.
Nodes, trips and limits are numbered right through all the lanes, so lookups need no lane.
"""

import numpy as np

from elrp.instance import ROUNDING, Array, Instance
from elrp.memetic.network import Chain, Chains, Trip

NEVER = 1e30  # the price of a position that does not exist


class Lanes:
    """`after`, `trip` and `home` are the solutions. `measure` derives the rest from them."""

    def __init__(
        self,
        instance: Instance,
        chains: list[Chain],
        periods: list[int],
        trips: list[list[Trip]],
        spare_trips: int,
    ) -> None:
        self.at = at = Chains(chains)
        self.customers = customers = len(instance.customers)
        slots = max(map(len, trips)) + spare_trips + 1  # the last is the dummy's, and holds nobody
        lanes, width = len(chains), customers + slots
        self.lane = lane = np.arange(lanes)[:, None]
        self.node = np.arange(lanes * width).reshape(lanes, width)
        self.heads, self.dummy = self.node[:, customers:].copy(), self.node[:, -1:].copy()
        self.nowhere = lane * slots + slots - 1  # the trip of a customer who is on none
        self.need = np.pad(instance.demand.T[periods], ((0, 0), (0, slots)))  # [lane, node]
        self.wanted = np.pad(instance.visited.T[periods], ((0, 0), (0, slots)))

        self.after = self.node.copy()  # [lane, node]: the next node on the ring
        self.trip = np.maximum(self.node - lane * width - customers, -1) % slots + lane * slots
        self.home = np.zeros((lanes, slots), dtype=int)  # [lane, trip]: a position in the chain
        self._thread(chains, trips)

        centres = len(instance.centres)
        self.costs = np.pad(instance.van_costs, (0, 1))  # the last place is the dummy's
        np.fill_diagonal(self.costs, 0)
        self.place = np.minimum(self.node - lane * width + centres, len(self.costs) - 1)
        # [customer, place]: the arcs out of and into each customer, and then the dummy
        self.out_of = self.costs[centres:].astype("f4")
        self.into = self.costs.T[centres:].astype("f4", order="C")
        self.into[-1, -1] = -2 * NEVER  # so the dummy, which pads short lists, follows itself

        # [lane, limit]: the van trips, then the chain's limits
        self.capacity = np.hstack([np.zeros((lanes, slots)), at.limits * ROUNDING])
        first_limit = lane * self.capacity.shape[1]
        self.chain_limits = (at.draws_on + slots + first_limit).reshape(3, -1)
        self.draws_on = np.empty((4, lanes, slots), dtype=int)  # each trip's four limits
        self.draws_on[0] = first_limit + np.arange(slots)

    def _thread(self, chains: list[Chain], trips: list[list[Trip]]) -> None:
        for lane, (chain, tours) in enumerate(zip(chains, trips)):
            position = {centre: n for n, centre in enumerate(chain.centres)}
            rings = [(self.customers + n, *stops) for n, (_, stops) in enumerate(tours)]
            nodes = [node for ring in rings for node in ring]
            following = [node for ring in rings for node in (*ring[1:], ring[0])]
            self.after[lane, nodes] = self.node[lane, following]
            self.trip[lane, nodes] = self.trip[lane, [ring[0] for ring in rings for _ in ring]]
            self.home[lane, : len(tours)] = [position[centre] for centre, _ in tours]

    def offer_new_trips(self, turn: int) -> None:
        """Share out the empty trips among the centres, starting with a different one each turn."""
        empty = self.after[:, self.customers :] == self.heads
        np.copyto(
            self.home,
            (empty.cumsum(axis=1) + turn) % np.maximum(self.at.count, 1)[:, None],
            where=empty,
        )

    def measure(self) -> None:
        """Work out each node's onward arc, and the room left under each limit."""
        slots = self.home.shape[1]
        centre = self.home + self.lane * self.at.real.shape[1]
        self.place[:, self.customers : -1] = self.at.centres.take(centre[:, :-1])
        self.next_place = self.place.take(self.after)
        self.arc = self.costs.take(self.place * len(self.costs) + self.next_place)
        self.empty = self.after[:, self.customers :] == self.heads
        self.trip_cost = self.at.trip_cost.take(centre)
        self.capacity[:, :slots] = self.at.van_capacity.take(centre) * ROUNDING
        self.draws_on[1:] = self.chain_limits.take(centre, axis=1)
        load = np.bincount(self.trip.ravel(), self.need.ravel(), self.home.size)
        load[slots - 1 :: slots] = 0
        used = np.bincount(self.draws_on.ravel(), np.tile(load, 4), self.capacity.size)
        self.room = self.capacity - used.reshape(self.capacity.shape)

    def score(self) -> tuple[Array, Array]:
        """The cost [lane], and the overload [lane, (of van trips, of the chain)]."""
        self.measure()
        cost = self.arc.sum(axis=1) + (self.trip_cost * ~self.empty).sum(axis=1)
        return cost, np.add.reduceat(np.maximum(-self.room, 0), [0, self.home.shape[1]], axis=1)

    def remove(self, leaving: Array) -> None:
        """Take out the customers marked in `leaving` [lane, node], and close the rings."""
        after = self.after.ravel()
        before = np.flatnonzero(leaving.take(after) > leaving.ravel())
        onward = after[before]
        while (gone := leaving.take(onward)).any():
            onward = np.where(gone, after[onward], onward)
        after[before] = onward
        np.copyto(self.after, self.node, where=leaving)
        np.copyto(self.trip, self.nowhere, where=leaving)

    def insert(
        self,
        queue: Array,
        weight: Array,
        overlooked: Array | bool = False,
        discount: float = 1,
        tolls: Array | None = None,
    ) -> None:
        """Put each customer of `queue` [turn, lane] where it adds least cost and overload.

        `weight` is [lane, 2], the price of a unit of each kind of overload. No customer goes
        straight after an `overlooked` node, and a new trip is priced at `discount` times its cost.
        `tolls` is [lane, limit]: a price on every unit, overload or not.
        """
        self.measure()
        slots, first = self.home.shape[1], self.node[:, 0]
        prices = weight.repeat([slots, self.room.shape[1] - slots], axis=1)
        here, there = (p + self.lane * len(self.costs) for p in (self.place, self.next_place))
        # What following a node saves: its present onward arc.
        saved = self.arc - overlooked * (NEVER / 1e6)
        saved[:, self.customers :] -= self.trip_cost * self.empty
        saved, draws_on = saved.astype("f4"), self.draws_on.reshape(4, -1)
        after, trip, room, onward = (a.ravel() for a in (self.after, self.trip, self.room, there))
        factor = np.ones(saved.shape, dtype="f4")
        factor[:, self.customers : -1][self.empty[:, :-1]] = discount
        rows = np.minimum(queue - first, self.customers)
        for node, row, need in zip(queue, rows, self.need.take(queue)[:, :, None]):
            excess = np.minimum(np.maximum(need - self.room, 0), need) * prices
            if tolls is not None:
                excess += need * tolls
            penalty = excess.astype("f4").take(self.draws_on).sum(axis=0)
            penalty[:, -1] = NEVER
            arriving, leaving = self.into.take(row, axis=0), self.out_of.take(row, axis=0)
            price = arriving.take(here)
            price += leaving.take(there)
            price -= saved
            price *= factor
            price += penalty.take(self.trip)
            spot = price.argmin(axis=1) + first

            after[node], after[spot] = after[spot], node
            trip[node] = chosen = trip[spot]
            onward[node], onward[spot] = onward[spot], here.take(node)
            saved.put(spot, arriving.take(here.take(spot)))
            saved.put(node, leaving.take(onward[node]))
            factor.put(spot, 1)
            room[draws_on.take(chosen, axis=1)] -= need[:, 0]

    def queue(self, waiting: Array, keys: Array) -> Array:
        """[turn, lane]: the `waiting` nodes from the lowest key up, padded with the dummy."""
        count = waiting.sum(axis=1)
        nodes = np.flatnonzero(waiting)
        nodes = nodes[np.lexsort((keys.take(nodes), nodes // waiting.shape[1]))]
        queue = self.dummy.repeat(count.max(), axis=1)
        queue[np.arange(count.max()) < count[:, None]] = nodes
        return queue.T.copy()

    def trips(self) -> list[list[Trip]]:
        """Each lane's trips, as (centre, customers)."""
        centres = np.take_along_axis(self.at.centres, self.home, axis=1).tolist()
        found: list[list[Trip]] = []
        for after, homes in zip((self.after - self.node[:, :1]).tolist(), centres):
            found.append([])
            for head, centre in enumerate(homes, start=self.customers):
                stops, node = [], after[head]
                while node != head:
                    stops.append(node)
                    node = after[node]
                if stops:
                    found[-1].append((centre, tuple(stops)))
        return found
