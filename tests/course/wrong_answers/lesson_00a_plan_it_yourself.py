def nearest_open_centres(costs, opened):
    return costs[opened].argmin(axis=0)  # positions in `opened`, not centres


def hospital_to_move(demand, extra_cost, excess):
    return extra_cost.argmin()  # perhaps too small to help


def room_for_the_peak(demand, centre_of, centres):
    # As if all of a centre's hospitals peaked at once.
    return [demand[centre_of == centre].max(axis=1).sum() for centre in range(centres)]
