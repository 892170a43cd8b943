def planned_loads(instance, plan, period):
    demand = {c.id: c.demand[0] for c in instance.customers}  # always the first period's
    trips = plan.periods[period - 1].van_trips
    return {centre: sum(demand[c] for trip in trips[centre] for c in trip) for centre in trips}


def room_to_grow(loads, capacities):
    return (1 - loads / capacities).min()  # a share of the capacity, not of the load
