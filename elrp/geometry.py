"""Distances between places that have coordinates."""

from collections.abc import Sequence

import numpy as np

from elrp.instance import Array, Place

EARTH_RADIUS_KM = 6371.0088


def straight_line(points: Array) -> Array:
    """[origin, destination] distances between points [place, (x, y)]."""
    x, y = np.asarray(points, dtype=float).T
    return np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2)


def great_circle(points: Array) -> Array:
    """[origin, destination] kilometres between points [place, (lat, lon)], by the haversine."""
    lat, lon = np.radians(points).T
    north = np.sin((lat[:, None] - lat) / 2) ** 2
    east = np.sin((lon[:, None] - lon) / 2) ** 2
    haversine = north + np.cos(lat)[:, None] * np.cos(lat) * east
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def distances(places: Sequence[Place]) -> Array | None:
    """Distances by the kind of coordinates that all the places have, or None without one."""
    if all(place.x is not None for place in places):
        return straight_line(np.array([(place.x, place.y) for place in places]))
    if all(place.lat is not None for place in places):
        return great_circle(np.array([(place.lat, place.lon) for place in places]))
    return None
