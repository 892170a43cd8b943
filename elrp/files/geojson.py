"""A plan as GeoJSON (RFC 7946): a point for each place, and a line for each trip."""

import json
from collections import Counter
from collections.abc import Iterator
from math import fsum
from typing import Any

from elrp.errors import InputError
from elrp.instance import Instance, Place
from elrp.plan import Plan
from elrp.road.drives import all_drives


def unlocated(instance: Instance) -> list[str]:
    """The ids of the places without a latitude and a longitude."""
    places = (*instance.depots, *instance.centres, *instance.customers)
    return [place.id for place in places if place.lat is None]


def require_located(instance: Instance) -> None:
    """GeoJSON has no room for a flat grid."""
    if lacking := unlocated(instance):
        more = f" and {len(lacking) - 1:,} more" * (len(lacking) > 1)
        raise InputError(
            f"GeoJSON needs lat and lon for every place: give them to {lacking[0]}{more}"
        )


def plan_to_geojson(instance: Instance, plan: Plan) -> str:
    """Lines run straight from stop to stop, since the roads themselves are not known."""
    require_located(instance)
    features = [*_trips(instance, plan), *_places(instance, plan)]
    collection = {"type": "FeatureCollection", "name": instance.name, "features": features}
    return json.dumps(collection, ensure_ascii=False) + "\n"


def _places(instance: Instance, plan: Plan) -> Iterator[dict]:
    for kind, sites, fleets in (
        ("depot", instance.depots, plan.fleets("truck")),
        ("centre", instance.centres, plan.fleets("van")),
    ):
        for site in sites:
            own = {"open": site.id in fleets, "vehicles": ", ".join(fleets.get(site.id, ()))}
            yield _feature([site], kind=kind, id=site.id, name=site.name, **own)
    for place, demand in zip(instance.customers, instance.demand.sum(axis=1).tolist()):
        yield _feature([place], kind="customer", id=place.id, name=place.name, demand=demand)


def _trips(instance: Instance, plan: Plan) -> Iterator[dict]:
    counts: Counter = Counter()
    for t, kind, drive in all_drives(instance, plan):
        counts[t, kind, drive.vehicle] += 1
        yield _feature(
            [drive.home, *drive.stops, drive.home],
            kind=f"{kind} trip",
            period=t + 1,
            period_label=instance.labels[t],
            home=drive.home.id,
            vehicle=drive.vehicle and drive.vehicle.id,
            trip=counts[t, kind, drive.vehicle],
            stops=" → ".join(stop.name or stop.id for stop in drive.stops),
            load=fsum(drive.amounts),
            travel_cost=fsum(drive.costs),
            hours=round(drive.hours, 3),
        )


def _feature(places: list[Place], **properties: Any) -> dict:
    points = [[place.lon, place.lat] for place in places]
    kind, coordinates = ("Point", points[0]) if len(points) == 1 else ("LineString", points)
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
