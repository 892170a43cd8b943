"""The operating rules as a MILP: two echelons, joined by the loads of the centres."""

import numpy as np

from elrp.instance import Array, Instance
from elrp.milp.echelon import EchelonModel
from elrp.milp.enumerated import Enumerated, groups_that_fit
from elrp.milp.flows import Flows
from elrp.milp.model import Model, require_buildable, total
from elrp.plan import Plan, Routing, to_plan, to_routings
from elrp.sites import Sites, sites

MOST_ENUMERATED = 40_000  # trip variables over the horizon; beyond, vans get flows as trucks do
MOST_TRACED = 8_000  # variables that follow single orders through the first echelon


class OperatingModel(Model):
    """The problem that the checker checks."""

    def __init__(
        self, instance: Instance, seconds: float = np.inf, choice: Sites | None = None
    ) -> None:
        require_buildable(instance, by_vehicle=False)
        super().__init__(seconds)
        self.instance = instance
        choice = choice or sites(instance)
        totals = instance.demand.sum(axis=0)
        self.unit = 2.0 ** int(np.log2(instance.demand.max() / 16 or 1))  # exact to divide by
        self.trucks = EchelonModel(self, "truck", instance.first, choice.depots, totals, self.unit)
        self.vans = EchelonModel(self, "van", instance.second, choice.centres, totals, self.unit)
        self.truck_trips: list[Flows] = []
        self.van_trips: list[Flows | Enumerated] = []
        for t in range(instance.periods):
            self._add_period(t)

    def _add_period(self, t: int) -> None:
        vans, trucks = self.vans, self.trucks
        customers = np.flatnonzero(self.instance.visited[:, t]).tolist()
        needs = {c: float(self.instance.demand[c, t] / self.unit) for c in customers}
        # An order so light that the solver takes it for nothing cannot rule out a subtour.
        light = min(needs.values(), default=np.inf) < 1e-4 * max(trucks.carries + vans.carries)
        light |= not any(needs.values())
        vans.assign(t, dict.fromkeys(customers, 1))
        copies = max(len(vans.sites), 1) * len(vans.kinds) * self.instance.periods
        groups = groups_that_fit(needs, max(vans.carries), MOST_ENUMERATED // copies)
        deliveries: Flows | Enumerated
        if groups is not None:
            deliveries = Enumerated(vans, t, needs, groups)
        else:
            deliveries = Flows(vans, t, needs, dict.fromkeys(customers, 1), light)
            for r, load in deliveries.loads.items():  # implied for whole solutions; cuts fractions
                ordered = total(needs[c] * vans.serves[r, c, t] for c in needs)
                vans.add("load", (r, t), load == ordered)
        vans.limit(t, deliveries.loads, deliveries.trips)

        visits = {r: vans.works(r, t) for r in vans.sites}
        trucks.assign(t, visits)
        supply = Flows(trucks, t, deliveries.loads, visits, light)
        trucks.limit(t, supply.loads, supply.trips)
        if len(needs) * len(supply.load) * self.instance.periods <= MOST_TRACED:
            supply.trace(needs, {(r, c): vans.serves[r, c, t] for r in vans.sites for c in needs})
        self.van_trips.append(deliveries)
        self.truck_trips.append(supply)

    def plan(self, values: Array) -> Plan:
        """The solution as a plan, at the cost of the objective."""
        first = Routing(self.trucks.fleet(values), [p.read(values) for p in self.truck_trips])
        second = Routing(self.vans.fleet(values), [p.read(values) for p in self.van_trips])
        return to_plan(self.instance, (values * self.costs).sum(), first, second)

    def start_from(self, plan: Plan) -> None:
        """Offer a feasible plan as the first solution."""
        values: dict[int, float] = {}
        echelons: tuple = ((self.trucks, self.truck_trips), (self.vans, self.van_trips))
        for (model, periods), routing in zip(echelons, to_routings(self.instance, plan)):
            kind_of = {vehicle: k for k, kind in enumerate(model.echelon.kinds) for vehicle in kind}
            kind_at = {f: kind_of[vehicle] for f, vehicle in routing.vehicles.items()}
            for t, trips in enumerate(map(list, routing.trips)):
                values |= {variable.index: 1 for variable in model.ones(kind_at, t, trips)}
                values |= {variable.index: n for variable, n in periods[t].write(kind_at, trips)}
        self.suggest(values)
        # With a good plan in hand, HiGHS's own searches for one only delay the proof.
        for search in ("rins", "rens", "root_reduced_cost"):
            self.highs.setOptionValue(f"mip_heuristic_run_{search}", False)
