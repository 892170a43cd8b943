"""From an assignment to vehicles, trips and cost: the same for both echelons (§7.6.1, §7.4)."""

from typing import NamedTuple

import numpy as np

from elrp.ga.population import CLOSED, cells
from elrp.instance import ROUNDING, Array, Echelon


class Routes(NamedTuple):
    """One echelon of many individuals, decoded."""

    vehicles: Array  # [individual, facility]
    turns: Array  # [individual, stop, period]
    starts: Array  # [individual, stop, period]
    loads: Array  # [individual, facility, period]
    working: Array  # [individual, facility, period]
    cost: Array  # [individual]: infinite where a facility found no vehicle


class Lanes(NamedTuple):
    """Each facility that works in a period of an individual, those with most stops first.

    So the lanes that are still running at any turn are the first `busy[turn]`.
    """

    number: Array  # [lane]: its position in an array [individual, facility, period]
    individual: Array
    home: Array
    period: Array
    length: Array
    busy: Array  # [turn]
    offset: Array  # [turn]: the calls made at all earlier turns
    of_stop: Array  # [individual, stop, period]: the lane; one past the last if it is not visited


def choose_vehicles(echelon: Echelon, largest: Array, draws: Array | None) -> Array:
    """[individual, facility]: a free vehicle that can carry the facility's `largest` stop.

    `largest` is -1 for a closed facility. Facilities choose in turn, each by its draw from [0, 1).
    Without draws, the largest stop gets the largest vehicle, which works whenever anything does.
    """
    capacity = echelon.vehicle_capacity * ROUNDING
    vehicles = np.full(largest.shape, CLOSED)
    if draws is None:
        biggest = np.argsort(-capacity, kind="stable")[: largest.shape[1]]
        neediest = np.argsort(-largest, axis=1, kind="stable")[:, : len(biggest)]
        vehicles[np.arange(len(largest))[:, None], neediest] = biggest
        return np.where((largest >= 0) & (capacity[vehicles] >= largest), vehicles, CLOSED)

    # Each choice depends on those before it, and there are few: a plain loop is the quickest.
    is_open, sizes, smallest = largest >= 0, capacity.tolist(), float(capacity.min())
    fleets, chosen = [list(range(len(sizes))) for _ in largest], []
    choosers = is_open.nonzero()[0].tolist(), largest[is_open].tolist(), draws[is_open].tolist()
    for individual, need, draw in zip(*choosers):
        free = fleets[individual]
        if free and need <= smallest:
            chosen.append(free.pop(int(draw * len(free))))
        elif options := [vehicle for vehicle in free if need <= sizes[vehicle]]:
            chosen.append(options[int(draw * len(options))])
            free.remove(chosen[-1])
        else:
            chosen.append(CLOSED)
    vehicles[is_open] = chosen
    return vehicles


def route(
    echelon: Echelon,
    homes: Array,
    needs: Array,
    visited: Array,
    order: Array | None,
    draws: Array | None,
) -> Routes:
    """Give each working facility a vehicle, put its stops in order, and cut them into trips.

    All lanes are stepped together.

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
    lanes = _lanes(homes, visited, sites)
    stop = _nearest_first(echelon, lanes) if order is None else _in_order(lanes, order)

    # From here on there is one entry for each call at a stop: all first calls, then all second...
    turn = np.arange(len(lanes.busy), dtype=np.int16).repeat(lanes.busy)
    lane = np.arange(len(stop)) - lanes.offset.repeat(lanes.busy)
    in_matrix = stop * periods + lanes.period.take(lane)
    cell = in_matrix + (lanes.individual * stops * periods).take(lane)
    need = needs.take(cell if needs.ndim == 3 else in_matrix)

    by_site = (individuals, sites, periods)
    loads, working = np.zeros(by_site), np.zeros(by_site, dtype=bool)
    loads.put(lanes.number, np.bincount(lane, need))
    working.put(lanes.number, True)
    largest = np.full(individuals * sites, -1.0)
    np.maximum.at(largest, (lanes.number // periods).take(lane), need)
    vehicles = choose_vehicles(echelon, largest.reshape(individuals, sites), draws)
    vehicle = vehicles[lanes.individual, lanes.home]
    start = _trip_starts(need, echelon.vehicle_capacity[vehicle] * ROUNDING, lanes)

    first = np.flatnonzero(start)  # the first call of each trip
    lane_cost = _travel(echelon, lanes, lane, stop + sites, first)
    trips = np.bincount(lane[first])
    lane_cost += echelon.period_cost[vehicle] + echelon.trip_cost[vehicle] * trips
    lane_cost[vehicle == CLOSED] = np.inf
    opening = ((largest.reshape(individuals, sites) >= 0) * echelon.opening_cost).sum(axis=1)
    cost = opening + np.bincount(lanes.individual, lane_cost, individuals)
    turns, starts = np.full(homes.shape, -1, dtype=np.int16), np.zeros(homes.shape, dtype=bool)
    turns.ravel()[cell], starts.ravel()[cell] = turn, start
    return Routes(vehicles, turns, starts, loads, working, cost)


def _lanes(homes: Array, visited: Array, sites: int) -> Lanes:
    individuals, _, periods = homes.shape
    count = individuals * sites * periods
    of_stop = cells(homes, sites)
    if not visited.all():
        of_stop = np.where(visited, of_stop, count)  # a lane that does not exist
    length = np.bincount(of_stop.ravel(), minlength=count + 1)[:count]
    number = np.argsort(-length.astype(np.int16), kind="stable")[: np.count_nonzero(length)]
    position = np.full(count + 1, len(number))
    position[number] = np.arange(len(number))
    busy = len(number) - np.bincount(length[number]).cumsum()[:-1]
    individual, home, period = np.unravel_index(number, (individuals, sites, periods))
    offset, of_stop = busy.cumsum() - busy, position.take(of_stop)
    return Lanes(number, individual, home, period, length[number], busy, offset, of_stop)


def _in_order(lanes: Lanes, order: Array) -> Array:
    """[call]: each lane's stops, from the lowest `order` up."""
    _, stops, periods = order.shape
    called = np.flatnonzero(lanes.of_stop < len(lanes.number))
    lane = lanes.of_stop.take(called).astype(np.min_scalar_type(len(lanes.number)))
    line = called[np.lexsort((order.take(called), lane))]
    turn = np.arange(len(lanes.busy))[:, None]
    in_line = (lanes.length.cumsum() - lanes.length + turn)[turn < lanes.length]
    return line.take(in_line) // periods % stops


def _nearest_first(echelon: Echelon, lanes: Lanes) -> Array:
    """[call]: from the facility, always on to the cheapest stop that is left."""
    sites, stops = len(echelon.facilities), len(echelon.stops)
    never = np.iinfo(echelon.nearness.dtype).max
    barred = np.full((len(lanes.number) + 1) * stops, never, dtype=echelon.nearness.dtype)
    barred[lanes.of_stop * stops + np.arange(stops)[:, None]] = 0  # a lane may go to its own stops
    first = np.arange(len(lanes.number)) * stops
    origin, calls = lanes.home, [np.empty(0, dtype=int)]
    for busy in lanes.busy.tolist():
        origin, first = origin[:busy], first[:busy]
        ranks = echelon.nearness.take(origin, axis=0).ravel()
        ranks |= barred[: busy * stops]
        least = np.minimum.reduceat(ranks, first)  # each lane's minimum, and quicker than argmin
        calls.append(stop := echelon.nearest.take(origin * stops + least))
        barred[first + stop] = never
        origin = stop + sites
    return np.concatenate(calls)


def _trip_starts(need: Array, capacity: Array, lanes: Lanes) -> Array:
    """[call]: a new trip starts when the next stop does not fit."""
    start, load = np.empty(len(need), dtype=bool), np.full(len(capacity), np.inf)
    for busy, offset in zip(lanes.busy.tolist(), lanes.offset.tolist()):
        needed, full, load = (
            need[offset : offset + busy],
            start[offset : offset + busy],
            load[:busy],
        )
        load += needed
        np.greater(load, capacity[:busy], out=full)
        np.putmask(load, full, needed)
    return start


def _travel(echelon: Echelon, lanes: Lanes, lane: Array, place: Array, first: Array) -> Array:
    """[lane]: the arcs within trips, and for each trip the arcs out from home and back to it."""
    costs, side, count = echelon.costs, len(echelon.costs), len(lanes.number)
    # The call before a lane's first is taken to be its last, from which it also drives home.
    last = lanes.offset[lanes.length - 1] + np.arange(count)
    goes_on = np.ones(len(place), dtype=bool)
    goes_on[last] = False
    before = np.concatenate([place[last], place[goes_on]])
    within = costs.take(before * side + place)
    within[first] = 0
    driver, out, back = lane[first], place[first], before[first]
    home = lanes.home[driver]
    outer = costs.take(home * side + out) + costs.take(back * side + home)
    return np.zeros(count) + np.bincount(lane, within) + np.bincount(driver, outer)
