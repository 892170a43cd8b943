import numpy as np


def loads_of_centres(genes, demand, centres):
    """Adds only one customer of each centre."""
    loads = np.zeros((centres, genes.shape[1]))
    for period in range(genes.shape[1]):
        loads[genes[:, period], period] += demand[:, period]
    return loads


def trips_in_column(column):
    """Makes an empty trip of a column that is all padding."""
    trips = [[]]
    for mark in column:
        if mark == -1:
            trips.append([])
        elif mark:
            trips[-1].append(mark)
    return trips


def matrix_from_trips(routes, customers):
    """Reads only each centre's first trip."""
    genes = np.full((customers, len(routes)), -1)
    for period, by_centre in enumerate(routes):
        for centre, trips in by_centre.items():
            genes[trips[0], period] = centre
    return genes
