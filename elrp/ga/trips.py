"""From an assignment to vehicles, trips and cost: the same for both echelons (§7.6.1, §7.4)."""

from typing import NamedTuple

import numpy as np

from elrp.ga.population import CLOSED
from elrp.instance import ROUNDING, Array, Echelon


class Routes(NamedTuple):
    """One echelon of many individuals, decoded."""

    vehicles: Array  # [individual, facility]
    turns: Array  # [individual, stop, period]
    starts: Array  # [individual, stop, period]
    loads: Array  # [individual, facility, period]
    working: Array  # [individual, facility, period]
    cost: Array  # [individual]: infinite where a facility found no vehicle


def choose_vehicles(echelon: Echelon, largest: Array, draws: Array | None) -> Array:
    """[individual, facility]: a free vehicle that can carry the facility's `largest` stop.

    `largest` is -1 for a closed facility. Facilities choose in turn, each by its draw from [0, 1).
    Without draws, the largest stop gets the largest vehicle, which works whenever anything does.
    """
    capacity = echelon.vehicle_capacity * ROUNDING
    individuals, sites = largest.shape
    everyone, vehicles = np.arange(individuals), np.full(largest.shape, CLOSED)
    if draws is None:
        biggest = np.argsort(-capacity, kind="stable")[:sites]
        neediest = np.argsort(-largest, axis=1, kind="stable")[:, : len(biggest)]
        vehicles[everyone[:, None], neediest] = biggest
        return np.where((largest >= 0) & (capacity[vehicles] >= largest), vehicles, CLOSED)

    # suitable[facility, vehicle, individual]; a closed facility suits none, and so takes none.
    suitable = (capacity[:, None] >= largest.T[:, None]) & (largest.T[:, None] >= 0)
    free, found = np.ones(suitable.shape[1:], dtype=bool), np.zeros(largest.shape, dtype=bool)
    for site in np.flatnonzero(suitable.any(axis=(1, 2))):
        counted = (suitable[site] & free).cumsum(axis=0)
        vehicles[:, site] = chosen = (counted > draws[:, site] * counted[-1]).argmax(axis=0)
        found[:, site] = counted[-1]
        free[chosen, everyone] &= ~found[:, site]
    return np.where(found, vehicles, CLOSED)


def route(
    echelon: Echelon,
    homes: Array,
    needs: Array,
    visited: Array,
    order: Array | None,
    draws: Array | None,
) -> Routes:
    """Give each working facility a vehicle, put its stops in order, and cut them into trips.

    A lane is one facility in one period of one individual, and all lanes are stepped together.

    Parameters
    ----------
    homes
        [individual, stop, period]: each stop's facility.
    needs, visited
        The same shape, or [stop, period].
    order
        The same shape: stops are visited from the lowest value up. None for nearest neighbour.
    draws
        [individual, facility], for `choose_vehicles`.
    """
    individuals, stops, periods = homes.shape
    sites = len(echelon.facilities)
    by_site = (individuals, sites, periods)
    lane, length, queue = _queues(homes, visited, order, sites)
    individual, home, period = np.unravel_index(lane, by_site)
    # Lanes are sorted longest first, so those still running at a turn are the first `busy[turn]`.
    real = np.arange(len(queue))[:, None] < length  # [turn, lane]
    busy = real.sum(axis=1).tolist()
    if order is None:
        _nearest_neighbour(echelon, queue, home, real, busy)

    cell = queue * periods + (individual * stops * periods + period)
    need = np.broadcast_to(needs, homes.shape).ravel().take(cell) * real
    largest, loads = np.full(by_site, -1.0), np.zeros(by_site)
    largest.put(lane, need.max(axis=0, initial=0))
    loads.put(lane, need.sum(axis=0))
    working = largest >= 0
    vehicles = choose_vehicles(echelon, largest.max(axis=2), draws)
    vehicle = vehicles[individual, home]
    start = _trip_starts(need, echelon.vehicle_capacity[vehicle] * ROUNDING, busy)

    lane_cost = _travel(echelon, queue + sites, home, start, real, length)
    lane_cost += echelon.period_cost[vehicle] + echelon.trip_cost[vehicle] * start.sum(axis=0)
    lane_cost[vehicle == CLOSED] = np.inf
    opening = (working.any(axis=2) * echelon.opening_cost).sum(axis=1)
    turns, starts = np.full(homes.shape, -1, dtype=np.int16), np.zeros(homes.shape, dtype=bool)
    turns.ravel()[cell[real]] = np.arange(len(queue), dtype=np.int16).repeat(busy)
    starts.ravel()[cell[start]] = True
    cost = opening + np.bincount(individual, lane_cost, individuals)
    return Routes(vehicles, turns, starts, loads, working, cost)


def _queues(
    homes: Array, visited: Array, order: Array | None, sites: int
) -> tuple[Array, Array, Array]:
    """The working lanes, longest first; their lengths; and their stops as [turn, lane].

    Below its last stop, a lane is padded with that stop.
    """
    individuals, _, periods = homes.shape
    idle = sites  # stops that are not visited queue at a facility of their own, and stay there
    home = np.where(visited, homes, idle).swapaxes(1, 2).astype(np.int16, order="C")
    if order is None:
        line = home.argsort(axis=2, kind="stable")
    else:
        line = np.lexsort((order.swapaxes(1, 2), home), axis=2)
    row = np.arange(individuals * periods).reshape(individuals, periods, 1)
    counts = np.bincount((row * (sites + 1) + home).ravel(), minlength=row.size * (sites + 1))
    first, length = (
        values.reshape(individuals, periods, -1)[:, :, :sites].swapaxes(1, 2).ravel()
        for values in (counts.cumsum() - counts, counts)
    )
    lane = np.argsort(-length.astype(np.int16), kind="stable")[: np.count_nonzero(length)]
    length = length[lane]
    turn = np.arange(length.max(initial=0))[:, None]
    return lane, length, line.take(first[lane] + np.minimum(turn, length - 1))


def _nearest_neighbour(
    echelon: Echelon, queue: Array, home: Array, real: Array, busy: list[int]
) -> None:
    """Reorder each lane in place: from the facility, always on to the cheapest stop left."""
    sites, stops = len(echelon.facilities), len(echelon.stops)
    last_rank = np.iinfo(echelon.nearness.dtype).max
    padding = (~real * last_rank).astype(echelon.nearness.dtype)  # never the nearest
    row = home * stops
    for turn, lanes in enumerate(busy[1:]):
        row, waiting = row[:lanes], queue[turn:, :lanes]
        ranks = echelon.nearness.take(waiting + row) | padding[turn:, :lanes]
        rank = ranks.min(axis=0)
        chosen = echelon.nearest.take(row + rank)
        np.copyto(waiting, waiting[0].copy(), where=ranks == rank)  # the two trade places
        waiting[0] = chosen
        row = (chosen + sites) * stops


def _trip_starts(need: Array, capacity: Array, busy: list[int]) -> Array:
    """[turn, lane]: a new trip starts when the next stop does not fit."""
    start, load = np.zeros(need.shape, dtype=bool), np.full(need.shape[1], np.inf)
    for turn, lanes in enumerate(busy):
        load = load[:lanes] + need[turn, :lanes]
        start[turn, :lanes] = full = load > capacity[:lanes]
        load = np.where(full, need[turn, :lanes], load)
    return start


def _travel(
    echelon: Echelon, place: Array, home: Array, start: Array, real: Array, length: Array
) -> Array:
    """[lane]: the arcs within trips, and for each trip the arcs out from home and back to it."""
    costs, side = echelon.costs, len(echelon.costs)
    within = costs.take(place[:-1] * side + place[1:]) * (real[1:] ^ start[1:])
    turn, lane = start.nonzero()
    ending = np.where(turn > 0, turn, length[lane]) - 1  # of the trip before, or else the last
    outer = costs[home[lane], place[turn, lane]] + costs[place[ending, lane], home[lane]]
    return within.sum(axis=0) + np.bincount(lane, outer, len(home))
