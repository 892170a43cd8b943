def find_subtours(arcs):
    """Sees only a van that shuttles between two customers."""
    return [[i, j] for i, j in arcs if i < j and (j, i) in arcs]


def limit_on_calls(s, w, t, most):
    """Counts the way back to the centre as a call."""
    return s.sum(s.entering(j, w, t) for j in s.R + s.C) <= most
