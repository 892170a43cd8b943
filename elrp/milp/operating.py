"""The operating rules as a MILP: two echelons, joined by the loads of the centres.

`EchelonModel` decides an echelon's sites, vehicles, and who serves whom. One period's trips are
either `Enumerated`, which gives much the tighter bound but only while they are few, or `Flows`.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise, permutations, product
from math import fsum
from typing import Any

import numpy as np

from elrp.instance import ROUNDING, Array, Echelon, Instance
from elrp.milp.model import Model, Variables, chosen, require_buildable, total
from elrp.plan import Plan, Routing, to_plan, to_routings
from elrp.sites import Choice, Sites, sites

MOST_ENUMERATED = 40_000  # trip variables over the horizon; beyond, vans get flows as trucks do
MOST_TRACED = 8_000  # variables that follow single orders through the first echelon
MOST_PAIR_ROWS = 8_000  # rows that keep two neighbours on a trip at one facility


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


def groups_that_fit(needs: dict[int, float], capacity: float, most: int) -> list[tuple] | None:
    """Every set of stops that one trip can serve, smaller sets first; None if over `most`."""
    groups: list[tuple] = [()]
    for group in groups:  # the list grows as we go
        room = capacity * ROUNDING - fsum(needs[s] for s in group)
        groups += [(*group, s) for s in needs if needs[s] <= room and (not group or s > group[-1])]
        if len(groups) > most:
            return None
    return groups[1:]


class Enumerated:
    """One period's trips, with a variable for each facility, kind of vehicle and set of stops."""

    def __init__(self, model: EchelonModel, t: int, needs: dict, groups: list[tuple]) -> None:
        self.costs = model.echelon.costs
        self.shift = len(model.echelon.facilities)  # from a stop's number to its row of the costs
        self.paths: dict[tuple, Array] = {}
        prices = {}
        for group in groups:
            model.whole.require_time()
            load = fsum(needs[s] for s in group)
            tours = self._cheapest_tours(group)
            for f, k in product(model.sites, model.kinds):
                if load <= min(model.capacity[f], model.carries[k]) * ROUNDING:
                    prices[f, k, group] = tours[f] + model.trip_cost[k]
        self.taken = model.variables(f"trip{t}", prices)

        calling = defaultdict(list)
        for (f, k, group), taken in self.taken.items():
            for s in group:
                calling[f, k, s].append(taken)
        for f, s in product(model.sites, needs):
            by_kind = [total(calling[f, k, s]) for k in model.kinds]
            model.add("one_trip", (f, s, t), total(by_kind) == model.serves[f, s, t])
            if len(by_kind) > 1:
                for k in model.kinds:
                    model.add("right_kind", (f, k, s, t), by_kind[k] <= model.runs[f, k, t])
        self.loads = {
            f: total(need * model.serves[f, s, t] for s, need in needs.items()) for f in model.sites
        }
        self.trips = total(self.taken.values())

    def _cheapest_tours(self, group: tuple) -> list[float]:
        """Held and Karp's recursion. `paths[group]` is [last stop, facility]: the cost so far."""
        places = np.array(group) + self.shift
        paths = self.costs[: self.shift, places].T
        if len(group) > 1:
            paths = np.array([self._arrivals(group, n).min(axis=0) for n in range(len(group))])
        self.paths[group] = paths
        return list((paths + self.costs[places, : self.shift]).min(axis=0))

    def _arrivals(self, group: tuple, last: int) -> Array:
        """[stop before, facility]: the cost of visiting the group, ending at its member `last`."""
        rest = group[:last] + group[last + 1 :]
        arcs = self.costs[np.array(rest) + self.shift, group[last] + self.shift]
        return self.paths[rest] + arcs[:, None]

    def read(self, values: Array) -> list[tuple[int, list[int]]]:
        """The trips of a solution, each in its cheapest order."""
        trips = []
        for home, _, group in chosen(self.taken, values):
            stops: list[int] = []
            after = home
            while group:
                onward = self.costs[np.array(group) + self.shift, after]
                last = int((self.paths[group][:, home] + onward).argmin())
                stops.insert(0, group[last])
                after = group[last] + self.shift
                group = group[:last] + group[last + 1 :]
            trips.append((home, stops))
        return trips

    def write(self, kind_at: dict[int, int], trips: list) -> Iterator[tuple[Any, int]]:
        """The variables that these trips set, with their values."""
        return ((self.taken[f, kind_at[f], tuple(sorted(stops))], 1) for f, stops in trips)


class Flows:
    """One period's trips as arcs with a load on each. No arc belongs to a particular vehicle.

    A trip sets out with its whole load and leaves each stop's need there. So no loop can miss the
    facilities, unless its stops need nothing: `light` says that they may. `needs` and `visits` are
    numbers for customers, and expressions for centres. Places are rows of the cost matrix.
    """

    def __init__(self, model: EchelonModel, t: int, needs: dict, visits: dict, light: bool) -> None:
        self.model = model
        self.t = t
        self.shift = len(model.echelon.facilities)  # from a stop's number to its place
        self.stops = [self.shift + s for s in needs]
        self.visit = {self.shift + s: visited for s, visited in visits.items()}
        least = {self.shift + s: n if isinstance(n, float) else 0.0 for s, n in needs.items()}
        most = max(model.carries)
        pairs = list(permutations(self.stops, 2))
        pairs = [(i, j) for i, j in pairs if least[i] + least[j] <= most * ROUNDING]
        outward = [*product(model.sites, self.stops), *pairs]
        arcs = [*outward, *product(self.stops, model.sites)]
        self.x = model.variables(f"arc{t}", {arc: model.echelon.costs[arc] for arc in arcs})
        self.load = model.variables(f"load{t}", outward, upper=most, whole=False)
        prices = {(f, k): model.trip_cost[k] for f in model.sites for k in model.kinds}
        self.count = model.variables(f"trips{t}", prices, upper=len(needs))

        places = [*model.sites, *self.stops]
        for j, need in zip(self.stops, needs.values()):
            arcs_in = [(i, j) for i in places if (i, j) in self.x]
            arcs_out = [(j, i) for i in places if (j, i) in self.x]
            model.add("arrive", (j, t), total(self.x[arc] for arc in arcs_in) == self.visit[j])
            model.add("depart", (j, t), total(self.x[arc] for arc in arcs_out) == self.visit[j])
            onward = total(self.load[arc] for arc in arcs_out if arc in self.load)
            model.add("unload", (j, t), total(self.load[arc] for arc in arcs_in) - onward == need)
        for (i, j), load in self.load.items():
            model.add("full", (i, j, t), load <= (most - least.get(i, 0)) * self.x[i, j])
            if least[j]:
                model.add("enough", (i, j, t), load >= least[j] * self.x[i, j])
        self.loads = {f: self._leave_home(model, f, t) for f in model.sites}
        self.trips = total(self.count.values())
        self._keep_one_home(pairs)
        if light:
            self._number_the_stops(pairs)

    def _serves(self, f: int, j: int) -> Any:
        return self.model.serves[f, j - self.shift, self.t]

    def _leave_home(self, model: EchelonModel, f: int, t: int) -> Any:
        """Tie a facility's first and last arcs to its stops and its vehicle. Returns its load."""
        trips = total(self.count[f, k] for k in model.kinds)
        model.add("set_out", (f, t), total(self.x[f, j] for j in self.stops) == trips)
        model.add("come_back", (f, t), total(self.x[j, f] for j in self.stops) == trips)
        for k in model.kinds:
            model.add("trips_if", (f, k, t), self.count[f, k] >= model.runs[f, k, t])
            most = len(self.stops) * model.runs[f, k, t]
            model.add("trips_only_if", (f, k, t), self.count[f, k] <= most)
        carries = total(model.carries[k] * model.runs[f, k, t] for k in model.kinds)
        for j in self.stops:
            model.add("first_stop", (f, j, t), self.x[f, j] <= self._serves(f, j))
            model.add("last_stop", (f, j, t), self.x[j, f] <= self._serves(f, j))
            model.add("vehicle", (f, j, t), self.load[f, j] <= carries)
        load = total(self.load[f, j] for j in self.stops)
        room = total(model.carries[k] * self.count[f, k] for k in model.kinds)
        model.add("trips_carry", (f, t), load <= room)
        return load

    def _keep_one_home(self, pairs: list) -> None:
        """Neighbours on a trip share a facility. Each facility has its own rows to say so."""
        sites = self.model.sites
        labels = [{f: 1.0} for f in sites]
        if len(pairs) * len(sites) > MOST_PAIR_ROWS:  # too many: compare the homes' numbers
            labels = [{f: (n + 1) / len(sites) for n, f in enumerate(sites)}]
        for number, label in enumerate(labels):
            home = {j: total(w * self._serves(f, j) for f, w in label.items()) for j in self.stops}
            for i, j in pairs:
                joined = self.x[i, j] + self.x[j, i]
                row = joined + home[i] - home[j] <= self.visit[i]
                self.model.add("same_home", (number, i, j, self.t), row)

    def _number_the_stops(self, pairs: list) -> None:
        """Miller, Tucker and Zemlin's rows: a stop's turn is later than that of the one before."""
        size = len(self.stops)
        turn = self.model.variables(f"turn{self.t}", product(self.stops), upper=size, whole=False)
        for i, j in pairs:
            row = turn[i,] - turn[j,] + (size + 1) * self.x[i, j] <= size
            self.model.add("later", (i, j, self.t), row)

    def trace(self, needs: dict[int, float], arrives: dict[tuple[int, int], Any]) -> None:
        """Follow each customer's order along the arcs to the stop that takes it.

        Whole plans do this anyway. But with one flow for all, a fraction of a trip can carry a
        whole order, and the bound is weak. `arrives` is [stop, customer].
        """
        model = self.model
        t = self.t
        path = model.variables(f"path{t}", product(needs, self.load), whole=False)
        for c in needs:
            for j in self.stops:
                into = total(path[c, arc] for arc in self.load if arc[1] == j)
                onward = total(path[c, arc] for arc in self.load if arc[0] == j)
                model.add("order_ends", (c, j, t), into - onward == arrives[j - self.shift, c])
                model.add("order_calls", (c, j, t), into <= self.visit[j])
            for f in model.sites:
                sent = total(path[c, (f, j)] for j in self.stops)
                model.add("order_starts", (c, f, t), sent <= model.works(f, t))
        for arc, load in self.load.items():
            model.add("orders", (arc, t), load == total(n * path[c, arc] for c, n in needs.items()))
            for c in needs:
                model.add("order_rides", (c, arc, t), path[c, arc] <= self.x[arc])

    def read(self, values: Array) -> list[tuple[int, list[int]]]:
        """The trips of a solution."""
        arcs = chosen(self.x, values)
        following = dict[int, int](arcs)
        first_arcs = [(i, j) for i, j in arcs if i < self.shift]
        trips = []
        for home, place in first_arcs:
            stops = []
            while place >= self.shift:
                stops.append(place - self.shift)
                place = following[place]
            trips.append((home, stops))
        return trips

    def write(self, kind_at: dict[int, int], trips: list) -> Iterator[tuple[Any, int]]:
        """The variables that these trips set, with their values."""
        for home, stops in trips:
            path = [home, *(self.shift + stop for stop in stops), home]
            yield from ((self.x[arc], 1) for arc in pairwise(path))
        for home, count in Counter(home for home, _ in trips).items():
            yield self.count[home, kind_at[home]], count
