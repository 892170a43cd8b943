"""A whole population as arrays, with the individual on the first axis (§7.2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from elrp.instance import Array, Instance
from elrp.plan import Plan, Routing, to_plan

CLOSED = -1  # the vehicle of a facility that is not open


@dataclass
class Population:
    """The six substrings of every individual, three for each echelon, and its cost.

    A route is held as each stop's turn at its facility: 0 if it is called at first, and -1 if it
    is not visited. `starts` marks the stops that begin a trip. A dead end costs infinity.
    """

    genes: Array  # [individual, customer, period]: the centre
    vans: Array  # [individual, centre]
    van_turns: Array  # [individual, customer, period]
    van_starts: Array  # [individual, customer, period]
    depots: Array  # [individual, centre, period]: the depot
    trucks: Array  # [individual, depot]
    truck_turns: Array  # [individual, centre, period]
    truck_starts: Array  # [individual, centre, period]
    cost: Array  # [individual]
    fell_back: Array  # [individual]: whether it needed our way out of a dead end

    def __len__(self) -> int:
        return len(self.cost)

    def __getitem__(self, chosen: Any) -> "Population":
        """A copy of the individuals chosen by a list of numbers or a mask."""
        numbers = np.arange(len(self))[chosen]
        return Population(*(array.take(numbers, axis=0) for array in vars(self).values()))

    def __setitem__(self, chosen: Any, others: "Population") -> None:
        for name, array in vars(self).items():
            array[chosen] = getattr(others, name)

    @staticmethod
    def join(parts: Sequence["Population"]) -> "Population":
        """Several populations as one."""
        by_field = zip(*(vars(part).values() for part in parts))
        return Population(*(np.concatenate(arrays) for arrays in by_field))

    def plan(self, instance: Instance, individual: int | None = None) -> Plan:
        """The plan of one individual: the cheapest, unless another is named."""
        i = int(self.cost.argmin()) if individual is None else individual
        first = _routing(self.depots[i], self.trucks[i], self.truck_turns[i], self.truck_starts[i])
        second = _routing(self.genes[i], self.vans[i], self.van_turns[i], self.van_starts[i])
        return to_plan(instance, self.cost[i], first, second)


def _routing(homes: Array, vehicles: Array, turns: Array, starts: Array) -> Routing:
    """One echelon of one individual, as lists of trips."""
    periods = []
    for home, turn, start in zip(homes.T, turns.T, starts.T):
        line = np.lexsort((turn, home))  # the stops by facility, and then by turn
        line = line[turn[line] >= 0]
        stops = line.tolist()
        cuts = [*np.flatnonzero(start[line]).tolist(), len(line)]
        periods.append([(int(home[stops[a]]), stops[a:b]) for a, b in pairwise(cuts)])
    return Routing({f: v for f, v in enumerate(vehicles.tolist()) if v != CLOSED}, periods)


def loads(homes: Array, needs: Array, facilities: int) -> Array:
    """[individual, facility, period]: the sum of `needs` over the stops of each facility.

    `homes` is [individual, stop, period], and `needs` is that or [stop, period].
    """
    individuals, _, periods = homes.shape
    weights = np.full(homes.shape, needs, dtype=float)
    size = individuals * facilities * periods
    total = np.bincount(cells(homes, facilities).ravel(), weights.ravel(), size)
    return total.reshape(individuals, facilities, periods)


def cells(homes: Array, facilities: int) -> Array:
    """Where each entry of `homes` falls in an array [individual, facility, period], flattened."""
    cell = homes * homes.shape[2]
    cell += _first_cells(*homes.shape, facilities)
    return cell


@lru_cache(16)
def _first_cells(individuals: int, stops: int, periods: int, facilities: int) -> Array:
    """The cells of facility 0, in full: numpy is slow to broadcast over a short last axis."""
    firsts = np.arange(individuals)[:, None, None] * facilities * periods + np.arange(periods)
    return firsts.repeat(stops, axis=1)


def diversity(instance: Instance, genes: Array) -> float:
    """The share of deliveries that two different individuals give to different centres."""
    size = len(genes)
    deliveries = int(instance.visited.sum())
    if size < 2 or deliveries == 0:
        return 0.0
    delivered = genes.reshape(size, -1).compress(instance.visited.ravel(), axis=1)
    # For each centre and delivery, how many individuals give that delivery to that centre.
    counts = np.bincount((delivered * deliveries + np.arange(deliveries)).ravel())
    agreeing_pairs = int(counts @ counts) - size * deliveries
    return 1 - agreeing_pairs / (deliveries * size * (size - 1))
