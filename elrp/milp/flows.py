"""One period's trips as arcs with a load on each. No arc belongs to a particular vehicle."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise, permutations, product
from typing import Any

from elrp.instance import ROUNDING, Array
from elrp.milp.echelon import EchelonModel
from elrp.milp.model import chosen, total

MOST_PAIR_ROWS = 8_000


class Flows:
    """A trip sets out with its whole load and leaves each stop's need there.

    So no loop can miss the facilities, unless its stops need nothing: `light` says that they may.
    `needs` and `visits` are numbers for customers, and expressions for centres. Places are rows of
    the echelon's cost matrix.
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
