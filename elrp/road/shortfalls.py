"""Proofs that hours or closed roads rule out every plan, each with what would mend it."""

from collections.abc import Iterator, Sequence
from math import ceil, inf

import numpy as np

from elrp.display import amount
from elrp.instance import ROUNDING, Array, Instance, Place, Vehicle
from elrp.road.fields import road_fields
from elrp.road.reach import quickest_trips, there_and_back
from elrp.sites import Sites
from elrp.violation import Reason


def road_shortfalls(instance: Instance, choice: Sites) -> Iterator[Reason]:
    """Reasons why no plan can exist. Finding none does not prove that one does."""
    depots, centres = list(choice.depots.allowed), list(choice.centres.allowed)
    if not (road_fields(instance) and depots and centres and instance.visited.any()):
        return
    supply = quickest_trips(instance, "truck")[depots].min(axis=0)
    supplied = [centre for centre in centres if supply[centre] <= _driving(instance.trucks)]
    if not supplied:
        nearest = centres[supply[centres].argmin()]
        reason = _too_far(instance.centres[nearest], supply[nearest], "depot", instance.trucks)
        yield Reason("the reach of trucks", reason)
        return

    every_trip = quickest_trips(instance, "van")
    trips, longest = every_trip[supplied].min(axis=0), _driving(instance.vans)
    beyond = np.flatnonzero((trips > longest) & instance.visited.any(axis=1))
    for n in beyond.tolist():
        reason = _too_far(instance.customers[n], trips[n], "centre", instance.vans)
        if near := [centre for centre in centres if every_trip[centre, n] <= longest]:
            cut_off = _too_far(instance.centres[near[0]], supply[near[0]], "depot", instance.trucks)
            reason += f". A van could reach it from a centre that no truck can: {cut_off}"
        yield Reason("the reach of vans", reason)
    if not beyond.size:
        yield from _too_few_vans(instance, supplied)


def named(place: Place) -> str:
    """Such as "H7 (Málaga)"."""
    return place.id if place.name in ("", place.id) else f"{place.id} ({place.name})"


def longest_trip(vehicle: Vehicle) -> float:
    """No trip of this vehicle lasts longer."""
    return min(limit for limit in (vehicle.trip_hours, vehicle.hours, inf) if limit is not None)


def _driving(fleet: Sequence[Vehicle]) -> float:
    """The most hours that any vehicle has for a trip once it is loaded. Always finite."""
    return min(max(longest_trip(v) * ROUNDING - v.loading_hours for v in fleet), 1e300)


def _too_far(place: Place, hours: float, site: str, fleet: Sequence[Vehicle]) -> str:
    if hours == inf:
        return f"no open road leads from a {site} to {named(place)} and back: open one"
    best = max(fleet, key=lambda v: longest_trip(v) - v.loading_hours)
    limit = "trip_hours" if best.trip_hours == longest_trip(best) else "hours"
    needed = ceil(100 * (hours + best.loading_hours) / ROUNDING) / 100
    return (
        f"the quickest trip from a {site} to {named(place)} and back lasts {amount(needed)} hours, "
        f"but a trip may last {amount(longest_trip(best))}: raise {limit} to {amount(needed)}, "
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
