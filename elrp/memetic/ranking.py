"""Choosing from a ranked list without letting one network crowd out the rest."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from random import Random
from typing import TypeVar

from elrp.memetic.network import Network

Item = TypeVar("Item")


def pick(ranked: Sequence[Item], random: Random) -> Item:
    """Any of them, the first most often."""
    return ranked[int(len(ranked) * random.random() ** 2)]


def varied(
    ranked: Iterable[Item], count: int, *niches: tuple[Callable[[Item], Hashable], int]
) -> list[Item]:
    """The first `count` items, passing over any whose niche already has its most."""
    chosen: list[Item] = []
    filled: Counter = Counter()
    for item in ranked:
        keys = [(n, niche(item)) for n, (niche, _) in enumerate(niches)]
        if all(filled[key] < most for key, (_, most) in zip(keys, niches)):
            filled.update(keys)
            chosen.append(item)
            if len(chosen) == count:
                break
    return chosen


def sites_of(network: Network) -> tuple:
    """The open depots and centres, without their vehicles."""
    return tuple(d for d, _ in network.trucks), tuple(r for r, _ in network.vans)


def shape_of(network: Network) -> tuple:
    """The open depots, and the number of centres."""
    return tuple(d for d, _ in network.trucks), len(network.vans)
