from itertools import permutations


def fill_by_skipping(queue, need, capacity):
    """Keeps a refused customer's need in the load."""
    taken, load = [], 0
    for customer in queue:
        load += need[customer]
        if load <= capacity:
            taken.append(customer)
    return taken


def best_join(costs):
    """Joins the closest pair."""
    return min(permutations(range(1, len(costs)), 2), key=lambda pair: costs[pair])


def share_of_differing_cells(genes):
    """Pairs each individual with itself too."""
    return (genes[:, None] != genes).mean()
