"""A network: the open sites, their vehicles, and each period's truck trips.

Once the network is fixed, each period is a routing problem for the vans alone, in which a
delivery draws on a chain of limits: its van trip, its centre, that centre's truck trip, its depot.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

Trip = tuple[int, tuple[int, ...]]  # (home, stops)
Supply = tuple[Trip, ...]  # the truck trips of one period
Fleet = tuple[tuple[int, int], ...]  # (open facility, its group of vehicles)


class Network(NamedTuple):
    """Everything but the van trips. Equal networks compare equal, as all their parts are sorted."""

    trucks: Fleet
    vans: Fleet
    supplies: tuple[Supply, ...]  # by period

    @property
    def fleet(self) -> tuple[Fleet, Fleet]:
        """What all periods share."""
        return self.trucks, self.vans

    @property
    def sites(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The open depots and centres, without their vehicles."""
        return tuple(depot for depot, _ in self.trucks), tuple(centre for centre, _ in self.vans)

    @property
    def shape(self) -> tuple:
        """The open depots, and the number of centres."""
        return self.sites[0], len(self.vans)


def supplied(supply: Supply) -> set[int]:
    """The centres at which the trucks call."""
    return {centre for _, centres in supply for centre in centres}


class Link(NamedTuple):
    """One centre in one period, with the limits on what it hands out."""

    centre: int
    group: int
    van_capacity: float
    trip_cost: float
    truckload: float  # on one trip, which is less than `truck_capacity` where loads are split
    capacity: float  # of the centre,
    truck_capacity: float  # of its truck trip,
    depot_capacity: float  # and of its depot
    truck_trip: int  # the position of the first link on the same truck trip,
    depot: int  # and of the first with the same depot


class Chain(NamedTuple):
    """One period of a network as the vans see it."""

    links: list[Link]
    throughput: float  # the most that can reach the vans
    cost: float  # the truck trips, and the use of all vehicles


class Chains:
    """Many chains as arrays [row, link], padded to one width with links that are not `real`.

    `limits` is [row, 3 × link]: the centres, then truck trips, then depots. `draws_on` is
    [3, row, link]: the column of `limits` that each link uses at each of those levels.
    `rows` says which chain each row has, if not one each.
    """

    def __init__(self, chains: list[Chain], rows: Sequence[int] | slice = slice(None)) -> None:
        count = np.array([len(chain.links) for chain in chains])
        width = max(int(count.max()), 1)
        real = np.arange(width) < count[:, None]
        table = np.zeros((*real.shape, len(Link._fields)))
        if real.any():
            table[real] = [link for chain in chains for link in chain.links]
        self.count, self.real = count[rows], real[rows]
        column = dict(zip(Link._fields, table[rows].transpose(2, 0, 1).copy()))

        self.centres, self.groups = column["centre"].astype(int), column["group"].astype(int)
        self.van_capacity, self.trip_cost = column["van_capacity"], column["trip_cost"]
        self.truckload = column["truckload"]
        levels = [column["capacity"], column["truck_capacity"], column["depot_capacity"]]
        self.limits = np.hstack(levels)
        own = np.broadcast_to(np.arange(width), self.real.shape)
        columns = [own, width + column["truck_trip"], 2 * width + column["depot"]]
        self.draws_on = np.array(columns, dtype=int)
        self.largest = np.min([self.van_capacity, *levels], axis=0)  # [row, link]: largest order
