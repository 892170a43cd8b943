"""Choosing from a ranked list without letting one network crowd out the rest."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from random import Random
from typing import NamedTuple, TypeVar

from elrp.memetic.tuning import SELECTION

Item = TypeVar("Item")


class Niche(NamedTuple):
    """At `most` so many items may have the same `key`."""

    key: Callable[..., Hashable]
    most: int


def pick(ranked: Sequence[Item], random: Random) -> Item:
    """Any of them, the first most often."""
    return ranked[int(len(ranked) * random.random() ** SELECTION.greed)]


def varied(ranked: Iterable[Item], count: int, *niches: Niche) -> list[Item]:
    """The first `count` items, passing over any whose niche is full."""
    chosen: list[Item] = []
    filled: Counter = Counter()
    for item in ranked:
        keys = [(number, niche.key(item)) for number, niche in enumerate(niches)]
        if all(filled[key] < niche.most for key, niche in zip(keys, niches)):
            filled.update(keys)
            chosen.append(item)
            if len(chosen) == count:
                break
    return chosen


def rounded(number: float, random: Random) -> int:
    """Round up or down at random, so that a share of a few children is right on average."""
    return int(number + random.random())
