"""The order of the centres on a truck trip. They are few, so plain lists will do."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import fsum

from elrp.memetic.tuning import MOVES

Costs = list[list[float]]


def length(costs: Costs, depot: int, places: Sequence[int]) -> float:
    """The cost of a trip. Places are rows of `costs`."""
    return fsum(costs[here][there] for here, there in pairwise([depot, *places, depot]))


def good_tour(costs: Costs, depot: int, places: list[int]) -> list[int]:
    """Insert each place where it is cheapest, then move and reverse until nothing helps."""

    def cost(tour: list[int]) -> float:
        return length(costs, depot, tour)

    tour: list[int] = []
    for place in places:
        tour = min(([*tour[:n], place, *tour[n:]] for n in range(len(tour) + 1)), key=cost)
    while 2 < len(tour) <= MOVES.longest_polished:
        best = min(_neighbours(tour), key=cost)
        if cost(best) >= cost(tour):
            break
        tour = best
    return tour


def _neighbours(tour: list[int]) -> Iterator[list[int]]:
    """The tour with one stretch reversed, or with one end of a stretch moved to its other end."""
    for end in range(2, len(tour) + 1):
        for start in range(end - 1):
            stretch = tour[start:end]
            for changed in (stretch[::-1], stretch[1:] + stretch[:1], stretch[-1:] + stretch[:-1]):
                yield tour[:start] + changed + tour[end:]
