import numpy as np


def removal_savings(costs, trip):
    path = [0, *trip, 0]  # forgets the arc that closes the gap
    return [costs[a, b] + costs[b, c] for a, b, c in zip(path, path[1:], path[2:])]


def nearby_customers(costs, first, count):
    return np.argsort(costs[first])[1 : count + 1]  # leaves out the first
