"""Our ways out of the dead ends that the thesis does not mention: tight fleets and capacities."""

import numpy as np

from elrp.ga.assignment import RANDOM, Assignment, assign
from elrp.instance import Array, Echelon, Instance

PLAIN_TRIES = 3  # draws as the thesis describes them, before we fall back


def staff(
    echelon: Echelon, individuals: int, noise: float, rng: np.random.Generator
) -> tuple[Array, Array]:
    """As many facilities as there are vehicles, and the largest vehicles for them.

    Returns the facilities [individual, turn], and the capacity of the vehicle of each
    [individual, facility], 0 if it has none. Less `noise` favours large facilities more.
    """
    sites = len(echelon.facilities)
    rank = np.argsort(np.argsort(-echelon.capacity, kind="stable"))
    blurred = rank + noise * sites * rng.standard_normal((individuals, sites))
    fleet = np.sort(echelon.vehicle_capacity)[::-1][:sites]
    staffed = np.argsort(blurred, axis=1)[:, : len(fleet)]
    carries = np.zeros((individuals, sites))
    np.put_along_axis(carries, staffed, fleet, axis=1)
    return staffed, carries


def largest_first(needs: Array, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
    """Keys that give out large stops first, as in bin packing, with a little chance."""
    return -needs * rng.uniform(0.8, 1.2, shape)


def supply_carefully(
    instance: Instance, needs: Array, visited: Array, attempt: int, rng: np.random.Generator
) -> Assignment:
    """Assign centres to depots, large ones first, skipping those that do not fit."""
    individuals = len(needs)
    staffed, carries = staff(instance.first, individuals, _noise(attempt), rng)
    drawn = staffed[:, None].repeat(instance.periods, axis=1)
    limits = (np.broadcast_to(instance.first.capacity, carries.shape), carries)
    keys, method = largest_first(needs, needs.shape, rng), np.full(individuals, RANDOM)
    return assign(instance.first, needs, visited, drawn, method, keys, limits)


def assign_carefully(
    instance: Instance, method: Array, attempt: int, rng: np.random.Generator
) -> Assignment:
    """Assign customers to the same few centres in every period, each within what it can be sent.

    The first attempts keep each individual's method; later ones pack large customers first.
    """
    shape = (len(method), *instance.demand.shape)
    staffed, carries = staff(instance.second, len(method), _noise(attempt), rng)
    drawn = rng.permuted(staffed[:, None].repeat(instance.periods, axis=1), axis=2)
    keys = rng.random(shape)
    if attempt >= 2:
        keys, method = largest_first(instance.demand, shape, rng), np.full(len(method), RANDOM)
    limits = (_quotas(instance, staffed, attempt, rng), carries)
    return assign(instance.second, instance.demand, instance.visited, drawn, method, keys, limits)


def _noise(attempt: int) -> float:
    return (3.0, 0.5, 0.1)[attempt % 3]


def _quotas(instance: Instance, centres: Array, attempt: int, rng: np.random.Generator) -> Array:
    """[individual, centre]: the most that the first echelon can bring to each centre."""
    individuals = len(centres)
    everyone = np.arange(individuals)
    _, carries = staff(instance.first, individuals, _noise(attempt), rng)
    quota = np.minimum(instance.second.capacity, carries.max(axis=1, keepdims=True))
    if attempt % 2:  # depots may be what is scarce: share out their room as well
        room = np.tile(instance.first.capacity, (individuals, 1))
        for centre in rng.permuted(centres, axis=1).T:
            offers = np.minimum(np.minimum(room, carries), quota[everyone, centre][:, None])
            depot = (offers * rng.uniform(0.5, 1, offers.shape)).argmax(axis=1)
            quota[everyone, centre] = offers[everyone, depot]
            room[everyone, depot] -= offers[everyone, depot]
    return quota
