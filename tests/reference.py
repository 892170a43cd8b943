"""Decoding and repair in plain loops, one individual at a time: what the array code must equal."""

from math import inf

ROUNDING = 1 + 1e-10


class EchelonLists:
    """An echelon as Python lists, which plain loops read fastest."""

    def __init__(self, facilities, vehicles, costs):
        self.facilities, self.vehicles, self.costs = facilities, vehicles, costs.tolist()


def echelons(instance):
    return (
        EchelonLists(instance.depots, instance.trucks, instance.truck_costs),
        EchelonLists(instance.centres, instance.vans, instance.van_costs),
    )


def nearest_neighbour(echelon, home, stops):
    sites, left, here, tour = len(echelon.facilities), sorted(stops), home, []
    while left:
        costs = echelon.costs[here]
        stop = min(left, key=lambda s: costs[sites + s])
        left.remove(stop)
        tour.append(stop)
        here = sites + stop
    return tour


def choose_vehicles(echelon, queues, needs, draws):
    fleet = {}
    for home in sorted({home for queue in queues for home in queue}):
        largest = max(need[s] for queue, need in zip(queues, needs) for s in queue.get(home, []))
        free = [
            number
            for number, vehicle in enumerate(echelon.vehicles)
            if number not in fleet.values() and vehicle.capacity * ROUNDING >= largest
        ]
        if not free:
            return None
        fleet[home] = free[int(draws[home] * len(free))]
    return fleet


def split(stops, need, capacity):
    trips, load = [], inf
    for stop in stops:
        if load + need[stop] > capacity * ROUNDING:
            trips.append([])
            load = 0
        trips[-1].append(stop)
        load += need[stop]
    return trips


def route(echelon, queues, needs, draws):
    """(cost, fleet, trips by period) from each period's {facility: ordered stops}, or None."""
    fleet = choose_vehicles(echelon, queues, needs, draws)
    if fleet is None:
        return None
    sites, periods = len(echelon.facilities), []
    cost = sum(echelon.facilities[home].opening_cost for home in fleet)
    for queue, need in zip(queues, needs):
        periods.append([])
        for home in sorted(queue):
            vehicle = echelon.vehicles[fleet[home]]
            cost += vehicle.period_cost
            for trip in split(queue[home], need, vehicle.capacity):
                here = home
                for stop in trip:
                    cost += echelon.costs[here][sites + stop]
                    here = sites + stop
                cost += echelon.costs[here][home] + vehicle.trip_cost
                periods[-1].append((home, trip))
    return cost, fleet, periods


def fill_depots(echelon, need, drawn, keys):
    queue, turn, load = {}, 0, 0
    for centre in sorted(need, key=lambda centre: keys[centre]):
        while load + need[centre] > echelon.facilities[drawn[turn]].capacity * ROUNDING:
            turn, load = turn + 1, 0
            if turn == len(drawn):
                return None
        queue.setdefault(drawn[turn], []).append(centre)
        load += need[centre]
    return queue


def decode_one(instance, first, second, genes, order, draws):
    """(cost, first echelon, second echelon) of one individual, or None at a dead end."""
    van_draws, depot_draws, centre_keys, truck_draws = draws
    demands, van_queues, loads, truck_queues = [], [], [], []
    for t in range(instance.periods):
        demand, queue = [customer.demand[t] for customer in instance.customers], {}
        for customer, need in enumerate(demand):
            if need > 0 or instance.visit_all:
                queue.setdefault(genes[customer][t], []).append(customer)
        for centre, stops in queue.items():
            if order is None:
                queue[centre] = nearest_neighbour(second, centre, stops)
            else:
                queue[centre] = sorted(stops, key=lambda stop: order[stop][t])
        load = {centre: sum(demand[stop] for stop in stops) for centre, stops in queue.items()}
        demands.append(demand)
        van_queues.append(queue)
        loads.append(load)
        truck_queues.append(fill_depots(first, load, depot_draws[t], [k[t] for k in centre_keys]))
    if None in truck_queues:
        return None
    vans = route(second, van_queues, demands, van_draws)
    trucks = route(first, truck_queues, loads, truck_draws)
    return vans and trucks and (vans[0] + trucks[0], trucks[1:], vans[1:])


def decode(instance, genes, order, draws, prepared=None):
    first, second = prepared or echelons(instance)
    orders = [None] * len(genes) if order is None else order.tolist()
    each = zip(genes.tolist(), orders, zip(*(draw.tolist() for draw in draws)))
    return [decode_one(instance, first, second, *individual) for individual in each]


def repair(instance, genes):
    """One child's repaired matrix, period by period as in §7.6.3.1, or None if it is dropped."""
    genes = [list(row) for row in genes]
    capacity = [centre.capacity * ROUNDING for centre in instance.centres]
    demand = [customer.demand for customer in instance.customers]
    everyone, horizon = range(len(genes)), range(instance.periods)

    def at_work(t):
        return {genes[c][t] for c in everyone if demand[c][t] > 0 or instance.visit_all}

    has_van = set().union(*map(at_work, horizon))
    for t in horizon:
        working = at_work(t)
        room = [
            limit - sum(demand[c][t] for c in everyone if genes[c][t] == centre)
            for centre, limit in enumerate(capacity)
        ]
        while min(room) < 0:
            source = room.index(min(room))
            need, customer = min(
                (demand[c][t], c) for c in everyone if genes[c][t] == source and demand[c][t] > 0
            )
            target = max(sorted(working), key=room.__getitem__)
            if room[target] < need:
                idle = [r for r, limit in enumerate(capacity) if r not in working and limit >= need]
                options = [centre for centre in idle if centre in has_van]
                if not options and len(has_van) < len(instance.vans):
                    options = idle
                if not options:
                    return None
                target = max(options, key=capacity.__getitem__)
                working.add(target)
                has_van.add(target)
            genes[customer][t] = target
            room[source] += need
            room[target] -= need
    return genes
