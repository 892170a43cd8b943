"""The problem's data: sites, customers, vehicles and travel costs (Arias Vega 2020, §6.3.3).

Fields marked "extension" are ours: hours, several vehicles at a site, split loads and closed roads.
They change nothing unless they are set.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from numbers import Real
from sys import float_info
from typing import Any

import numpy as np
from numpy.typing import NDArray

from elrp.display import Summarised, amount
from elrp.errors import InputError, listed
from elrp.language import all_of, tr, tr_noop, tr_plural
from elrp.shipped_notes import shown_labels, shown_notes

Array = NDArray[Any]  # comments give the axes, which types cannot

LARGEST = 1e15  # above this, sums of costs or loads lose whole units
ROUNDING = 1 + 1e-10  # a solver's allowance on a capacity, so that 0.1 + 0.2 fits in 0.3


@dataclass(frozen=True)
class Place:
    """Somewhere with an id, and optionally a name and `x`, `y` or `lat`, `lon`."""

    id: str
    name: str = field(default="", kw_only=True)
    x: float | None = field(default=None, kw_only=True)
    y: float | None = field(default=None, kw_only=True)
    lat: float | None = field(default=None, kw_only=True)
    lon: float | None = field(default=None, kw_only=True)

    @property
    def label(self) -> str:
        """Such as "H7 (Málaga)"."""
        return self.id if self.name in ("", self.id) else f"{self.id} ({self.name})"


@dataclass(frozen=True)
class Facility(Place):
    """A depot or a centre that may be opened. Its capacity is per period."""

    capacity: float
    opening_cost: float
    max_vehicles: int = field(default=1, kw_only=True, repr=False)  # extension
    service_hours: float = field(default=0, kw_only=True, repr=False)  # extension


@dataclass(frozen=True)
class Customer(Place):
    """A hospital or pharmacy, with one demand for each period."""

    demand: tuple[float, ...]
    service_hours: float = field(default=0, kw_only=True, repr=False)  # extension

    def __post_init__(self) -> None:
        if not isinstance(self.demand, list | tuple | np.ndarray):
            raise InputError(
                tr("customer {id}: demand must be a list, one number per period", id=self.id)
            )
        object.__setattr__(self, "demand", tuple(self.demand))


@dataclass(frozen=True)
class Vehicle:
    """A truck or a van. It costs `period_cost` in each period it runs, and `trip_cost` a trip."""

    id: str
    capacity: float
    period_cost: float = 0
    trip_cost: float = 0
    loading_hours: float = field(default=0, kw_only=True, repr=False)  # extension
    trip_hours: float | None = field(default=None, kw_only=True, repr=False)  # extension
    hours: float | None = field(default=None, kw_only=True, repr=False)  # extension

    @property
    def longest_trip(self) -> float:
        """No trip of this vehicle lasts more hours."""
        return min(limit for limit in (self.trip_hours, self.hours, np.inf) if limit is not None)


class Echelon:
    """One level of the network as arrays, so that one piece of code serves both levels.

    Trucks run from depots to centres, and vans from centres to customers. `costs` and `times` run
    over the facilities and then the stops, so stop `s` is row `len(facilities) + s`.
    """

    def __init__(
        self,
        facilities: Sequence[Facility],
        vehicles: Sequence[Vehicle],
        stops: Sequence[Place],
        costs: Array,
        times: Array | None = None,
        words: tuple[str, str, str] = ("facility", "vehicle", "stop"),
    ) -> None:
        self.facilities = facilities
        self.vehicles = vehicles
        self.stops = stops
        self.costs = costs
        self.times = times
        self.site_word, self.vehicle_word, self.stop_word = words
        self.facility_number = {site.id: number for number, site in enumerate(facilities)}
        self.vehicle_number = {vehicle.id: number for number, vehicle in enumerate(vehicles)}
        self.stop_number = {stop.id: number for number, stop in enumerate(stops)}
        self.capacity = read_only([site.capacity for site in facilities])
        self.opening_cost = read_only([site.opening_cost for site in facilities])
        self.vehicle_capacity = read_only([vehicle.capacity for vehicle in vehicles])
        self.period_cost = read_only([vehicle.period_cost for vehicle in vehicles])
        self.trip_cost = read_only([vehicle.trip_cost for vehicle in vehicles])

    @cached_property
    def kinds(self) -> list[list[int]]:
        """The vehicles, grouped with those that differ from them only in id."""
        groups: dict[Vehicle, list[int]] = {}
        for number, vehicle in enumerate(self.vehicles):
            groups.setdefault(replace(vehicle, id=""), []).append(number)
        return list(groups.values())

    @cached_property
    def nearest(self) -> Array:
        """[place, rank]: the stops in order of cost from each place, ties by stop number."""
        return np.argsort(self.costs[:, len(self.facilities) :], axis=1, kind="stable")

    @cached_property
    def nearness(self) -> Array:
        """[place, stop]: each stop's rank in `nearest`. Small integers compare fastest."""
        return np.argsort(self.nearest, axis=1).astype(np.min_scalar_type(len(self.stops)))


@dataclass(frozen=True, eq=False, repr=False)
class Instance(Summarised):
    """A network to be planned. It is checked when made, and cannot be changed afterwards.

    `truck_costs` runs over depots then centres, and `van_costs` over centres then customers; the
    row is the origin. `dataclasses.replace` makes a changed copy.
    """

    name: str
    depots: Sequence[Facility]
    centres: Sequence[Facility]
    customers: Sequence[Customer]
    trucks: Sequence[Vehicle]
    vans: Sequence[Vehicle]
    truck_costs: Array
    van_costs: Array
    visit_all: bool = False
    notes: str = ""
    truck_times: Array | None = None  # extension
    van_times: Array | None = None  # extension
    split: bool = False  # extension
    period_labels: tuple[str, ...] = field(default=(), compare=False)  # such as "January"
    input_warnings: tuple[str, ...] = field(default=(), compare=False)  # from reading its file

    def __post_init__(self) -> None:
        for group in GROUPS:
            object.__setattr__(self, group, tuple(getattr(self, group)))
        for matrix in self.matrices:
            try:
                object.__setattr__(self, matrix, read_only(getattr(self, matrix)))
            except (TypeError, ValueError, OverflowError):
                raise InputError(
                    tr("{key} must be a square table of numbers", key=matrix)
                ) from None
        if problems := list(_record_problems(self)) or list(_joint_problems(self)):
            raise InputError(listed(problems))

    @property
    def periods(self) -> int:
        """The length of the horizon."""
        return len(self.customers[0].demand)

    @property
    def matrices(self) -> list[str]:
        """The names of the matrices that it has: both of costs, and any of times."""
        return [*MATRICES, *(name for name in TIMES if getattr(self, name) is not None)]

    @property
    def labels(self) -> list[str]:
        """What the planner calls each period, or else its number."""
        if len(self.period_labels) == self.periods:
            return shown_labels(tuple(self.period_labels), self.notes)
        return [str(t + 1) for t in range(self.periods)]

    @cached_property
    def demand(self) -> Array:
        """[customer, period]"""
        return read_only([customer.demand for customer in self.customers])

    @cached_property
    def visited(self) -> Array:
        """[customer, period]: whether a van must call."""
        return read_only((self.demand > 0) | self.visit_all, bool)

    @cached_property
    def first(self) -> Echelon:
        """Trucks, from depots to centres."""
        words = ("depot", "truck", "centre")
        costs = self.truck_costs
        return Echelon(self.depots, self.trucks, self.centres, costs, self.truck_times, words)

    @cached_property
    def second(self) -> Echelon:
        """Vans, from centres to customers."""
        words = ("centre", "van", "customer")
        costs = self.van_costs
        return Echelon(self.centres, self.vans, self.customers, costs, self.van_times, words)

    def echelon(self, kind: str) -> Echelon:
        """The one in which this kind of vehicle runs: "truck" or "van"."""
        return self.first if kind == "truck" else self.second

    @cached_property
    def extensions(self) -> tuple[str, ...]:
        """The fields beyond the thesis that it sets. With none, the rules are the thesis's."""
        records = [vars(record) for group in GROUPS for record in getattr(self, group)]
        names = [name for name in TIMES if getattr(self, name) is not None]
        for name, default in EXTENSION_DEFAULTS.items():
            if any(record.get(name, default) != default for record in records):
                names.append(name)
        if self.split:
            names.append("split")
        for name in MATRICES:
            if np.isinf(getattr(self, name)).any():
                names.append(CLOSED_ROADS[name])
        return tuple(names)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        pairs = ((getattr(self, f.name), getattr(other, f.name)) for f in fields(self) if f.compare)
        return all(_same(one, other) for one, other in pairs)

    def __hash__(self) -> int:
        return hash((self.name, self.customers))

    def __reduce__(self) -> tuple[type, tuple]:
        # A copy sent to another process is made anew, so that its arrays are read-only too.
        return Instance, tuple(getattr(self, f.name) for f in fields(self))

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        totals = _span(self.demand.sum(axis=0))
        orders = _span(self.demand)
        rows = [
            (
                tr("periods"),
                tr("{count}, total demand {span} each", count=self.periods, span=totals),
            ),
            (tr("customers"), tr("{count}, demand {span}", count=len(self.customers), span=orders)),
        ]
        for group in ("centres", "depots", "vans", "trucks"):
            sizes = [member.capacity for member in getattr(self, group)]
            rows.append(
                (tr(group), tr("{count}, capacity {span}", count=len(sizes), span=_span(sizes)))
            )
        if self.notes:
            rows.append((tr("notes"), shown_notes(self.notes)))
        return tr("Instance {name}", name=self.name), rows


GROUPS: dict[str, type] = {
    tr_noop("depots"): Facility,
    tr_noop("centres"): Facility,
    tr_noop("customers"): Customer,
    tr_noop("trucks"): Vehicle,
    tr_noop("vans"): Vehicle,
}
MATRICES = {"truck_costs": ("depots", "centres"), "van_costs": ("centres", "customers")}
TIMES = {"truck_times": "truck_costs", "van_times": "van_costs"}  # laid out alike
CLOSED_ROADS = {
    "truck_costs": tr_noop("closed roads in truck_costs"),
    "van_costs": tr_noop("closed roads in van_costs"),
}
EXTENSION_DEFAULTS = {
    "service_hours": 0,
    "loading_hours": 0,
    "trip_hours": None,
    "hours": None,
    "max_vehicles": 1,
}
RANGES = {
    "capacity": (0, float_info.max / 2),
    "opening_cost": (0, LARGEST),
    "period_cost": (0, LARGEST),
    "trip_cost": (0, LARGEST),
    "demand": (0, LARGEST),
    "cost": (0, LARGEST),
    "count": (0, LARGEST),
    "max_vehicles": (1, LARGEST),
    "speed": (0.001, LARGEST),
    "road_factor": (1, 10),
    **dict.fromkeys(("service_hours", "loading_hours", "trip_hours", "hours"), (0, LARGEST)),
    "x": (-LARGEST, LARGEST),
    "y": (-LARGEST, LARGEST),
    "lat": (-90, 90),
    "lon": (-180, 180),
}
COORDINATES = (("x", "y"), ("lat", "lon"))


def read_only(values: Any, dtype: type = float) -> Array:
    """A copy of the values that cannot be written to."""
    array: Array = np.array(values, dtype=dtype)
    array.flags.writeable = False
    return array


def refuse_extensions(instance: Instance, method: str) -> None:
    """A solver that does not know these rules must not ignore them."""
    if names := instance.extensions:
        fields = ", ".join(tr(name) if name in CLOSED_ROADS.values() else name for name in names)
        message = tr_noop(
            "the method {method} knows nothing of {fields}, which {instance} uses: "
            "use the method memetic"
        )
        raise InputError(tr(message, method=method, fields=fields, instance=instance.name))


def number_problem(key: str, value: Any, name: str = "") -> str | None:
    """Why `value` cannot be a `key`, or None if it can. The message may give the key a `name`."""
    name = name or key
    low, high = RANGES[key]
    is_number = type(value) is float or (isinstance(value, Real) and not isinstance(value, bool))
    if not is_number or value != value:
        return tr("{key} must be a number, not {value!r}", key=name, value=value)
    if low == 0 and value < 0:
        return tr("{key} must not be negative, but is {value}", key=name, value=value)
    if not low <= value <= high:
        message = tr_noop("{key} runs from {low:g} to {high:g}, but is {value}")
        return tr(message, key=name, low=low, high=high, value=value)
    if key == "max_vehicles" and value % 1:
        return tr("{key} must be a whole number, not {value}", key=name, value=value)
    return None


def _same(one: Any, other: Any) -> bool:
    is_matrix = isinstance(one, np.ndarray) or isinstance(other, np.ndarray)
    return bool(np.array_equal(one, other) if is_matrix else one == other)


def _span(values: Any) -> str:
    low = amount(np.min(values))
    high = amount(np.max(values))
    return low if low == high else tr("{low} to {high}", low=low, high=high)


def _record_problems(instance: Instance) -> Iterator[str]:
    """What is wrong within single places and vehicles."""
    for key in ("name", "notes"):
        yield from _text_problems(key, getattr(instance, key))
    for key in ("visit_all", "split"):
        if not isinstance(value := getattr(instance, key), bool):
            yield tr("{key} must be true or false, not {value!r}", key=key, value=value)
    for group, record_type in GROUPS.items():
        if not getattr(instance, group):
            yield tr("{group}: there must be at least one", group=group)
        for number, record in enumerate(getattr(instance, group), start=1):
            if not isinstance(record, record_type):
                message = tr_noop("{group}, entry {number}: must be a {type}")
                yield tr(message, group=group, number=number, type=record_type.__name__)
                continue
            values = vars(record)
            if not isinstance(values["id"], str) or not values["id"].strip():
                message = tr_noop("{group}, entry {number}: id must be text, not {value!r}")
                yield tr(message, group=group, number=number, value=values["id"])
            yield from (f"{group}, {values['id']}: {fault}" for fault in _value_problems(values))


def _text_problems(key: str, value: Any) -> Iterator[str]:
    if not isinstance(value, str):
        yield tr("{key} must be text, not {value!r}", key=key, value=value)


def _value_problems(values: dict[str, Any]) -> Iterator[str]:
    yield from _text_problems("name", values.get("name", ""))
    for one, other in COORDINATES:
        if (values.get(one) is None) != (values.get(other) is None):
            yield tr("{one} and {other} must be given together", one=one, other=other)
    for key, value in values.items():
        if key == "demand":
            for t, need in enumerate(value, start=1):
                if fault := number_problem(key, need):
                    yield tr("period {period}", period=t) + f": {fault}"
        elif key in RANGES and (fault := number_problem(key, value)):
            is_optional = key in ("x", "y", "lat", "lon", "trip_hours", "hours")
            if value is not None or not is_optional:
                yield fault


def _joint_problems(instance: Instance) -> Iterator[str]:
    """What is wrong between records: repeated ids, uneven horizons, and the cost matrices."""
    first = instance.customers[0].id
    if instance.periods == 0:
        yield f"customers, {first}: " + tr("demand needs at least one period")
    for customer in instance.customers:
        if len(customer.demand) != instance.periods:
            yield f"customers, {customer.id}: " + tr_plural(
                "demand has {count} period, but {other} has {periods}",
                "demand has {count} periods, but {other} has {periods}",
                len(customer.demand),
                other=first,
                periods=instance.periods,
            )
    for depot in instance.depots:
        if depot.service_hours:
            fault = tr("nobody calls at a depot: give its trucks loading_hours instead")
            yield f"depots, {depot.id}: {fault}"
    # A centre and a customer may share an id, since a hospital is often a hub too.
    for groups in (("depots", "centres"), ("customers",), ("trucks",), ("vans",)):
        ids = [record.id for group in groups for record in getattr(instance, group)]
        for repeated, count in Counter(ids).items():
            if count > 1:
                yield f"{all_of(groups)}: " + tr(
                    "the id {id!r} is used more than once", id=repeated
                )
    for name in instance.matrices:
        groups = MATRICES[TIMES.get(name, name)]
        ids = [record.id for group in groups for record in getattr(instance, group)]
        yield from _matrix_problems(name, getattr(instance, name), ids, groups)


def _matrix_problems(
    name: str, costs: Array, ids: list[str], groups: tuple[str, ...]
) -> Iterator[str]:
    if costs.shape != (len(ids), len(ids)):
        found = " × ".join(map(str, costs.shape or (1,)))
        message = tr_noop("{key} must be {side} × {side} ({first} then {second}), not {found}")
        yield tr(message, key=name, side=len(ids), first=groups[0], second=groups[1], found=found)
        return
    is_closed = (costs == np.inf) & (name in MATRICES)  # extension
    is_in_range = (costs >= 0) & (costs <= LARGEST)
    message = tr_noop("{key}, {origin} to {end}: a cost runs from 0 to {most:g}, not {value}")
    if name in TIMES:
        message = tr_noop("{key}, {origin} to {end}: a time runs from 0 to {most:g}, not {value}")
    for row, column in np.argwhere(~(is_in_range | is_closed))[:100]:
        value = costs[row, column]
        yield tr(message, key=name, origin=ids[row], end=ids[column], most=LARGEST, value=value)
