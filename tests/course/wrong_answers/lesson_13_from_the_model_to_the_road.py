from math import ceil


def trip_length(times, trip, loading, service):
    path = [0, *trip]  # the van never comes home
    return loading + sum(times[i, j] for i, j in zip(path, trip)) + service * len(trip)


def vans_needed(trips, hours):
    return ceil(sum(trips) / hours)  # as if a trip could be shared
