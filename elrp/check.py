"""The checker: every rule and the cost, each stated once, in plain loops that no solver shares.

The thesis's rules come first. The last section adds those of our extensions: hours, several
vehicles at a site, split loads and closed roads.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import fsum, inf, isclose
from typing import NamedTuple

from elrp.display import amount
from elrp.errors import InputError, listed
from elrp.instance import Echelon, Instance
from elrp.language import all_of, tr, tr_noop, tr_plural
from elrp.plan import Plan
from elrp.trips import Deliveries, Trip, by_vehicle, deliveries, total_hours, total_load

LOAD_TOLERANCE = 1e-9
COST_TOLERANCE = 1e-6
LIMITS = {  # each rule that sets a limit, and the sentence for a plan that passes it
    "max_vehicles": tr_noop(
        "the vehicles of {place} number {used}, {excess} over the limit of {limit}"
    ),
    tr_noop("vehicle capacity"): tr_noop(
        "trip {trip} from {place} carries {used}, {excess} over the limit of {limit}"
    ),
    tr_noop("facility capacity"): tr_noop(
        "{place} handles {used}, {excess} over the limit of {limit}"
    ),
    tr_noop("hours"): tr_noop(
        "the hours of {place} are {used}, {excess} over the limit of {limit}"
    ),
    "trip_hours": tr_noop(
        "the hours of trip {trip} from {place} are {used}, {excess} over the limit of {limit}"
    ),
}
UNKNOWN = {
    "depot": tr_noop("the instance has no depot {name!r}"),
    "centre": tr_noop("the instance has no centre {name!r}"),
    "customer": tr_noop("the instance has no customer {name!r}"),
    "truck": tr_noop("the instance has no truck {name!r}"),
    "van": tr_noop("the instance has no van {name!r}"),
}


@dataclass(frozen=True)
class Violation:
    """A broken rule. `period` counts from 1; `amount` is by how much, where that has a meaning.

    `rule` is the same in every language, so that a program can test it.
    """

    rule: str
    message: str
    place: str | None = None
    period: int | None = None
    amount: float | None = None

    def __repr__(self) -> str:
        when = tr("period {period}", period=self.period) + ": " if self.period else ""
        return f"{tr(self.rule)}: {when}{self.message}"


class CostSplit(NamedTuple):
    """The six terms of equation (1) in its order, then the trip costs, which it lacks."""

    centre_opening: float
    depot_opening: float
    van_use: float
    truck_use: float
    van_travel: float
    truck_travel: float
    van_trips: float
    truck_trips: float

    @property
    def total(self) -> float:
        """The plan's cost."""
        return fsum(self)


def check(instance: Instance, plan: Plan) -> list[Violation]:
    """Every rule that the plan breaks. An empty list means feasible, at the cost it states."""
    if mismatches := _mismatches(instance, plan):
        return mismatches
    horizon = _all_deliveries(instance, plan)
    broken: list[Violation] = []
    for echelon in (instance.first, instance.second):
        broken += _fleet_rules(echelon, plan)
    for part in horizon:
        broken += _visit_rules(part, instance.split)
        broken += _facility_rules(part, plan)
        if instance.extensions:
            broken += _extension_rules(part, instance.split)
    cost = _cost_split(instance, plan, horizon).total
    if cost < inf and not abs(cost - plan.cost) <= COST_TOLERANCE * max(1, cost):
        message = tr(
            "the plan states a cost of {stated}, but costs {cost}",
            stated=amount(plan.cost),
            cost=amount(cost),
        )
        broken.append(Violation(tr_noop("stated cost"), message, amount=plan.cost - cost))
    return broken


def cost_split(instance: Instance, plan: Plan) -> CostSplit:
    """What the plan really costs, term by term, whether or not it is feasible."""
    if mismatches := _mismatches(instance, plan):
        raise InputError(listed([violation.message for violation in mismatches]))
    return _cost_split(instance, plan, _all_deliveries(instance, plan))


def needs(instance: Instance, plan: Plan, period: int) -> tuple[dict[str, float], dict[str, float]]:
    """What each customer, and each centre, that must be visited in a period (from 1) needs."""
    vans, trucks = deliveries(instance, plan, period)
    return vans.needs, trucks.needs


def _all_deliveries(instance: Instance, plan: Plan) -> list[Deliveries]:
    periods = range(1, instance.periods + 1)
    return [part for period in periods for part in deliveries(instance, plan, period)]


# The cost


def _cost_split(instance: Instance, plan: Plan, horizon: list[Deliveries]) -> CostSplit:
    terms: dict[str, list[float]] = {term: [] for term in CostSplit._fields}
    for echelon in (instance.first, instance.second):
        for site in echelon.facilities:
            if site.id in plan.open_sites(echelon.vehicle_word):
                terms[f"{echelon.site_word}_opening"].append(site.opening_cost)
    for part in horizon:
        kind = part.echelon.vehicle_word
        for trips in part.trips.values():
            terms[f"{kind}_travel"] += [cost for trip in trips for cost in trip.leg_costs]
            for vehicle, own in by_vehicle(trips).items():
                terms[f"{kind}_use"].append(vehicle.period_cost)
                terms[f"{kind}_trips"].append(vehicle.trip_cost * len(own))
    return CostSplit(**{term: fsum(costs) for term, costs in terms.items()})


# The thesis's rules


def _fleet_rules(echelon: Echelon, plan: Plan) -> Iterator[Violation]:
    """An open facility has one vehicle, or up to `max_vehicles`, and no vehicle belongs to two."""
    owners = defaultdict(list)
    for home, fleet in plan.fleets(echelon.vehicle_word).items():
        limit = echelon.facilities[echelon.facility_number[home]].max_vehicles
        yield from _over_limit("max_vehicles", len(fleet), limit, home, None)
        for vehicle in fleet:
            owners[vehicle].append(home)
    for vehicle, homes in owners.items():
        if len(homes) > 1:
            message = tr("{vehicle} belongs to {sites}", vehicle=vehicle, sites=all_of(homes))
            yield Violation(tr_noop("shared vehicle"), message, vehicle, None, len(homes))


def _visit_rules(part: Deliveries, may_split: bool) -> Iterator[Violation]:
    """A stop with a need is visited once and gets all of it. No other stop is visited."""
    amounts: dict[str, list[float]] = {stop.id: [] for stop in part.echelon.stops}
    for trip in part.every_trip():
        for stop, left in zip(trip.stops, trip.amounts):
            amounts[stop.id].append(left)
    for stop, own in amounts.items():
        found = len(own)
        wanted = 1 if stop in part.needs else 0
        is_split = may_split and found > wanted > 0
        received = fsum(own)
        need = part.needs.get(stop, 0)
        if found != wanted and not is_split:
            message = tr_plural(
                "{stop} is visited {count} time, not {wanted}",
                "{stop} is visited {count} times, not {wanted}",
                found,
                stop=stop,
                wanted=wanted,
            )
            yield Violation(tr_noop("visits"), message, stop, part.period, found - wanted)
        elif not isclose(received, need, rel_tol=LOAD_TOLERANCE):
            message = tr(
                "{stop} gets {received}, but needs {need}",
                stop=stop,
                received=amount(received),
                need=amount(need),
            )
            yield Violation(tr_noop("amounts"), message, stop, part.period, received - need)
        elif is_split:
            yield from _split_load_rules(part, stop, own)


def _facility_rules(part: Deliveries, plan: Plan) -> Iterator[Violation]:
    """Only an open facility runs trips, each within its vehicle's capacity, all within its own."""
    t = part.period
    for site in part.echelon.facilities:
        if not (trips := part.trips.get(site.id)):
            continue
        if not all(trip.stops for trip in trips):
            message = tr("{site} runs a trip with no stop", site=site.id)
            yield Violation(tr_noop("empty trip"), message, site.id, t)
        for number, trip in enumerate(trips, start=1):
            if trip.vehicle:
                limit = trip.vehicle.capacity
                yield from _over_limit("vehicle capacity", trip.load, limit, site.id, t, number)
        if site.id not in plan.open_sites(part.echelon.vehicle_word):
            message = tr("{site} runs trips, but is not open and has no vehicle", site=site.id)
            yield Violation(tr_noop("closed facility"), message, site.id, t, len(trips))
        yield from _over_limit("facility capacity", total_load(trips), site.capacity, site.id, t)


def _over_limit(
    rule: str, used: float, limit: float | None, place: str, period: int | None, trip: int = 0
) -> Iterator[Violation]:
    """A violation, if there is a limit and more is used than rounding explains."""
    if limit is not None and used > limit * (1 + LOAD_TOLERANCE):
        excess = used - limit
        figures = {"used": amount(used), "excess": amount(excess), "limit": amount(limit)}
        message = tr(LIMITS[rule], place=place, trip=trip, **figures)
        yield Violation(rule, message, place, period, excess)


# A plan for another instance, on which no rule has a meaning


def _mismatches(instance: Instance, plan: Plan) -> list[Violation]:
    if len(plan.periods) != instance.periods:
        message = tr_plural(
            "the plan has {count} period, the instance {periods}",
            "the plan has {count} periods, the instance {periods}",
            len(plan.periods),
            periods=instance.periods,
        )
        return [Violation(tr_noop("horizon"), message, amount=len(plan.periods) - instance.periods)]
    echelons = (instance.first, instance.second)
    unknown = [found for echelon in echelons for found in _unknown_ids(echelon, plan)]
    return unknown or [found for echelon in echelons for found in _uneven_lists(echelon, plan)]


def _unknown_ids(echelon: Echelon, plan: Plan) -> Iterator[Violation]:
    kind = echelon.vehicle_word
    homes = set(plan.open_sites(kind))
    vehicles = set(plan.open_sites(kind).values())
    stops: set[str] = set()
    for period in plan.periods:
        for home, trips in period.trips(kind).items():
            homes.add(home)
            stops.update(*trips)
    for word, used, known in (
        (echelon.site_word, homes, echelon.facility_number),
        (echelon.vehicle_word, vehicles, echelon.vehicle_number),
        (echelon.stop_word, stops, echelon.stop_number),
    ):
        for name in sorted(used - known.keys()):
            yield Violation(tr_noop("unknown id"), tr(UNKNOWN[word], name=name), name)


def _uneven_lists(echelon: Echelon, plan: Plan) -> Iterator[Violation]:
    """Where a plan lists vehicles or amounts, the lists must match its trips and the fleet."""
    kind = echelon.vehicle_word
    for t, period in enumerate(plan.periods, start=1):
        trips = period.trips(kind)
        for home, names in period.vehicles(kind).items():
            for name in sorted(set(names) - echelon.vehicle_number.keys()):
                yield Violation(tr_noop("unknown id"), tr(UNKNOWN[kind], name=name), name, t)
            if names and len(names) != len(trips.get(home, [])):
                message = tr(
                    "{key} must name one vehicle for each trip from {site}",
                    key=kind + "_vehicles",
                    site=home,
                )
                yield Violation(tr_noop("uneven lists"), message, home, t)
        for home, amounts in period.amounts(kind).items():
            if amounts and list(map(len, amounts)) != list(map(len, trips.get(home, []))):
                message = tr(
                    "{key} must give one amount for each stop from {site}",
                    key=kind + "_amounts",
                    site=home,
                )
                yield Violation(tr_noop("uneven lists"), message, home, t)


# What our extensions add


def _split_load_rules(part: Deliveries, stop: str, amounts: list[float]) -> Iterator[Violation]:
    """Each of several visits leaves something, and all come from one facility."""
    t = part.period
    homes = {trip.home.id for trip in part.every_trip() if stop in (s.id for s in trip.stops)}
    if min(amounts) <= 0:
        message = tr("one of the visits to {stop} leaves nothing", stop=stop)
        yield Violation(tr_noop("amounts"), message, stop, t)
    elif len(homes) > 1:
        message = tr("{stop} is served by {sites}", stop=stop, sites=all_of(sorted(homes)))
        yield Violation(tr_noop("visits"), message, stop, t)


def _extension_rules(part: Deliveries, may_split: bool) -> Iterator[Violation]:
    """The rules for each trip, and then the working hours of each vehicle."""
    for trips in part.trips.values():
        for number, trip in enumerate(trips, start=1):
            yield from _trip_rules(trip, number, part.period, may_split)
    for vehicle, trips in by_vehicle(part.every_trip()).items():
        worked = total_hours(trips)
        yield from _over_limit("hours", worked, vehicle.hours, vehicle.id, part.period)


def _trip_rules(trip: Trip, number: int, t: int, may_split: bool) -> Iterator[Violation]:
    """A trip takes no closed road, lasts no longer than allowed, and splits no load with itself."""
    home = trip.home.id
    stops = [stop.id for stop in trip.stops]
    if may_split and len(set(stops)) < len(stops):
        message = tr("trip {trip} from {site} calls twice at one stop", trip=number, site=home)
        yield Violation(tr_noop("visits"), message, home, t)
    for (origin, destination), cost in zip(pairwise([home, *stops, home]), trip.leg_costs):
        if cost == inf:
            message = tr(
                "trip {trip} from {site} takes the closed road from {origin} to {destination}",
                trip=number,
                site=home,
                origin=origin,
                destination=destination,
            )
            yield Violation(tr_noop("closed road"), message, home, t)
    if trip.vehicle:
        yield from _over_limit("trip_hours", trip.hours, trip.vehicle.trip_hours, home, t, number)
