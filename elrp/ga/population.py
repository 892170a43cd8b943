"""A whole population as arrays, with the individual on the first axis (§7.2)."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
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
        return Population(*(getattr(self, field.name)[chosen].copy() for field in fields(self)))

    def __setitem__(self, chosen: Any, others: "Population") -> None:
        for field in fields(self):
            getattr(self, field.name)[chosen] = getattr(others, field.name)

    @staticmethod
    def join(parts: Sequence["Population"]) -> "Population":
        """Several populations as one."""
        names = [field.name for field in fields(Population)]
        return Population(*(np.concatenate([getattr(p, name) for p in parts]) for name in names))

    def plan(self, instance: Instance, individual: int | None = None) -> Plan:
        """The plan of one individual: the cheapest, unless another is named."""
        i = int(self.cost.argmin()) if individual is None else individual
        first = _routing(self.depots[i], self.trucks[i], self.truck_turns[i], self.truck_starts[i])
        second = _routing(self.genes[i], self.vans[i], self.van_turns[i], self.van_starts[i])
        return to_plan(instance, self.cost[i], first, second)


def _routing(homes: Array, vehicles: Array, turns: Array, starts: Array) -> Routing:
    periods = []
    for home, turn, start in zip(homes.T.tolist(), turns.T.tolist(), starts.T.tolist()):
        trips: list[tuple[int, list[int]]] = []
        for _, _, stop in sorted((home[s], turn[s], s) for s in range(len(home)) if turn[s] >= 0):
            if start[stop]:
                trips.append((home[stop], []))
            trips[-1][1].append(stop)
        periods.append(trips)
    return Routing({f: v for f, v in enumerate(vehicles.tolist()) if v != CLOSED}, periods)


def loads(homes: Array, needs: Array, facilities: int) -> Array:
    """[individual, facility, period]: the sum of `needs` over the stops of each facility.

    `homes` is [individual, stop, period], and `needs` is that or [stop, period].
    """
    individuals, _, periods = homes.shape
    cell = (np.arange(individuals)[:, None, None] * facilities + homes) * periods
    cell += np.arange(periods)
    weights = np.broadcast_to(needs, homes.shape).ravel()
    total = np.bincount(cell.ravel(), weights, individuals * facilities * periods)
    return total.reshape(individuals, facilities, periods)


def diversity(instance: Instance, genes: Array) -> float:
    """The share of deliveries that two different individuals give to different centres."""
    size, cells = len(genes), int(instance.visited.sum())
    if size < 2 or cells == 0:
        return 0.0
    counts = np.bincount((genes[:, instance.visited] * cells + np.arange(cells)).ravel())
    agreeing_pairs = int((counts * (counts - 1)).sum())
    return 1 - agreeing_pairs / (cells * size * (size - 1))
