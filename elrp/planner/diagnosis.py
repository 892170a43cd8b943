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
from elrp.language import tr, tr_noop, tr_plural
from elrp.memetic.extensions.reach import quickest_trips, there_and_back
from elrp.plan import Plan
from elrp.sites import Reason, Sites
from elrp.trips import Trip, by_vehicle, total_hours, total_load, trips_by_site

NO_ROAD = {
    "depot": tr_noop("no open road leads from a depot to {place} and back: open one"),
    "centre": tr_noop("no open road leads from a centre to {place} and back: open one"),
}
TOO_FAR = {
    "depot": tr_noop(
        "the quickest trip from a depot to {place} and back lasts {needed} hours, "
        "but a trip may last {limit}: raise {key} to {needed}, or add a depot nearer to it"
    ),
    "centre": tr_noop(
        "the quickest trip from a centre to {place} and back lasts {needed} hours, "
        "but a trip may last {limit}: raise {key} to {needed}, or add a centre nearer to it"
    ),
}
LIMIT_NAMES = {
    "capacity": tr_noop("capacity of {place}"),
    "hours": tr_noop("hours at {place}"),
    "truck": tr_noop("truck capacity at {place}"),
    "van": tr_noop("van capacity at {place}"),
    "trip_hours": tr_noop("trip_hours at {place}"),
}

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
        yield Reason(tr("the reach of trucks"), text)
        return

    every_trip = quickest_trips(instance, "van")
    quickest = every_trip[supplied].min(axis=0)
    longest = _most_hours(instance.vans)
    beyond = np.flatnonzero((quickest > longest) & instance.visited.any(axis=1))
    for n in beyond.tolist():
        text = _too_far(instance.customers[n], quickest[n], "centre", instance.vans)
        if near := [centre for centre in centres if every_trip[centre, n] <= longest]:
            cut_off = _too_far(instance.centres[near[0]], supply[near[0]], "depot", instance.trucks)
            remark = tr("A van could reach it from a centre that no truck can")
            text += f". {remark}: {cut_off}"
        yield Reason(tr("the reach of vans"), text)
    if not beyond.size:
        yield from _too_few_vans(instance, supplied)


def _most_hours(fleet: Sequence[Vehicle]) -> float:
    """The most hours that any vehicle has for a trip once it is loaded. Always finite."""
    return min(max(v.longest_trip * ROUNDING - v.loading_hours for v in fleet), 1e300)


def _too_far(place: Place, hours: float, site: str, fleet: Sequence[Vehicle]) -> str:
    if hours == inf:
        return tr(NO_ROAD[site], place=place.label)
    best = max(fleet, key=lambda v: v.longest_trip - v.loading_hours)
    key = "trip_hours" if best.trip_hours == best.longest_trip else "hours"
    needed = ceil(100 * (hours + best.loading_hours) / ROUNDING) / 100
    limit = amount(best.longest_trip)
    return tr(TOO_FAR[site], place=place.label, needed=amount(needed), limit=limit, key=key)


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
        cause = tr_plural(
            "the deliveries take at least {work:,.1f} hours, "
            "but the {count} van that the centres can have works {available}",
            "the deliveries take at least {work:,.1f} hours, "
            "but the {count} vans that the centres can have work {available}",
            min(places, len(hours)),
            work=work[t],
            available=amount(available),
        )
        more = ceil((work[t] - available) / (hours[0] or 1))
        lack = tr_plural(
            "at least {count} more van is needed", "at least {count} more vans are needed", more
        )
        has_spare = places < len(hours)
        advice = tr("raise max_vehicles at the centres") if has_spare else tr("add to the fleet")
        when = tr("period {period}", period=instance.labels[t])
        yield Reason(tr("the hours of all vans"), f"{when}: {cause}: {lack} ({advice})")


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
    limit: tuple[str, ...]  # its kind and where it is, the same in every language
    reason: Reason


def binding_limits(instance: Instance, nearest: Plan) -> list[Reason]:
    """For each site and limit, its worst period; the furthest over first.

    With all of them mended, the nearest plan would be feasible. A smaller change may do too.
    """
    worst: dict[tuple[str, ...], Reason] = {}
    for share, limit, reason in sorted(utilisations(instance, nearest), key=lambda use: -use.share):
        if share > 1 + LOAD_TOLERANCE:
            worst.setdefault(limit, reason)
    return list(worst.values())


def utilisations(instance: Instance, plan: Plan) -> Iterator[Utilisation]:
    """Those of every limit, at every site and in every period."""
    for period, echelon, trips in trips_by_site(instance, plan):
        when = tr("period {period}", period=instance.labels[period - 1])
        yield from _of_site(echelon, plan, trips, when)
        for trip in trips:
            yield from _of_trip(echelon.vehicle_word, trip, when)


def _of_site(echelon: Echelon, plan: Plan, trips: list[Trip], when: str) -> Iterator[Utilisation]:
    site = trips[0].home
    load = total_load(trips)
    text = tr(
        "{site} would handle {load}, but takes {limit}: raise its capacity by {excess}",
        site=site.label,
        load=amount(load),
        limit=amount(site.capacity),
        excess=_up(load - site.capacity),
    )
    yield _use(load, site.capacity, "capacity", site.id, f"{when}: {text}")

    vehicle = trips[0].vehicle
    if not vehicle or vehicle.hours is None:
        return
    fleets = plan.fleets(echelon.vehicle_word)
    worked = max(total_hours(own) for own in by_vehicle(trips).values())
    text = tr(
        "a vehicle of {site} would work {worked} of {limit} hours: raise hours to {worked}",
        site=site.label,
        worked=_up(worked),
        limit=amount(vehicle.hours),
    )
    if max(trip.hours for trip in trips) <= vehicle.longest_trip:
        needed = max(_vehicles_for(trips, vehicle.hours), len(fleets[site.id]) + 1)
        more = needed - len(fleets[site.id])
        text += ". " + tr_plural(
            "Or else the site needs {count} more vehicle",
            "Or else the site needs {count} more vehicles",
            more,
        )
        steps = []
        if needed > site.max_vehicles:
            steps.append(tr("raise its max_vehicles to {count}", count=needed))
        if sum(map(len, fleets.values())) + more > len(echelon.vehicles):
            steps.append(tr("add to the fleet"))
        if steps:
            text += f" ({'; '.join(steps)})"
    yield _use(worked, vehicle.hours, "hours", site.id, f"{when}: {text}")


def _of_trip(kind: str, trip: Trip, when: str) -> Iterator[Utilisation]:
    home = trip.home
    route = {"site": home.label, "stops": ", ".join(stop.id for stop in trip.stops)}
    for (origin, end), cost in zip(pairwise([home, *trip.stops, home]), trip.leg_costs):
        if cost == inf:
            road = {"origin": origin.id, "end": end.id}
            text = tr(
                "a trip from {site} to {stops} would take the closed road from {origin} to {end}: "
                "open it, or another way there",
                **route | road,
            )
            reason = Reason(tr("closed road from {origin} to {end}", **road), f"{when}: {text}")
            yield Utilisation(inf, ("road", origin.id, end.id), reason)
    if not (vehicle := trip.vehicle):
        return
    text = tr(
        "a trip from {site} to {stops} would carry {load} of {limit}: "
        "give it a larger vehicle, or set split",
        load=amount(trip.load),
        limit=amount(vehicle.capacity),
        **route,
    )
    yield _use(trip.load, vehicle.capacity, kind, home.id, f"{when}: {text}")
    if vehicle.trip_hours is not None:
        text = tr(
            "a trip from {site} to {stops} would last {hours} of {limit} hours: "
            "raise trip_hours to {hours}",
            hours=_up(trip.hours),
            limit=amount(vehicle.trip_hours),
            **route,
        )
        yield _use(trip.hours, vehicle.trip_hours, "trip_hours", home.id, f"{when}: {text}")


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


def _use(used: float, most: float, kind: str, place: str, text: str) -> Utilisation:
    reason = Reason(tr(LIMIT_NAMES[kind], place=place), text)
    if not most:
        return Utilisation(inf if used else 0, (kind, place), reason)
    return Utilisation(used / most, (kind, place), reason)


def _up(number: float) -> str:
    """Rounded up, so that a limit raised to it is enough."""
    return amount(ceil(round(100 * number, 6)) / 100)
