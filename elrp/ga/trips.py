"""From an assignment to vehicles, trips and cost: the same for both echelons (§7.6.1, §7.4)."""

from math import prod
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


class Batch:
    """The work of many individuals, laid out so that one numpy call takes a step for them all.

    A *row* of the batch is one working facility of one individual in one period. Rows with the most
    stops come first, so those that still have a stop at a turn are the first `running[turn]`.
    A *call* is a visit to a stop. Arrays [call] hold all first calls, then all second, and so on.
    """

    def __init__(self, homes: Array, visited: Array, sites: int) -> None:
        self.shape = (len(homes), sites, homes.shape[2])  # [individual, facility, period]
        size = prod(self.shape)
        cell_of_stop = cells(homes, sites)
        if not visited.all():
            cell_of_stop = np.where(visited, cell_of_stop, size)  # a cell that does not exist
        stop_count = np.bincount(cell_of_stop.ravel(), minlength=size + 1)[:size]
        self.rows = int(np.count_nonzero(stop_count))

        # [row]: its position in `shape`, flattened and by axis, and its number of stops
        self.cell = np.argsort(-stop_count.astype(np.int16), kind="stable")[: self.rows]
        self.individual, self.home, self.period = np.unravel_index(self.cell, self.shape)
        self.length = stop_count[self.cell]

        row_of_cell = np.full(size + 1, self.rows)
        row_of_cell[self.cell] = np.arange(self.rows)
        self.row_of_stop = row_of_cell.take(cell_of_stop)  # as `homes`; `rows` if it is not visited
        self.running = self.rows - np.bincount(self.length).cumsum()[:-1]  # [turn]
        self.calls_before = self.running.cumsum() - self.running  # [turn]


def route(
    echelon: Echelon,
    homes: Array,
    needs: Array,
    visited: Array,
    order: Array | None,
    draws: Array | None,
) -> Routes:
    """Give each working facility a vehicle, put its stops in order, and cut them into trips.

    `homes` is [individual, stop, period]: each stop's facility. `needs` and `visited` are that or
    [stop, period]. Stops are visited from the lowest `order` up, or by nearest neighbour if it is
    None. `draws` are for `choose_vehicles`.
    """
    individuals, stops, periods = homes.shape
    sites = len(echelon.facilities)
    batch = Batch(homes, visited, sites)

    # [call]: its stop, turn and row, its position in the flattened `homes`, and what it leaves
    stop = _nearest_first(echelon, batch) if order is None else _in_order(batch, order)
    turn = np.arange(len(batch.running), dtype=np.int16).repeat(batch.running)
    row = np.arange(len(stop)) - batch.calls_before.repeat(batch.running)
    in_matrix = stop * periods + batch.period.take(row)
    cell = in_matrix + (batch.individual * stops * periods).take(row)
    need = needs.take(cell if needs.ndim == 3 else in_matrix)

    loads = np.zeros(batch.shape)
    loads.put(batch.cell, np.bincount(row, need))
    working = np.zeros(batch.shape, dtype=bool)
    working.put(batch.cell, True)
    largest = np.full((individuals, sites), -1.0)
    np.maximum.at(largest.ravel(), (batch.cell // periods).take(row), need)
    vehicles = choose_vehicles(echelon, largest, draws)
    vehicle = vehicles[batch.individual, batch.home]
    is_start = _trip_starts(need, echelon.vehicle_capacity[vehicle] * ROUNDING, batch)

    first_calls = np.flatnonzero(is_start)
    row_cost = _travel(echelon, batch, row, stop + sites, first_calls)
    trips = np.bincount(row[first_calls])
    row_cost += echelon.period_cost[vehicle] + echelon.trip_cost[vehicle] * trips
    row_cost[vehicle == CLOSED] = np.inf
    opening = ((largest >= 0) * echelon.opening_cost).sum(axis=1)
    cost = opening + np.bincount(batch.individual, row_cost, individuals)

    turns = np.full(homes.shape, -1, dtype=np.int16)
    turns.ravel()[cell] = turn
    starts = np.zeros(homes.shape, dtype=bool)
    starts.ravel()[cell] = is_start
    return Routes(vehicles, turns, starts, loads, working, cost)


def choose_vehicles(echelon: Echelon, largest: Array, draws: Array | None) -> Array:
    """[individual, facility]: a free vehicle that can carry the facility's `largest` stop.

    `largest` is -1 for a closed facility. Facilities choose in turn, each by its draw from [0, 1).
    Without draws, the largest stop gets the largest vehicle, which works whenever anything does.
    """
    capacity = echelon.vehicle_capacity * ROUNDING
    vehicles = np.full(largest.shape, CLOSED)
    is_open = largest >= 0
    if draws is None:
        biggest = np.argsort(-capacity, kind="stable")[: largest.shape[1]]
        neediest = np.argsort(-largest, axis=1, kind="stable")[:, : len(biggest)]
        np.put_along_axis(vehicles, neediest, biggest, axis=1)
        return np.where(is_open & (capacity[vehicles] >= largest), vehicles, CLOSED)

    # Each choice depends on those before it, and there are few: a plain loop is the quickest.
    sizes = capacity.tolist()
    smallest = min(sizes)
    fleet = list(range(len(sizes)))
    free_vehicles = [fleet.copy() for _ in range(len(largest))]
    owners = is_open.nonzero()[0].tolist()
    chosen = []
    for individual, need, draw in zip(owners, largest[is_open].tolist(), draws[is_open].tolist()):
        free = free_vehicles[individual]
        if free and need <= smallest:
            chosen.append(free.pop(int(draw * len(free))))
        elif options := [vehicle for vehicle in free if need <= sizes[vehicle]]:
            chosen.append(options[int(draw * len(options))])
            free.remove(chosen[-1])
        else:
            chosen.append(CLOSED)
    vehicles[is_open] = chosen
    return vehicles


def _in_order(batch: Batch, order: Array) -> Array:
    """[call]: each row's stops, from the lowest `order` up."""
    _, stops, periods = order.shape
    visits = np.flatnonzero(batch.row_of_stop < batch.rows)  # positions in the flattened `order`
    row = batch.row_of_stop.take(visits).astype(np.min_scalar_type(batch.rows))  # sorts faster
    by_row = visits[np.lexsort((order.take(visits), row))]
    row_start = batch.length.cumsum() - batch.length
    turn = np.arange(len(batch.running))[:, None]
    by_turn = by_row.take((row_start + turn)[turn < batch.length])
    return by_turn // periods % stops


def _nearest_first(echelon: Echelon, batch: Batch) -> Array:
    """[call]: from the facility, always on to the cheapest stop that is left."""
    stops = len(echelon.stops)
    # [row, stop], flattened: 0 where the row has yet to visit the stop, else the worst rank
    never = np.iinfo(echelon.nearness.dtype).max
    barred = np.full((batch.rows + 1) * stops, never, dtype=echelon.nearness.dtype)
    barred[batch.row_of_stop * stops + np.arange(stops)[:, None]] = 0
    row_start = np.arange(batch.rows) * stops
    origin = batch.home
    calls = [np.empty(0, dtype=int)]
    for running in batch.running.tolist():
        origin, row_start = origin[:running], row_start[:running]
        ranks = echelon.nearness.take(origin, axis=0).ravel()
        ranks |= barred[: running * stops]
        best_rank = np.minimum.reduceat(ranks, row_start)  # of each row; quicker than argmin
        stop = echelon.nearest.take(origin * stops + best_rank)
        calls.append(stop)
        barred[row_start + stop] = never
        origin = len(echelon.facilities) + stop
    return np.concatenate(calls)


def _trip_starts(need: Array, capacity: Array, batch: Batch) -> Array:
    """[call]: a new trip starts when the next stop does not fit."""
    is_start = np.empty(len(need), dtype=bool)
    load = np.full(len(capacity), np.inf)  # so that the first stop starts a trip
    for running, before in zip(batch.running.tolist(), batch.calls_before.tolist()):
        needed = need[before : before + running]
        load = load[:running]
        load += needed
        is_full = np.greater(load, capacity[:running], out=is_start[before : before + running])
        np.putmask(load, is_full, needed)
    return is_start


def _travel(echelon: Echelon, batch: Batch, row: Array, place: Array, first_calls: Array) -> Array:
    """[row]: the arcs within trips, and for each trip the arcs out from home and back to it."""
    side = len(echelon.costs)  # costs.take(i * side + j) is a quicker costs[i, j]
    # The call before a row's first is taken to be its last, from which it also drives home.
    last_calls = batch.calls_before[batch.length - 1] + np.arange(batch.rows)
    goes_on = np.ones(len(place), dtype=bool)
    goes_on[last_calls] = False
    previous = np.concatenate([place[last_calls], place[goes_on]])
    within = echelon.costs.take(previous * side + place)
    within[first_calls] = 0
    trip_row = row[first_calls]
    home = batch.home[trip_row]
    ends = echelon.costs.take(home * side + place[first_calls])
    ends += echelon.costs.take(previous[first_calls] * side + home)
    return np.zeros(batch.rows) + np.bincount(row, within) + np.bincount(trip_row, ends)
