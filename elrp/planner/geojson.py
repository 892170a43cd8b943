"""A plan as GeoJSON (RFC 7946): a point for each place, and a line for each trip."""

import json
from collections import Counter
from collections.abc import Iterator
from math import fsum
from typing import Any

from elrp.errors import InputError
from elrp.instance import Instance, Place
from elrp.language import in_language, tr_plural
from elrp.plan import Plan
from elrp.trips import trips_by_site


def unlocated(instance: Instance) -> list[str]:
    """The ids of the places without a latitude and a longitude."""
    places = (*instance.depots, *instance.centres, *instance.customers)
    return [place.id for place in places if place.lat is None]


def require_located(instance: Instance) -> None:
    """GeoJSON has no room for a flat grid."""
    if lacking := unlocated(instance):
        problem = tr_plural(
            "GeoJSON needs lat and lon for every place: give them to {place}",
            "GeoJSON needs lat and lon for every place: {count:,} lack them, such as {place}",
            len(lacking),
            place=lacking[0],
        )
        raise InputError(problem)


def plan_to_geojson(instance: Instance, plan: Plan) -> str:
    """Lines run straight from stop to stop, since the roads themselves are not known."""
    require_located(instance)
    with in_language("en"):  # for the periods' labels: programs read this file
        features = [*_trips(instance, plan), *_places(instance, plan)]
    collection = {"type": "FeatureCollection", "name": instance.name, "features": features}
    return json.dumps(collection, ensure_ascii=False) + "\n"


def _places(instance: Instance, plan: Plan) -> Iterator[dict]:
    for echelon in (instance.first, instance.second):
        fleets = plan.fleets(echelon.vehicle_word)
        for site in echelon.facilities:
            own = {"open": site.id in fleets, "vehicles": ", ".join(fleets.get(site.id, ()))}
            yield _feature([site], kind=echelon.site_word, id=site.id, name=site.name, **own)
    for place, demand in zip(instance.customers, instance.demand.sum(axis=1).tolist()):
        yield _feature([place], kind="customer", id=place.id, name=place.name, demand=demand)


def _trips(instance: Instance, plan: Plan) -> Iterator[dict]:
    for period, echelon, trips in trips_by_site(instance, plan):
        trips_run: Counter = Counter()
        for trip in trips:
            trips_run[trip.vehicle] += 1
            yield _feature(
                [trip.home, *trip.stops, trip.home],
                kind=f"{echelon.vehicle_word} trip",
                period=period,
                period_label=instance.labels[period - 1],
                home=trip.home.id,
                vehicle=trip.vehicle and trip.vehicle.id,
                trip=trips_run[trip.vehicle],
                stops=" → ".join(stop.name or stop.id for stop in trip.stops),
                load=trip.load,
                travel_cost=fsum(trip.leg_costs),
                hours=round(trip.hours, 3),
            )


def _feature(places: list[Place], **properties: Any) -> dict:
    points = [[place.lon, place.lat] for place in places]
    geometry: dict[str, Any] = {"type": "LineString", "coordinates": points}
    if len(points) == 1:
        geometry = {"type": "Point", "coordinates": points[0]}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
