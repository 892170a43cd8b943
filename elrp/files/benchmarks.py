"""Reading the public benchmark formats as instances of one period.

Schneider and Löffler's files are JSON. The other three formats are lines of numbers, and are told
apart by how many numbers their first line has.
"""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from elrp import shipped_notes
from elrp.errors import InputError
from elrp.files.disk import require_size
from elrp.geometry import straight_line
from elrp.instance import Array, Customer, Facility, Instance, Vehicle, number_problem
from elrp.language import tr, tr_noop, tr_plural

UNLIMITED = 10**9
NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?", re.ASCII)
ROUNDINGS: dict[float, Callable[[Array], Array]] = {  # by Contardo's "cost nature"
    0: lambda distances: distances,
    1: np.ceil,
    2: lambda distances: np.floor(distances + 0.5),
}

Row = Sequence[float]


class Lines:
    """The file's lines of numbers, taken in order, with messages that name the line."""

    def __init__(self, text: str) -> None:
        numbered = enumerate(text.splitlines(), start=1)
        self.rest = [(number, line.split()) for number, line in numbered if line.strip()][::-1]
        self.number = 0

    def take(self, width: int, what: str) -> list[float]:
        """The next line, which must hold `width` numbers. `what` is the heading of a complaint."""
        if not self.rest:
            cause = tr("missing, since the file ends after line {line}", line=self.number)
            raise InputError(f"{what}: {cause}")
        self.number, words = self.rest.pop()
        if len(words) != width or not all(NUMBER.fullmatch(word) for word in words):
            cause = tr_plural(
                "expected {count} number, not {found!r}",
                "expected {count} numbers, not {found!r}",
                width,
                found=" ".join(words)[:60],
            )
            raise self.error(f"{what}: {cause}")
        return [float(word) for word in words]

    def table(self, count: int, width: int, what: str) -> list[list[float]]:
        """The next `count` lines. `what` is a message with a gap for each one's number."""
        return [self.take(width, tr(what, number=number)) for number in range(1, count + 1)]

    def counts(self, values: Row) -> list[int]:
        """Counts of places, from the line just taken."""
        if not all(value.is_integer() and value >= 1 for value in values):
            raise self.error(tr("a count of places must be a whole number of at least 1"))
        require_size(int(sum(values)))
        return [int(value) for value in values]

    def error(self, cause: str) -> InputError:
        """An error about the line just taken."""
        return InputError(tr("line {line}: {cause}", line=self.number, cause=cause))


def entry(group: str, number: int) -> str:
    """The place of a record in a JSON file, for a message."""
    return tr("{group}, entry {number}", group=group, number=number)


def read_benchmark(text: str, name: str) -> Instance:
    """A one-period instance from a file of Contardo's, Prodhon's or Nguyen's set."""
    lines = Lines(text)
    if not lines.rest:
        raise InputError(tr("the file is empty"))
    _, first = lines.rest[-1]
    reader = {8: _contardo, 1: _prodhon, 2: _nguyen}.get(len(first))
    if reader is None or not NUMBER.fullmatch(first[0]):
        raise InputError(
            tr("this is not JSON, a workbook, or a Contardo, Prodhon or Nguyen benchmark file")
        )
    instance = reader(lines, name)
    if lines.rest:
        lines.number, _ = lines.rest.pop()
        raise lines.error(tr("more data than the counts at the top announce"))
    return instance


def read_schneider(data: dict[str, Any], name: str) -> Instance:
    """One echelon: the file's depots are our centres, which one free depot supplies for nothing."""

    def numbers(record: Any, place: str, **kinds: str) -> list[float]:
        for key, kind in kinds.items():
            if not isinstance(record, dict) or key not in record:
                lack = tr("it lacks {key!r}, which Schneider and Löffler's files have", key=key)
                raise InputError(f"{place}: {lack}")
            if cause := number_problem(kind, record[key]):
                raise InputError(f"{place}, {key}: {cause}")
        return [record[key] for key in kinds]

    def table(group: str, **kinds: str) -> list[list[float]]:
        if not isinstance(data.get(group), list) or not data[group]:
            raise InputError(tr("{key} must be a list with at least one entry", key=group))
        rows = enumerate(data[group], start=1)
        return [numbers(row, entry(group, n), x="x", y="y", **kinds) for n, row in rows]

    centres = table("depots", capacity="capacity", costs="opening_cost")
    stops = table("customers", demand="demand")
    require_size(1 + len(centres) + len(stops))
    van = numbers(data, tr("the file"), vehicle_capacity="capacity", vehicle_costs="trip_cost")
    places = ([(*centres[0][:2], UNLIMITED, 0)], centres, stops)
    arcs = np.ceil(100 * _distances(*places))
    return _instance(name, shipped_notes.SCHNEIDER, places, (UNLIMITED, 0, *van), 0 * arcs, arcs)


def _contardo(lines: Lines, name: str) -> Instance:
    *counts, van, truck, van_trip, truck_trip, unit_cost = lines.take(8, tr("the sizes"))
    customers, centres, depots = lines.counts(counts)
    if unit_cost:
        raise lines.error(tr("a cost per unit of demand is not part of this problem"))
    _, _, nature, factor = lines.take(4, tr("the bounds and the cost rules"))
    if nature not in ROUNDINGS:
        raise lines.error(tr("the cost nature must be 0, 1 or 2, not {nature:g}", nature=nature))
    stops = [row[1:] for row in lines.table(customers, 4, tr_noop("customer {number}"))]
    centre_rows, depot_rows = (
        [(x, y, capacity, opening) for _, x, y, opening, capacity in lines.table(count, 5, what)]
        for count, what in (
            (centres, tr_noop("centre {number}")),
            (depots, tr_noop("depot {number}")),
        )
    )
    places = (depot_rows, centre_rows, stops)
    arcs = ROUNDINGS[nature](_distances(*places))
    fleet = (truck, truck_trip, van, van_trip)
    return _instance(name, shipped_notes.CONTARDO, places, fleet, factor * arcs, arcs)


def _prodhon(lines: Lines, name: str) -> Instance:
    (customers,) = lines.counts(lines.take(1, tr("the number of customers")))
    (centres,) = lines.counts(lines.take(1, tr("the number of centres")))
    depot = lines.take(2, tr("the depot's position"))
    centre_points = lines.table(centres, 2, tr_noop("the position of centre {number}"))
    customer_points = lines.table(customers, 2, tr_noop("the position of customer {number}"))
    (van,) = lines.take(1, tr("the van capacity"))
    (truck,) = lines.take(1, tr("the truck capacity"))
    capacities = lines.table(centres, 1, tr_noop("the capacity of centre {number}"))
    demands = lines.table(customers, 1, tr_noop("the demand of customer {number}"))
    openings = lines.table(centres, 1, tr_noop("the opening cost of centre {number}"))
    (van_trip,) = lines.take(1, tr("the van trip cost"))
    (truck_trip,) = lines.take(1, tr("the truck trip cost"))
    if not lines.rest and truck_trip == 0:
        raise lines.error(tr("the truck trip cost is missing: the closing 0 stands in its place"))
    if lines.take(1, tr("the closing 0")) != [0]:
        raise lines.error(tr("the file must close with 0, which stands for whole-number costs"))
    sites = [[*xy, *size, *cost] for xy, size, cost in zip(centre_points, capacities, openings)]
    stops = [xy + demand for xy, demand in zip(customer_points, demands)]
    return _one_depot(name, depot, sites, stops, (truck, truck_trip, van, van_trip), scale=100)


def _nguyen(lines: Lines, name: str) -> Instance:
    centres, customers = lines.counts(lines.take(2, tr("the numbers of centres and customers")))
    truck, van = lines.take(2, tr("the truck and van capacities"))
    truck_trip, van_trip = lines.take(2, tr("the truck and van trip costs"))
    depot = lines.take(2, tr("the depot's position"))
    sites = lines.table(centres, 4, tr_noop("centre {number}"))
    stops = lines.table(customers, 3, tr_noop("customer {number}"))
    return _one_depot(name, depot, sites, stops, (truck, truck_trip, van, van_trip), scale=10)


def _one_depot(
    name: str, depot: Row, centres: Sequence[Row], stops: Sequence[Row], fleet: Row, scale: int
) -> Instance:
    places = ([(*depot, UNLIMITED, 0)], centres, stops)
    distance = _distances(*places)
    truck_arcs = np.ceil(2 * scale * distance)
    van_arcs = np.ceil(scale * distance)
    return _instance(name, shipped_notes.NGUYEN, places, fleet, truck_arcs, van_arcs)


def _distances(*groups: Sequence[Row]) -> Array:
    return straight_line(np.array([row[:2] for rows in groups for row in rows]))


def _instance(
    name: str,
    notes: str,
    places: tuple[Sequence[Row], ...],
    fleet: Row,
    truck_arcs: Array,
    van_arcs: Array,
) -> Instance:
    """A site is (x, y, capacity, opening cost), and a customer (x, y, demand).

    `fleet` is a truck's capacity and trip cost, and then a van's. The arcs run over all the places.
    """
    depots, centres = (
        [Facility(f"{letter}{n}", *rest, x=x, y=y) for n, (x, y, *rest) in enumerate(rows, 1)]
        for letter, rows in zip("DR", places)
    )
    truck, truck_trip, van, van_trip = fleet
    sites = len(depots) + len(centres)
    return Instance(
        name,
        depots,
        centres,
        [Customer(f"C{n}", (need,), x=x, y=y) for n, (x, y, need) in enumerate(places[2], 1)],
        [Vehicle(f"V{n + 1}", truck, 0, truck_trip) for n in range(len(depots))],
        [Vehicle(f"W{n + 1}", van, 0, van_trip) for n in range(len(centres))],
        truck_arcs[:sites, :sites],
        van_arcs[len(depots) :, len(depots) :],
        visit_all=True,
        notes=notes,
    )
