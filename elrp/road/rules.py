"""The checker's rules and costs where there are hours, fleets, split loads or closed roads."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import fsum, inf, isclose

from elrp.display import amount
from elrp.instance import Instance
from elrp.plan import Plan
from elrp.road.drives import KINDS, Drive, all_drives, echelon_of, loads, period_drives
from elrp.violation import LOAD_TOLERANCE, Violation, over_limit

Terms = tuple[float, float, float, float]  # opening, vehicle use, travel and trip costs


def road_rules(instance: Instance, plan: Plan) -> Iterator[Violation]:
    """Every rule that the plan breaks, but for its stated cost."""
    for kind in KINDS:
        yield from _fleet_rules(instance, plan, kind)
    for t in range(1, instance.periods + 1):
        for kind, needs, drives in period_drives(instance, plan, t - 1):
            yield from _delivery_rules(needs, drives, instance.split, t)
            yield from _trip_rules(drives, t)
            yield from _sum_rules(drives, getattr(plan, f"{kind}s"), t)


def road_costs(instance: Instance, plan: Plan) -> tuple[Terms, Terms]:
    """The vans' terms, and the trucks'."""
    everything = list(all_drives(instance, plan))

    def terms(kind: str) -> Terms:
        drives = [(t, drive) for t, own, drive in everything if own == kind]
        runs = [(t, drive.vehicle) for t, drive in drives if drive.vehicle]
        sites, opened = echelon_of(instance, kind).facilities, getattr(plan, f"{kind}s")
        return (
            fsum(site.opening_cost for site in sites if site.id in opened),
            fsum(vehicle.period_cost for _, vehicle in set(runs)),
            fsum(cost for _, drive in drives for cost in drive.costs),
            fsum(vehicle.trip_cost for _, vehicle in runs),
        )

    return terms("van"), terms("truck")


def road_strangers(instance: Instance, plan: Plan) -> Iterator[Violation]:
    """Lists of vehicles or amounts that do not run parallel to the trips, or name strangers."""
    for kind in KINDS:
        known = {vehicle.id for vehicle in echelon_of(instance, kind).vehicles}
        for t, period in enumerate(plan.periods, start=1):
            trips = defaultdict(list, getattr(period, f"{kind}_trips"))
            for home, names in getattr(period, f"{kind}_vehicles").items():
                for name in sorted(set(names) - known):
                    yield Violation("unknown id", f"the instance has no {kind} {name!r}", name, t)
                if names and len(names) != len(trips[home]):
                    message = f"{kind}_vehicles must name one vehicle for each trip from {home}"
                    yield Violation("uneven lists", message, home, t)
            for home, amounts in getattr(period, f"{kind}_amounts").items():
                if amounts and list(map(len, amounts)) != list(map(len, trips[home])):
                    message = f"{kind}_amounts must give one amount for each stop from {home}"
                    yield Violation("uneven lists", message, home, t)


def _fleet_rules(instance: Instance, plan: Plan, kind: str) -> Iterator[Violation]:
    fleets, owners = plan.fleets(kind), defaultdict(list)
    for site in echelon_of(instance, kind).facilities:
        own, what = fleets.get(site.id, []), f"the vehicles of {site.id} number"
        yield from over_limit("max_vehicles", what, len(own), site.max_vehicles, site.id, None)
        for vehicle in own:
            owners[vehicle].append(site.id)
    for vehicle, homes in owners.items():
        if len(homes) > 1:
            message = f"{vehicle} belongs to {' and '.join(homes)}"
            yield Violation("shared vehicle", message, vehicle, None, len(homes))


def _delivery_rules(needs: dict, drives: list[Drive], split: bool, t: int) -> Iterator[Violation]:
    visits = defaultdict(list)
    for drive in drives:
        for stop, left in zip(drive.stops, drive.amounts):
            visits[stop.id].append((drive.home.id, left))
    for stop in {**needs, **visits}:
        found, wanted = len(visits[stop]), int(stop in needs)
        homes, amounts = {home for home, _ in visits[stop]}, [left for _, left in visits[stop]]
        if found != wanted and not (split and found and wanted):
            message = f"{stop} is visited {found} time{'s' * (found != 1)}, not {wanted}"
            yield Violation("visits", message, stop, t, found - wanted)
        elif not isclose(fsum(amounts), needs[stop], rel_tol=LOAD_TOLERANCE):
            message = f"{stop} gets {amount(fsum(amounts))}, but needs {amount(needs[stop])}"
            yield Violation("amounts", message, stop, t, fsum(amounts) - needs[stop])
        elif found > 1 and min(amounts) <= 0:
            yield Violation("amounts", f"one of the visits to {stop} leaves nothing", stop, t)
        elif len(homes) > 1:
            yield Violation("visits", f"{stop} is served by {' and '.join(sorted(homes))}", stop, t)


def _trip_rules(drives: list[Drive], t: int) -> Iterator[Violation]:
    numbers: dict[str, int] = defaultdict(int)
    for drive in drives:
        home, stops = drive.home.id, [stop.id for stop in drive.stops]
        numbers[home] += 1
        trip = f"trip {numbers[home]} from {home}"
        if not stops:
            yield Violation("empty trip", f"{home} runs a trip with no stop", home, t)
        if len(set(stops)) < len(stops):
            yield Violation("visits", f"{trip} calls twice at one stop", home, t)
        for (origin, destination), cost in zip(pairwise([home, *stops, home]), drive.costs):
            if cost == inf:
                message = f"{trip} takes the closed road from {origin} to {destination}"
                yield Violation("closed road", message, home, t)
        if vehicle := drive.vehicle:
            load, most = fsum(drive.amounts), vehicle.capacity
            yield from over_limit("vehicle capacity", f"{trip} carries", load, most, home, t)
            what = f"the hours of {trip} are"
            yield from over_limit("trip_hours", what, drive.hours, vehicle.trip_hours, home, t)


def _sum_rules(drives: list[Drive], opened: dict[str, str], t: int) -> Iterator[Violation]:
    """The limits on all the trips of one facility, and of one vehicle."""
    sites = {drive.home.id: drive.home for drive in drives}
    for home, load in loads(drives).items():
        if home not in opened:
            message = f"{home} runs trips, but is not open and has no vehicle"
            yield Violation("closed facility", message, home, t)
        most = sites[home].capacity
        yield from over_limit("facility capacity", f"{home} handles", load, most, home, t)
    for vehicle in dict.fromkeys(drive.vehicle for drive in drives if drive.vehicle):
        worked = fsum(drive.hours for drive in drives if drive.vehicle is vehicle)
        what = f"the hours of {vehicle.id} are"
        yield from over_limit("hours", what, worked, vehicle.hours, vehicle.id, t)
