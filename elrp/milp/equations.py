"""Equations (1) to (23) of Arias Vega 2020, §6.3, as printed and in the thesis's own letters.

Each family yields (indices, constraint). Given a model's variables it makes rows for the solver;
given the numbers of a plan, the same code says True or False. Letters are those of `Symbols`.
"""

from collections.abc import Callable, Iterator
from itertools import combinations, product
from typing import Any, NamedTuple

from elrp.language import tr, tr_noop
from elrp.milp.symbols import Symbols

Rows = Iterator[tuple[tuple, Any]]


class Family(NamedTuple):
    """One numbered equation."""

    name: str  # the same in every language, for programs
    rows: Callable[..., Rows]

    @property
    def title(self) -> str:
        """The name in the language in use, for people."""
        return tr(self.name)


FAMILIES: dict[int, Family] = {}


def equation(number: int, name: str) -> Callable:
    """Register a family under its number, with its name in plain words."""

    def register(rows: Callable[..., Rows]) -> Callable[..., Rows]:
        FAMILIES[number] = Family(name, rows)
        return rows

    return register


def objective(s: Symbols) -> Any:
    """(1): opening, using vehicles, and travelling, in both echelons."""
    return (
        s.sum(s.F[r] * s.y[r,] for r in s.R)
        + s.sum(s.F[d] * s.y[d,] for d in s.D)
        + s.sum(s.G[w] * s.q[w, t] for w in s.W for t in s.T)
        + s.sum(s.G[v] * s.q[v, t] for v in s.V for t in s.T)
        + s.sum(s.van_cost[i, j] * arc for (i, j, _, _), arc in s.n.items())
        + s.sum(s.truck_cost[i, j] * arc for (i, j, _, _), arc in s.m.items())
    )


def subsets(stops: list[str]) -> Iterator[tuple[str, ...]]:
    """Every set of two or more stops."""
    return (part for size in range(2, len(stops) + 1) for part in combinations(stops, size))


@equation(2, tr_noop("one centre per customer"))
def one_centre_per_customer(s: Symbols) -> Rows:
    for c, t in product(s.C, s.T):
        yield (c, t), s.sum(s.P[r, c, t] for r in s.R) == 1


@equation(3, tr_noop("centre capacity"))
def centre_capacity(s: Symbols) -> Rows:
    for r, t in product(s.R, s.T):
        yield (r, t), s.sum(s.demand[c, t] * s.P[r, c, t] for c in s.C) <= s.K[r] * s.y[r,]


@equation(4, tr_noop("one visit per customer"))
def one_visit_per_customer(s: Symbols) -> Rows:
    for c, t in product(s.C, s.T):
        yield (c, t), s.sum(s.entering(c, w, t) for w in s.W) == 1


@equation(5, tr_noop("a van leaves where it arrives"))
def a_van_leaves_where_it_arrives(s: Symbols) -> Rows:
    for w, j, t in product(s.W, s.R + s.C, s.T):
        yield (w, j, t), s.entering(j, w, t) - s.leaving(j, w, t) == 0


@equation(6, tr_noop("no van subtours"))
def no_van_subtours(s: Symbols, parts: Any = None) -> Rows:
    for part, w, t in product(subsets(s.C) if parts is None else parts, s.W, s.T):
        inside = s.sum(s.n[i, j, w, t] for i in part for j in part if i != j)
        yield (part, w, t), inside <= len(part) - 1


@equation(7, tr_noop("one departure per van"))
def one_departure_per_van(s: Symbols) -> Rows:
    for w, t in product(s.W, s.T):
        yield (w, t), s.sum(s.leaving(r, w, t) for r in s.R) <= 1


@equation(8, tr_noop("one departure per centre"))
def one_departure_per_centre(s: Symbols) -> Rows:
    for r, t in product(s.R, s.T):
        yield (r, t), s.sum(s.leaving(r, w, t) for w in s.W) <= 1


@equation(9, tr_noop("a van serves its own centre"))
def a_van_serves_its_own_centre(s: Symbols) -> Rows:
    for r, c, w, t in product(s.R, s.C, s.W, s.T):
        yield (r, c, w, t), s.leaving(r, w, t) + s.leaving(c, w, t) - s.P[r, c, t] <= 1


@equation(10, tr_noop("van capacity"))
def van_capacity(s: Symbols) -> Rows:
    for w, t in product(s.W, s.T):
        yield (w, t), s.sum(s.demand[c, t] * s.entering(c, w, t) for c in s.C) <= s.H[w] * s.q[w, t]


@equation(11, tr_noop("one depot per open centre"))
def one_depot_per_open_centre(s: Symbols) -> Rows:
    for r, t in product(s.R, s.T):
        yield (r, t), s.sum(s.L[d, r, t] for d in s.D) == s.y[r,]


@equation(12, tr_noop("a depot covers its centres capacities"))
def a_depot_covers_its_centres_capacities(s: Symbols) -> Rows:
    for d, t in product(s.D, s.T):
        yield (d, t), s.K[d] * s.y[d,] >= s.sum(s.K[r] * s.L[d, r, t] for r in s.R)


@equation(13, tr_noop("a truck leaves where it arrives"))
def a_truck_leaves_where_it_arrives(s: Symbols) -> Rows:
    for v, j, t in product(s.V, s.D + s.R, s.T):
        yield (v, j, t), s.entering(j, v, t) - s.leaving(j, v, t) == 0


@equation(14, tr_noop("no truck subtours"))
def no_truck_subtours(s: Symbols, parts: Any = None) -> Rows:
    for part, v, t in product(subsets(s.R) if parts is None else parts, s.V, s.T):
        inside = s.sum(s.m[i, j, v, t] for i in part for j in part if i != j)
        yield (part, v, t), inside <= len(part) - 1


@equation(15, tr_noop("one departure per truck"))
def one_departure_per_truck(s: Symbols) -> Rows:
    for v, t in product(s.V, s.T):
        yield (v, t), s.sum(s.leaving(d, v, t) for d in s.D) <= 1


@equation(16, tr_noop("one departure per depot"))
def one_departure_per_depot(s: Symbols) -> Rows:
    for d, t in product(s.D, s.T):
        yield (d, t), s.sum(s.leaving(d, v, t) for v in s.V) <= 1


@equation(17, tr_noop("a truck serves its own depot"))
def a_truck_serves_its_own_depot(s: Symbols) -> Rows:
    for d, r, v, t in product(s.D, s.R, s.V, s.T):
        yield (d, r, v, t), s.leaving(d, v, t) + s.leaving(r, v, t) - s.L[d, r, t] <= 1


@equation(18, tr_noop("a centre receives what it delivers"))
def a_centre_receives_what_it_delivers(s: Symbols) -> Rows:
    for r, t in product(s.R, s.T):
        received = s.sum(s.flow[d, r, v, t] for v in s.V for d in s.D)
        yield (r, t), received == s.sum(s.demand[c, t] * s.P[r, c, t] for c in s.C)


@equation(19, tr_noop("flow needs a truck at the depot"))
def flow_needs_a_truck_at_the_depot(s: Symbols) -> Rows:
    for v, d, r, t in product(s.V, s.D, s.R, s.T):
        yield (v, d, r, t), s.H[v] * s.leaving(d, v, t) - s.flow[d, r, v, t] >= 0


@equation(20, tr_noop("flow needs a truck at the centre"))
def flow_needs_a_truck_at_the_centre(s: Symbols) -> Rows:
    for v, d, r, t in product(s.V, s.D, s.R, s.T):
        yield (v, d, r, t), s.H[v] * s.leaving(r, v, t) - s.flow[d, r, v, t] >= 0


@equation(21, tr_noop("truck capacity"))
def truck_capacity(s: Symbols) -> Rows:
    for v, t in product(s.V, s.T):
        yield (v, t), s.sum(s.flow[d, r, v, t] for d in s.D for r in s.R) <= s.H[v] * s.q[v, t]


@equation(22, tr_noop("a van stays with its centre"))
def a_van_stays_with_its_centre(s: Symbols) -> Rows:
    for w, r, t in product(s.W, s.R, s.T[:-1]):
        yield (w, r, t), s.leaving(r, w, t) == s.leaving(r, w, t + 1)


@equation(23, tr_noop("a truck stays with its depot"))
def a_truck_stays_with_its_depot(s: Symbols) -> Rows:
    for v, d, t in product(s.V, s.D, s.T[:-1]):
        yield (v, d, t), s.leaving(d, v, t) == s.leaving(d, v, t + 1)
