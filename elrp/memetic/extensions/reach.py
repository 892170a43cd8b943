"""The least that any trip to a stop can take, whichever other stops it passes on the way."""

import numpy as np

from elrp.instance import Array, Instance


def quickest_trips(instance: Instance, kind: str) -> Array:
    """[facility, stop]: hours out, at the stop and back, without loading. inf if cut off."""
    echelon = instance.echelon(kind)
    service = np.array([vars(stop)["service_hours"] for stop in echelon.stops], dtype=float)
    legs = np.where(
        np.isinf(echelon.costs), np.inf, 0.0 if echelon.times is None else echelon.times
    )
    return there_and_back(legs, service) + service


def there_and_back(legs: Array, passing: Array) -> Array:
    """[facility, stop], by the shortest ways. To go through a stop adds its entry in `passing`."""
    return _shortest(legs, passing) + _shortest(legs.T, passing)


def _shortest(legs: Array, passing: Array) -> Array:
    """Dijkstra's method, from all the facilities at once."""
    homes = len(legs) - len(passing)
    way, between = legs[:homes, homes:].copy(), legs[homes:, homes:]
    is_settled, each = np.zeros(way.shape, dtype=bool), np.arange(homes)
    for _ in passing:
        stop = np.where(is_settled, np.inf, way).argmin(axis=1)
        is_settled[each, stop] = True
        way = np.minimum(way, (way[each, stop] + passing[stop])[:, None] + between[stop])
    return way
