def depot_covers_loads(s, d, t):
    """Lets a closed depot ship."""
    return s.sum(s.flow[d, r, v, t] for r in s.R for v in s.V) <= s.K[d]


def proven_gap(costs, bounds):
    """Takes the lowest bound for the best."""
    return 1 - min(bounds) / min(costs)
