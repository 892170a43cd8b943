"""Plausible wrong answers to the exercises in lessons 0a to 1a: the problem and its model."""


# 00a_plan_it_yourself


def nearest_open_centres(costs, opened):
    return costs[opened].argmin(axis=0)  # positions in `opened`, not centres


def hospital_to_move(demand, extra_cost, excess):
    return extra_cost.argmin()  # perhaps too small to help


def room_for_the_peak(demand, centre_of, centres):
    # As if all of a centre's hospitals peaked at once.
    return [demand[centre_of == centre].max(axis=1).sum() for centre in range(centres)]


# 01_model


def find_subtours(arcs):
    """Sees only a van that shuttles between two customers."""
    return [[i, j] for i, j in arcs if i < j and (j, i) in arcs]


def limit_on_calls(s, w, t, most):
    """Counts the way back to the centre as a call."""
    return s.sum(s.entering(j, w, t) for j in s.R + s.C) <= most


# 01a_solving_the_model


def depot_covers_loads(s, d, t):
    """Lets a closed depot ship."""
    return s.sum(s.flow[d, r, v, t] for r in s.R for v in s.V) <= s.K[d]


def proven_gap(costs, bounds):
    """Takes the lowest bound for the best."""
    return 1 - min(bounds) / min(costs)
