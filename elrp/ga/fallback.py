"""Our ways out of the dead ends that the thesis does not mention: tight fleets and capacities."""

import numpy as np

from elrp.ga.assignment import RANDOM, Assignment, assign
from elrp.instance import Array, Echelon, Instance

THESIS_TRIES = 3  # draws as the thesis describes them, before we fall back
NOISES = (3.0, 0.5, 0.1)  # for each attempt in turn: the less noise, the more large sites are used


def fallback_supply(
    instance: Instance, needs: Array, visited: Array, attempt: int, rng: np.random.Generator
) -> Assignment:
    """Assign centres to depots, large ones first, skipping those that do not fit."""
    depots, carries = _hand_out_vehicles(instance.first, len(needs), attempt, rng)
    drawn = depots[:, None].repeat(instance.periods, axis=1)
    limits = (np.broadcast_to(instance.first.capacity, carries.shape), carries)
    keys = _largest_first(needs, needs.shape, rng)
    return assign(instance.first, needs, visited, drawn, np.full(len(needs), RANDOM), keys, limits)


def fallback_assignment(
    instance: Instance, method: Array, attempt: int, rng: np.random.Generator
) -> Assignment:
    """Assign customers to the same few centres in every period, each within what it can be sent.

    The first attempts keep each individual's method; later ones pack large customers first.
    """
    centres, carries = _hand_out_vehicles(instance.second, len(method), attempt, rng)
    drawn = rng.permuted(centres[:, None].repeat(instance.periods, axis=1), axis=2)
    keys = rng.random((len(method), *instance.demand.shape))
    if attempt >= 2:
        keys = _largest_first(instance.demand, keys.shape, rng)
        method = np.full(len(method), RANDOM)
    limits = (_quotas(instance, centres, attempt, rng), carries)
    return assign(instance.second, instance.demand, instance.visited, drawn, method, keys, limits)


def _hand_out_vehicles(
    echelon: Echelon, individuals: int, attempt: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Choose as many facilities as there are vehicles, and give them the largest vehicles.

    Returns the facilities [individual, turn], and the capacity of the vehicle of each
    [individual, facility], 0 if it has none.
    """
    sites = len(echelon.facilities)
    rank = np.argsort(np.argsort(-echelon.capacity, kind="stable"))
    noise = NOISES[attempt % len(NOISES)] * sites * rng.standard_normal((individuals, sites))
    fleet = np.sort(echelon.vehicle_capacity)[::-1][:sites]
    chosen = np.argsort(rank + noise, axis=1)[:, : len(fleet)]
    carries = np.zeros((individuals, sites))
    np.put_along_axis(carries, chosen, fleet, axis=1)
    return chosen, carries


def _largest_first(needs: Array, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
    """Keys that give out large stops first, as in bin packing, with a little chance."""
    return -needs * rng.uniform(0.8, 1.2, shape)


def _quotas(instance: Instance, centres: Array, attempt: int, rng: np.random.Generator) -> Array:
    """[individual, centre]: the most that the first echelon can bring to each centre."""
    everyone = np.arange(len(centres))
    _, carries = _hand_out_vehicles(instance.first, len(everyone), attempt, rng)
    quota = np.minimum(instance.second.capacity, carries.max(axis=1, keepdims=True))
    if attempt % 2:  # depots may be what is scarce: share out their room as well
        room = np.tile(instance.first.capacity, (len(everyone), 1))
        for centre in rng.permuted(centres, axis=1).T:
            offers = np.minimum(np.minimum(room, carries), quota[everyone, centre][:, None])
            depot = (offers * rng.uniform(0.5, 1, offers.shape)).argmax(axis=1)
            quota[everyone, centre] = offers[everyone, depot]
            room[everyone, depot] -= offers[everyone, depot]
    return quota
