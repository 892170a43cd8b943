"""Solving the model as printed, and asking which of its equations a plan breaks."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from elrp.check import cost_split
from elrp.errors import InputError
from elrp.instance import Array, Instance, refuse_extensions
from elrp.language import tr
from elrp.milp.equations import FAMILIES, objective
from elrp.milp.model import Model, Outcome, chosen, require_buildable
from elrp.milp.symbols import Symbols
from elrp.plan import Plan, Routing, to_plan
from elrp.result import Report

TINY = 8  # up to so many stops, all subtour rows are written out; above, they come when violated
SUBTOURS = (6, 14)


class Breach(NamedTuple):
    """One row of one equation that a plan breaks. `where` is its indices, by id."""

    equation: int
    name: str  # in English; FAMILIES[equation].title is in the language in use
    where: tuple


class PrintedModel(Model):
    """Equations (1) to (32), less any families switched off by number in `without`."""

    def __init__(
        self, instance: Instance, seconds: float = np.inf, without: Collection[int] = ()
    ) -> None:
        require_buildable(instance, by_vehicle=True)
        if unknown := sorted(set(without) - set(FAMILIES)):
            raise InputError(
                tr("only equations 2 to 23 can be switched off, not {numbers}", numbers=unknown)
            )
        super().__init__(seconds)
        self.instance = instance
        self.symbols = s = Symbols(instance).declare(self)
        goal = objective(s)
        for column, cost in zip(goal.idxs, goal.vals):
            self.costs[column] += cost
        large = [number for number, stops in zip(SUBTOURS, (s.C, s.R)) if len(stops) > TINY]
        self.lazy = [number for number in large if number not in without]
        for number, family in FAMILIES.items():
            if number not in (*without, *large):
                self._add_rows(number, family.rows(s))

    def optimise(self, report: Report | None = None) -> Outcome:
        """Solve, forbid the subtours that appear, and solve again until there are none."""
        bound = 0.0
        while True:
            outcome = super().optimise(report)
            bound = max(bound, outcome.bound)
            loops = {} if outcome.values is None else self._subtours(outcome.values)
            if not loops:
                return outcome._replace(bound=min(bound, outcome.cost))
            self.progress.clear()  # those were no plans
            unfinished = Outcome(None, np.inf, bound, interrupted=outcome.interrupted)
            if not outcome.optimal or outcome.interrupted:
                return unfinished
            try:
                for number, parts in loops.items():
                    self._add_rows(number, FAMILIES[number].rows(self.symbols, parts))
            except TimeoutError:
                return unfinished

    def plan(self, values: Array) -> Plan:
        """The solution as a plan, priced by equation (1). All the families must be on.

        The equations let a truck pass through a centre that delivers nothing, which the
        operating rules forbid, so such a call is left out.
        """
        s = self.symbols
        van_tours = list(_tours(chosen(s.n, values)))
        working = {(i, t) for _, t, tour in van_tours for i in tour if i in s.R}
        truck_tours = [
            (v, t, [i for i in tour if i in s.D or (i, t) in working])
            for v, t, tour in _tours(chosen(s.m, values))
        ]
        first, second = _routing(truck_tours, "D", len(s.T)), _routing(van_tours, "R", len(s.T))
        plan = to_plan(self.instance, 0, first, second)
        return replace(plan, cost=float(objective(Symbols(self.instance).read(plan))))

    def _add_rows(self, number: int, rows: Iterable) -> None:
        for where, constraint in rows:
            self.add(f"eq{number}", where, constraint)

    def _subtours(self, values: Array) -> dict[int, list[tuple[str, ...]]]:
        """For each family that is added lazily, the loops that pass no facility."""
        s = self.symbols
        found = {}
        for number, arcs, homes in ((6, s.n, set(s.R)), (14, s.m, set(s.D))):
            tours = _tours(chosen(arcs, values))
            loops = {tuple(sorted(tour)) for _, _, tour in tours if homes.isdisjoint(tour)}
            if loops and number in self.lazy:
                found[number] = sorted(loops)
        return found


def broken_equations(instance: Instance, plan: Plan) -> list[Breach]:
    """Every row of equations (2) to (23) that the plan breaks.

    A plan is made of trips from home, so it has no subtour to break (6) or (14) with.
    """
    refuse_extensions(instance, "milp")
    cost_split(instance, plan)  # refuses a plan for another instance
    s = Symbols(instance).read(plan)
    return [
        Breach(number, family.name, tuple(s.records[i].id if i in s.records else i for i in where))
        for number, family in FAMILIES.items()
        if number not in SUBTOURS
        for where, holds in family.rows(s)
        if not holds
    ]


def _tours(arcs: Iterable[tuple]) -> Iterator[tuple[str, int, list[str]]]:
    """(vehicle, period, places) for each closed loop among the arcs (i, j, vehicle, t)."""
    following: dict[tuple[str, int], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for i, j, vehicle, t in arcs:
        following[vehicle, t][i].append(j)
    for (vehicle, t), exits in following.items():
        for place in list(exits):
            tour = []
            while exits[place]:
                tour.append(place)
                place = exits[place].pop()
            if tour:
                yield vehicle, t, tour


def _routing(tours: list[tuple[str, int, list[str]]], home_letter: str, periods: int) -> Routing:
    vehicles: dict[int, int] = {}
    trips: list[list[tuple[int, list[int]]]] = [[] for _ in range(periods)]
    for vehicle, t, tour in tours:
        at = [i[0] for i in tour].index(home_letter)
        home, *stops = (int(i[1:]) - 1 for i in tour[at:] + tour[:at])
        if stops:
            vehicles[home] = int(vehicle[1:]) - 1
            trips[t - 1].append((home, stops))
    return Routing(vehicles, trips)
