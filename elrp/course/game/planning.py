"""From a player's choices to a whole plan, and two automatic players that try many choices."""

from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass, field, replace
from itertools import combinations, product
from math import fsum

from elrp.check import check, cost_split
from elrp.course.savings import Orders, route
from elrp.errors import InputError, NoPlanError, suggestion
from elrp.instance import ROUNDING, Echelon, Instance, Vehicle
from elrp.plan import Plan, Routing, to_plan


@dataclass(frozen=True)
class Choices:
    """The ids of the open depots and centres. A hospital goes to the nearest open centre, unless
    `moves` names another for (period, hospital). Periods count from 1.
    """

    sites: Set[str]
    moves: Mapping[tuple[int, str], str] = field(default_factory=dict)

    def toggled(self, site: str) -> "Choices":
        """With this site opened if it was closed, or closed if it was open."""
        kept = {visit: centre for visit, centre in self.moves.items() if centre != site}
        return Choices(set(self.sites) ^ {site}, kept)

    def moved(self, hospital: str, centre: str, period: int = 1) -> "Choices":
        """With a hospital served from this centre in one period. The centre opens if need be."""
        return Choices({*self.sites, centre}, {**self.moves, (period, hospital): centre})

    def released(self, hospital: str, period: int = 1) -> "Choices":
        """With a hospital left to its nearest open centre again."""
        kept = {visit: home for visit, home in self.moves.items() if visit != (period, hospital)}
        return replace(self, moves=kept)


def choices_of(plan: Plan) -> Choices:
    """The choices that give a plan's sites and assignments, though perhaps not its trips."""
    moves = {
        (t, hospital): centre
        for t, period in enumerate(plan.periods, start=1)
        for centre, trips in period.van_trips.items()
        for trip in trips
        for hospital in trip
    }
    return Choices({*plan.trucks, *plan.vans}, moves)


Work = dict[int, list[Orders]]  # open facility -> its orders in each period
NO_VEHICLE = Vehicle("none", float("inf"))


def plan_for(instance: Instance, choices: Choices) -> Plan:
    """Assign the hospitals and centres, hand out the vehicles, route the trips, and cost it all."""
    _require_known(instance, choices)
    demands = [
        {stop: float(need) for stop, need in enumerate(column) if instance.visited[stop, t]}
        for t, column in enumerate(instance.demand.T)
    ]
    van_work = _shared_out(instance.second, choices.sites, demands, choices.moves)
    loads = [
        {centre: _load(orders[t]) for centre, orders in van_work.items() if orders[t]}
        for t in range(instance.periods)
    ]
    truck_work = _shared_out(instance.first, choices.sites, loads, {})
    trucks = _routed(instance.first, truck_work, instance.periods)
    vans = _routed(instance.second, van_work, instance.periods)
    plan = to_plan(instance, 0, trucks, vans)
    return replace(plan, cost=cost_split(instance, plan).total)


def _require_known(instance: Instance, choices: Choices) -> None:
    centres = [centre.id for centre in instance.centres]
    sites = [depot.id for depot in instance.depots] + centres
    hospitals = [customer.id for customer in instance.customers]
    for site in sorted(set(choices.sites) - set(sites), key=str):
        raise InputError(f"there is no depot or centre {site!r}{suggestion(str(site), sites)}")
    for (period, hospital), centre in choices.moves.items():
        if hospital not in hospitals or not 1 <= period <= instance.periods:
            raise InputError(f"there is no hospital {hospital!r} to move in period {period}")
        if centre not in centres or centre not in choices.sites:
            raise InputError(f"{hospital} cannot move to {centre!r}, which is not an open centre")


def _shared_out(
    echelon: Echelon,
    opened: Set[str],
    needs: list[dict[int, float]],
    moves: Mapping[tuple[int, str], str],
) -> Work:
    """Give each stop to its nearest open facility, full or not, unless the player moved it."""
    homes = {site.id: home for home, site in enumerate(echelon.facilities) if site.id in opened}
    if not homes:
        return {}
    numbers = list(homes.values())
    nearest = echelon.costs[numbers, len(echelon.facilities) :].argmin(axis=0)
    work: Work = {home: [()] * len(needs) for home in numbers}
    for t, needed in enumerate(needs):
        for stop, need in needed.items():
            chosen = moves.get((t + 1, echelon.stops[stop].id))
            home = homes[chosen] if chosen else numbers[nearest[stop]]
            work[home][t] += ((stop, need),)
    return work


def _routed(echelon: Echelon, work: Work, periods: int) -> Routing:
    """The busiest facility picks its vehicle first. One that is left without breaks a rule."""
    free, fleet = list(range(len(echelon.vehicles))), {}
    trips: list[list[tuple[int, tuple[int, ...]]]] = [[] for _ in range(periods)]
    for home in sorted(work, key=lambda home: -fsum(map(_load, work[home]))):
        vehicle = NO_VEHICLE
        if free:
            fleet[home] = _best_vehicle(echelon, home, work[home], free)
            free.remove(fleet[home])
            vehicle = echelon.vehicles[fleet[home]]
        for t, orders in enumerate(work[home]):
            trips[t] += [(home, trip) for trip in route(echelon, home, vehicle, orders).trips]
    return Routing(fleet, trips)


def _best_vehicle(echelon: Echelon, home: int, periods: list[Orders], free: list[int]) -> int:
    """The cheapest for this work, among those that can carry its largest order if any can."""
    largest = max((need for orders in periods for _, need in orders), default=0)

    def drawbacks(number: int) -> tuple[bool, float]:
        vehicle = echelon.vehicles[number]
        cost = fsum(route(echelon, home, vehicle, orders).cost for orders in periods)
        return largest > vehicle.capacity * ROUNDING, cost

    left = ([number for number in kind if number in free] for kind in echelon.kinds)
    return min((alike[0] for alike in left if alike), key=drawbacks)


def _load(orders: Orders) -> float:
    return fsum(need for _, need in orders)


def best_sites(instance: Instance, count: int) -> Plan | None:
    """The cheapest plan that keeps the rules with one depot, so many centres, and no moves."""
    networks = product(instance.depots, combinations(instance.centres, count))
    chosen = ({depot.id, *(centre.id for centre in centres)} for depot, centres in networks)
    plans = [plan_for(instance, Choices(sites)) for sites in chosen]
    plans.sort(key=lambda plan: round(plan.cost, 6))
    return next((plan for plan in plans if not check(instance, plan)), None)


def relieved(instance: Instance, choices: Choices) -> Choices:
    """Move hospitals out of full centres, each time at the least cost for a unit of relief."""
    plan = plan_for(instance, choices)
    while excess := _excess(instance, plan):
        offers = []
        for trial in _moves_from_full_centres(instance, choices, plan):
            after = plan_for(instance, trial)
            if (relief := excess - _excess(instance, after)) > 1e-6:
                offers.append((round((after.cost - plan.cost) / relief, 6), trial, after))
        if not offers:
            raise NoPlanError("no single move relieves the sites that are full")
        _, choices, plan = min(offers, key=lambda offer: offer[0])
    return choices


def _excess(instance: Instance, plan: Plan) -> float:
    full = (fault for fault in check(instance, plan) if fault.rule == "facility capacity")
    return fsum(fault.amount or 0 for fault in full)


def _moves_from_full_centres(instance: Instance, choices: Choices, plan: Plan) -> Iterator[Choices]:
    full = {(fault.period, fault.place) for fault in check(instance, plan)}
    for (period, hospital), home in choices_of(plan).moves.items():
        if (period, home) in full:
            yield from (choices.moved(hospital, to, period) for to in plan.vans if to != home)
