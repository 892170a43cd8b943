"""What both echelons of the operating model decide: sites, vehicles, and who serves whom."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from elrp.instance import ROUNDING, Array, Echelon
from elrp.milp.model import Model, Variables, chosen, total
from elrp.sites import Choice


class EchelonModel:
    """One echelon, but for its trips. Indices are facility f, kind k, stop s and period t.

    Equal vehicles form one kind, so the model never tells two of them apart: that would only
    multiply its solutions. Loads are in `unit`s, and no capacity exceeds the peak demand, which
    keeps the numbers in the range that a solver's tolerances suit.
    """

    def __init__(
        self, model: Model, name: str, echelon: Echelon, choice: Choice, totals: Array, unit: float
    ) -> None:
        self.whole = model
        self.name = name
        self.echelon = echelon
        self.totals = totals / unit  # [period]: all the demand
        self.sites = choice.allowed
        self.kinds = range(len(echelon.kinds))
        typical = [kind[0] for kind in echelon.kinds]  # one vehicle of each kind
        self.capacity = (np.minimum(echelon.capacity, totals.max()) / unit).tolist()
        self.carries = (np.minimum(echelon.vehicle_capacity[typical], totals.max()) / unit).tolist()
        self.trip_cost = echelon.trip_cost[typical].tolist()

        self.opens = self.variables("open", {(f,): echelon.opening_cost[f] for f in self.sites})
        self.has = self.variables("has", product(self.sites, self.kinds))
        uses = product(self.sites, self.kinds, range(len(totals)))
        period_cost = echelon.period_cost[typical]
        self.runs = self.variables("runs", {(f, k, t): period_cost[k] for f, k, t in uses})
        self.serves: Variables = {}  # [facility, stop, period]
        for f in self.sites:
            vehicles = total(self.has[f, k] for k in self.kinds)
            self.add("one_vehicle", (f,), vehicles == self.opens[f,])
        for f in choice.required:
            self.add("must_open", (f,), self.opens[f,] >= 1)
        for k, kind in enumerate(echelon.kinds):
            self.add("fleet", (k,), total(self.has[f, k] for f in self.sites) <= len(kind))
        for (f, k, t), runs in self.runs.items():
            self.add("own_vehicle", (f, k, t), runs <= self.has[f, k])

    def variables(self, name: str, *arguments: Any, **options: Any) -> Variables:
        """Variables named after this echelon."""
        return self.whole.variables(f"{self.name}_{name}", *arguments, **options)

    def add(self, name: str, where: tuple, constraint: Any) -> None:
        """A row named after this echelon."""
        self.whole.add(f"{self.name}_{name}", where, constraint)

    def works(self, f: int, t: int) -> Any:
        """1 if the facility runs a trip in the period."""
        return total(self.runs[f, k, t] for k in self.kinds)

    def assign(self, t: int, visits: dict[int, Any]) -> None:
        """Each stop that is visited gets one facility, and a facility works if it has a stop."""
        self.serves |= self.variables("serves", product(self.sites, visits, [t]))
        for s, visited in visits.items():
            self.add("one_home", (s, t), total(self.serves[f, s, t] for f in self.sites) == visited)
        for f in self.sites:
            works = self.works(f, t)
            self.add("idle", (f, t), works <= total(self.serves[f, s, t] for s in visits))
            for s in visits:
                self.add("working", (f, s, t), self.serves[f, s, t] <= works)

    def limit(self, t: int, loads: dict[int, Any], trips: Any) -> None:
        """The capacities, and two counts that hold for whole plans but not for fractions."""
        for f, load in loads.items():
            self.add("capacity", (f, t), load <= self.capacity[f] * self.works(f, t))
        if demand := float(self.totals[t]) / ROUNDING**2:
            largest = np.cumsum(sorted((self.capacity[f] for f in self.sites), reverse=True))
            fewest = int((largest < demand).sum()) + 1
            self.add("fewest_sites", (t,), total(self.works(f, t) for f in self.sites) >= fewest)
            self.add("fewest_trips", (t,), trips >= float(np.ceil(demand / max(self.carries))))

    def fleet(self, values: Array) -> dict[int, int]:
        """Each open facility's vehicle in a solution."""
        free = [iter(kind) for kind in self.echelon.kinds]
        return {f: next(free[k]) for f, k in chosen(self.has, values)}

    def ones(self, kind_at: dict[int, int], t: int, trips: list) -> Iterator[Any]:
        """The variables that are 1 when these facilities run these trips in a period."""
        for f, k in kind_at.items():
            yield from (self.opens[f,], self.has[f, k])
        for f, stops in trips:
            yield self.runs[f, kind_at[f], t]
            yield from (self.serves[f, s, t] for s in stops)
