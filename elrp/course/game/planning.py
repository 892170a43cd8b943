"""From a player's choices to a whole plan, and two automatic players that try many choices."""

from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass, field, replace
from itertools import combinations, product
from math import fsum

from elrp.check import check, cost_split
from elrp.course.savings import Orders, route
from elrp.errors import InputError, NoPlanError, suggestion
from elrp.instance import ROUNDING, Echelon, Instance, Vehicle
from elrp.language import tr, tr_noop
from elrp.plan import Period, Plan, Routing, to_plan

Moves = Mapping[tuple[int, str], str]  # (period from 1, hospital) -> the centre that serves it
Needs = list[dict[int, float]]  # in each period, stop -> what it needs
Work = dict[int, list[Orders]]  # open facility -> its orders in each period
NO_VEHICLE = Vehicle("none", float("inf"))


@dataclass(frozen=True)
class Choices:
    """The ids of the open sites. A hospital goes to the nearest open centre, unless it is moved."""

    sites: Set[str]
    moves: Moves = field(default_factory=dict)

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
        for hospital, centre in centres_of(period).items()
    }
    return Choices({*plan.trucks, *plan.vans}, moves)


def centres_of(period: Period) -> dict[str, str]:
    """The centre that serves each hospital."""
    vans = period.van_trips
    return {hospital: centre for centre in vans for trip in vans[centre] for hospital in trip}


def plan_for(instance: Instance, choices: Choices) -> Plan:
    """Assign the hospitals and centres, hand out the vehicles, route the trips, and cost it all."""
    _require_known(instance, choices)
    demands = [
        {stop: float(need) for stop, need in enumerate(column) if instance.visited[stop, t]}
        for t, column in enumerate(instance.demand.T)
    ]
    van_work = _assign(instance.second, choices.sites, demands, choices.moves)
    loads = [
        {centre: _load(orders[t]) for centre, orders in van_work.items() if orders[t]}
        for t in range(instance.periods)
    ]
    truck_work = _assign(instance.first, choices.sites, loads, {})
    trucks = _route_all(instance.first, truck_work, instance.periods)
    vans = _route_all(instance.second, van_work, instance.periods)
    plan = to_plan(instance, 0, trucks, vans)
    return replace(plan, cost=cost_split(instance, plan).total)


def _require_known(instance: Instance, choices: Choices) -> None:
    centres = [centre.id for centre in instance.centres]
    sites = [depot.id for depot in instance.depots] + centres
    hospitals = [customer.id for customer in instance.customers]
    for site in sorted(choices.sites, key=str):
        if site not in sites:
            message = tr("there is no depot or centre {name!r}", name=site)
            raise InputError(message + suggestion(str(site), sites))
    for (period, hospital), centre in choices.moves.items():
        if hospital not in hospitals or not 1 <= period <= instance.periods:
            message = tr_noop("there is no hospital {hospital!r} to move in period {period}")
            raise InputError(tr(message, hospital=hospital, period=period))
        if centre not in centres or centre not in choices.sites:
            message = tr_noop("{hospital} cannot move to {centre!r}, which is not an open centre")
            raise InputError(tr(message, hospital=hospital, centre=centre))


def _assign(echelon: Echelon, opened: Set[str], needs: Needs, moves: Moves) -> Work:
    """Give each stop to its nearest open facility, full or not, unless the player moved it."""
    homes = [home for home, site in enumerate(echelon.facilities) if site.id in opened]
    if not homes:
        return {}
    nearest = echelon.costs[homes, len(echelon.facilities) :].argmin(axis=0)
    work: Work = {home: [()] * len(needs) for home in homes}
    for t, needed in enumerate(needs):
        for stop, need in needed.items():
            chosen = moves.get((t + 1, echelon.stops[stop].id))
            home = echelon.facility_number[chosen] if chosen else homes[nearest[stop]]
            work[home][t] += ((stop, need),)
    return work


def _route_all(echelon: Echelon, work: Work, periods: int) -> Routing:
    """The busiest facility picks its vehicle first. One that is left without breaks a rule."""
    free = list(range(len(echelon.vehicles)))
    fleet = {}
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

    def rank(number: int) -> tuple[bool, float]:
        vehicle = echelon.vehicles[number]
        cost = fsum(route(echelon, home, vehicle, orders).cost for orders in periods)
        return largest > vehicle.capacity * ROUNDING, cost

    free_by_kind = ([number for number in kind if number in free] for kind in echelon.kinds)
    return min((equals[0] for equals in free_by_kind if equals), key=rank)


def _load(orders: Orders) -> float:
    return fsum(need for _, need in orders)


# The automatic players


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
        candidates = []
        for trial in _moves_from_full_centres(instance, choices, plan):
            after = plan_for(instance, trial)
            relief = excess - _excess(instance, after)
            if relief > 1e-6:
                candidates.append((round((after.cost - plan.cost) / relief, 6), trial, after))
        if not candidates:
            raise NoPlanError(tr("no single move relieves the sites that are full"))
        _, choices, plan = min(candidates, key=lambda candidate: candidate[0])
    return choices


def _excess(instance: Instance, plan: Plan) -> float:
    full = (fault for fault in check(instance, plan) if fault.rule == "facility capacity")
    return fsum(fault.amount or 0 for fault in full)


def _moves_from_full_centres(instance: Instance, choices: Choices, plan: Plan) -> Iterator[Choices]:
    full = {(fault.period, fault.place) for fault in check(instance, plan)}
    for (period, hospital), home in choices_of(plan).moves.items():
        if (period, home) in full:
            yield from (choices.moved(hospital, to, period) for to in plan.vans if to != home)
