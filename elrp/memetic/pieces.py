"""Cutting a period's trips into groups of neighbours, each to be improved by itself.

Placing a customer means pricing every position in its piece. In a piece of 50 that is ten times as
quick as in one of 500, and the far positions would not have been chosen anyway.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from elrp.instance import Array
from elrp.memetic.network import Chain, Trip
from elrp.memetic.tuning import ANNEALING


class Job(NamedTuple):
    """One period of one child."""

    chain: Chain
    period: int
    trips: list[Trip]


class Piece(NamedTuple):
    """Some trips of a job, both by position, and any customers who wait for a place on them."""

    job: int
    trips: Sequence[int]
    waiting: Sequence[int] = ()


def cut(trips: list[Trip], between: Array, size: int, rng: np.random.Generator) -> list[list[int]]:
    """Groups of about `size` customers, different each time. `between` is [customer, customer]."""
    lengths = np.array([len(stops) for _, stops in trips], dtype=int)
    count = min(round(lengths.sum() / size), len(trips) // ANNEALING.piece_trips)
    if count <= 1:
        return [list(range(len(trips)))]
    stops = np.array([stop for _, own in trips for stop in own])
    trip_of = np.arange(len(trips)).repeat(lengths)

    def halved(group: Array, parts: int) -> list[list[int]]:
        """Line the trips up from one customer towards a far one, and cut the line."""
        if parts == 1 or len(group) == 1:
            return [group.tolist()]
        is_inside = np.zeros(len(trips), dtype=bool)
        is_inside[group] = True
        inside = stops[is_inside[trip_of]]
        one = inside[rng.integers(len(inside))]
        other = inside[(between[one, inside] * rng.random(len(inside))).argmax()]
        lean = np.bincount(trip_of, between[one, stops] - between[other, stops]) / lengths
        line, first = group[np.argsort(lean[group], kind="stable")], parts // 2
        filled = lengths[line].cumsum()[:-1]
        end = 1 + np.abs(filled - len(inside) * first / parts).argmin()
        return halved(line[:end], first) + halved(line[end:], parts - first)

    return halved(np.arange(len(trips)), count)
