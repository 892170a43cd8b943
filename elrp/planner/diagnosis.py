"""Why there is no plan, and what would mend it.

Before a search, `hour_shortfalls` looks for a proof that hours or closed roads rule out every plan.
After a search that failed, `binding_limits` reads the plan that came nearest to feasible.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from elrp.check import LOAD_TOLERANCE
from elrp.display import amount
from elrp.instance import ROUNDING, Array, Echelon, Instance, Place, Vehicle
from elrp.memetic.extensions.reach import quickest_trips, there_and_back
from elrp.plan import Plan
from elrp.sites import Reason, Sites
from elrp.trips import Trip, by_vehicle, total_hours, total_load, trips_by_site

# Proofs


def hour_shortfalls(instance: Instance, choice: Sites) -> Iterator[Reason]:
    """Reasons why no plan can exist. Finding none does not prove that one does."""
    depots = list(choice.depots.allowed)
    centres = list(choice.centres.allowed)
    if not (instance.extensions and depots and centres and instance.visited.any()):
        return
    supply = quickest_trips(instance, "truck")[depots].min(axis=0)
    supplied = [centre for centre in centres if supply[centre] <= _most_hours(instance.trucks)]
    if not supplied:
        nearest = centres[supply[centres].argmin()]
        text = _too_far(instance.centres[nearest], supply[nearest], "depot", instance.trucks)
        yield Reason("the reach of trucks", text)
        return

    every_trip = quickest_trips(instance, "van")
    quickest = every_trip[supplied].min(axis=0)
    longest = _most_hours(instance.vans)
    beyond = np.flatnonzero((quickest > longest) & instance.visited.any(axis=1))
    for n in beyond.tolist():
        text = _too_far(instance.customers[n], quickest[n], "centre", instance.vans)
        if near := [centre for centre in centres if every_trip[centre, n] <= longest]:
            cut_off = _too_far(instance.centres[near[0]], supply[near[0]], "depot", instance.trucks)
            text += f". A van could reach it from a centre that no truck can: {cut_off}"
        yield Reason("the reach of vans", text)
    if not beyond.size:
        yield from _too_few_vans(instance, supplied)


def _most_hours(fleet: Sequence[Vehicle]) -> float:
    """The most hours that any vehicle has for a trip once it is loaded. Always finite."""
    return min(max(v.longest_trip * ROUNDING - v.loading_hours for v in fleet), 1e300)


def _too_far(place: Place, hours: float, site: str, fleet: Sequence[Vehicle]) -> str:
    if hours == inf:
        return f"no open road leads from a {site} to {place.label} and back: open one"
    best = max(fleet, key=lambda v: v.longest_trip - v.loading_hours)
    limit = "trip_hours" if best.trip_hours == best.longest_trip else "hours"
    needed = ceil(100 * (hours + best.loading_hours) / ROUNDING) / 100
    return (
        f"the quickest trip from a {site} to {place.label} and back lasts {amount(needed)} hours, "
        f"but a trip may last {amount(best.longest_trip)}: raise {limit} to {amount(needed)}, "
        f"or add a {site} nearer to it"
    )


def _too_few_vans(instance: Instance, centres: list[int]) -> Iterator[Reason]:
    """Each order needs its visit, and at least its share of the quickest trip to it."""
    if any(van.hours is None for van in instance.vans):
        return
    places = int(sum(instance.centres[centre].max_vehicles for centre in centres))
    hours = sorted((van.hours or 0 for van in instance.vans), reverse=True)
    available = float(np.sum(hours[:places]))
    service = np.array([customer.service_hours for customer in instance.customers], dtype=float)
    loading = min(van.loading_hours for van in instance.vans)
    driving = _least_driving(instance, centres) + loading
    shares = instance.demand / max(instance.second.vehicle_capacity.max(), 1e-300)
    work = (instance.visited * service[:, None] + shares * driving[:, None]).sum(axis=0)
    t = int(work.argmax())
    if work[t] > available * (1 + 1e-6):
        more = ceil((work[t] - available) / (hours[0] or 1))
        where = "raise max_vehicles at the centres" if places < len(hours) else "add to the fleet"
        yield Reason(
            "the hours of all vans",
            f"period {instance.labels[t]}: the deliveries take at least {work[t]:,.1f} hours, but "
            f"the {min(places, len(hours))} van(s) that the centres can have work "
            f"{amount(available)}: at least {more} more van(s) are needed, so {where}",
        )


def _least_driving(instance: Instance, centres: list[int]) -> Array:
    """[customer]: the least hours of driving alone, there and back."""
    nothing = np.zeros(len(instance.customers))
    if instance.van_times is None:
        return nothing
    return there_and_back(instance.van_times, nothing)[centres].min(axis=0)


# Advice


class Utilisation(NamedTuple):
    """The share of a limit that a plan uses, and what to say if that is over 1."""

    share: float
    reason: Reason


def binding_limits(instance: Instance, nearest: Plan) -> list[Reason]:
    """For each site and limit, its worst period; the furthest over first.

    With all of them mended, the nearest plan would be feasible. A smaller change may do too.
    """
    worst: dict[str, Reason] = {}
    for share, reason in sorted(utilisations(instance, nearest), key=lambda use: -use.share):
        if share > 1 + LOAD_TOLERANCE:
            worst.setdefault(reason.limit, reason)
    return list(worst.values())


def utilisations(instance: Instance, plan: Plan) -> Iterator[Utilisation]:
    """Those of every limit, at every site and in every period."""
    for period, echelon, trips in trips_by_site(instance, plan):
        when = f"period {instance.labels[period - 1]}"
        yield from _of_site(echelon, plan, trips, when)
        for trip in trips:
            yield from _of_trip(echelon.vehicle_word, trip, when)


def _of_site(echelon: Echelon, plan: Plan, trips: list[Trip], when: str) -> Iterator[Utilisation]:
    site = trips[0].home
    load = total_load(trips)
    text = f"{when}: {site.label} would handle {amount(load)}, but takes {amount(site.capacity)}"
    advice = f"raise its capacity by {_up(load - site.capacity)}"
    yield _use(load, site.capacity, f"capacity of {site.id}", f"{text}: {advice}")

    vehicle = trips[0].vehicle
    if not vehicle or vehicle.hours is None:
        return
    kind = echelon.vehicle_word
    fleets = plan.fleets(kind)
    worked = max(total_hours(own) for own in by_vehicle(trips).values())
    text = f"{when}: a {kind} of {site.label} would work {_up(worked)} of {amount(vehicle.hours)}"
    advice = f"raise hours to {_up(worked)}"
    if max(trip.hours for trip in trips) <= vehicle.longest_trip:
        needed = max(_vehicles_for(trips, vehicle.hours), len(fleets[site.id]) + 1)
        more = needed - len(fleets[site.id])
        steps = []
        if needed > site.max_vehicles:
            steps.append(f"raise its max_vehicles to {needed}")
        if sum(map(len, fleets.values())) + more > len(echelon.vehicles):
            steps.append("add to the fleet")
        how = f" ({', and '.join(steps)})" if steps else ""
        plural = "s" if more > 1 else ""
        advice = f"the site needs {more} more {kind}{plural}{how}, or else {advice}"
    yield _use(worked, vehicle.hours, f"hours at {site.id}", f"{text} hours: {advice}")


def _of_trip(kind: str, trip: Trip, when: str) -> Iterator[Utilisation]:
    home = trip.home
    name = f"{when}: a {kind} trip from {home.label} to {', '.join(s.id for s in trip.stops)}"
    for (origin, destination), cost in zip(pairwise([home, *trip.stops, home]), trip.leg_costs):
        if cost == inf:
            road = f"closed road from {origin.id} to {destination.id}"
            text = f"{name} would take the {road}: open it, or another way there"
            yield Utilisation(inf, Reason(road, text))
    if not (vehicle := trip.vehicle):
        return
    text = f"{name} would carry {amount(trip.load)} of {amount(vehicle.capacity)}"
    text = f"{text}: give it a larger {kind}, or set split"
    yield _use(trip.load, vehicle.capacity, f"{kind} capacity at {home.id}", text)
    if vehicle.trip_hours is not None:
        text = f"{name} would last {_up(trip.hours)} of {amount(vehicle.trip_hours)} hours"
        text = f"{text}: raise trip_hours to {_up(trip.hours)}"
        yield _use(trip.hours, vehicle.trip_hours, f"trip_hours at {home.id}", text)


def _vehicles_for(trips: list[Trip], limit: float) -> int:
    """First fit decreasing: the longest trip first, each to the first vehicle with time for it."""
    worked: list[float] = []
    for hours in sorted((trip.hours for trip in trips), reverse=True):
        has_time = [number for number, own in enumerate(worked) if own + hours <= limit]
        if has_time:
            worked[has_time[0]] += hours
        else:
            worked.append(hours)
    return len(worked)


def _use(used: float, most: float, limit: str, text: str) -> Utilisation:
    if not most:
        return Utilisation(inf if used else 0, Reason(limit, text))
    return Utilisation(used / most, Reason(limit, text))


def _up(number: float) -> str:
    """Rounded up, so that a limit raised to it is enough."""
    return amount(ceil(round(100 * number, 6)) / 100)
