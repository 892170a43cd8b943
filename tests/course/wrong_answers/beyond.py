"""Plausible wrong answers to the exercises in lessons 10 to 13, which go beyond the thesis."""

from math import ceil

import numpy as np

# 10_better_plans


def removal_savings(costs, trip):
    path = [0, *trip, 0]  # forgets the arc that closes the gap
    return [costs[a, b] + costs[b, c] for a, b, c in zip(path, path[1:], path[2:])]


def nearby_customers(costs, first, count):
    return np.argsort(costs[first])[1 : count + 1]  # leaves out the first


# 11_benchmarks


def wins_ties_losses(costs, references):
    # Takes the rounding of a reference for a win or a loss.
    return (costs < references).sum(), (costs == references).sum(), (costs > references).sum()


def mean_best_of_two(costs):
    return np.minimum.outer(costs, costs).mean()  # also pairs each run with itself


# 12_your_own_network


def planned_loads(instance, plan, period):
    demand = {c.id: c.demand[0] for c in instance.customers}  # always the first period's
    trips = plan.periods[period - 1].van_trips
    return {centre: sum(demand[c] for trip in trips[centre] for c in trip) for centre in trips}


def room_to_grow(loads, capacities):
    return (1 - loads / capacities).min()  # a share of the capacity, not of the load


# 13_from_the_model_to_the_road


def trip_length(times, trip, loading, service):
    path = [0, *trip]  # the van never comes home
    return loading + sum(times[i, j] for i, j in zip(path, trip)) + service * len(trip)


def vans_needed(trips, hours):
    return ceil(sum(trips) / hours)  # as if a trip could be shared
